"""What each data entry window asks for (11.3)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, get_args

from msgspec import Meta, structs

from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.inputs import Value
from dmi_harness.etcs.modes import Level
from dmi_harness.etcs.train import AxleLoad, TrainCategory, TrainData

from .window import grouped

# A key's label and value. None leaves the key's place empty.
Choice = tuple[str, Value] | None

NO_YES: tuple[Choice, ...] = (*[None] * 6, ("No", False), ("Yes", True))


@dataclass(frozen=True)
class Field:
    """Named as in the input, and as in the display where that has it. Without choices it is typed."""

    name: str
    label: str
    choices: tuple[Choice, ...] = ()
    length: int = 8
    letters: bool = False
    # Digits that are no number, so that leading zeros count.
    dialled: bool = False
    # What may be typed, where that is more than the input carries, and the bits of it that are sent.
    code: tuple[Any, int] | None = None

    def text(self, value: Value | None) -> str:
        if value is None:
            return ""
        if not self.choices:
            return grouped(str(value))
        return next((choice[0] for choice in self.choices if choice and choice[1] == value), str(value))


@dataclass(frozen=True)
class Form:
    title: str
    # None for a setting of the DMI itself.
    input: In | None
    fields: tuple[Field, ...]
    full: bool = False
    validation: str | None = None
    # With this, the input is sent before the validation window, and that window sends this one.
    validating_input: In | None = None
    proposed: Mapping[str, Value] = field(default_factory=dict)
    echoes: bool = True
    # Once it is complete, the menu that opened it closes too.
    ends_menu: bool = False
    # A question: Yes gives the input, which carries no data, and No gives nothing and ends the menu.
    confirms: bool = False


def _each(values: Any) -> tuple[Choice, ...]:
    return tuple((value, value) for value in get_args(values))


_LEVELS = (("Level 1", Level.L1), ("Level 2", Level.L2), None, ("Level 0", Level.L0), ("NTC", Level.NTC))
_GAUGES = (("G1", "G1"), ("GA", "GA"), ("GB", "GB"), ("GC", "GC"), ("Out of GC", "none"))
_LANGUAGES = (("English", "en"), ("Deutsch", "de"), ("Français", "fr"), ("Italiano", "it"), ("Nederlands", "nl"))
_PERCENT = tuple((f"{percent} %", percent) for percent in (20, 40, 60, 80, 100))
_ADHESION = (("Non slippery\nrail", False), ("Slippery rail", True))
_RADIO_TYPES = (("FRMCS", "FRMCS"), ("FRMCS+\nGSM-R", "FRMCS+GSM-R"), ("GSM-R", "GSM-R"))
# The top byte of a set code is the period of validity, which the input does not carry.
_SET_CODE = (Annotated[int, Meta(ge=0, le=0xFF_FFFF)], 0xFFFF)

DRIVER_ID = Form("Driver ID", In.DRIVER_ID, (Field("driver_id", "Driver ID", length=16, letters=True),))
LEVEL = Form("Level", In.LEVEL, (Field("level", "Level", _LEVELS),))
RUNNING_NUMBER = Form("Train running number", In.RUNNING_NUMBER, (Field("running_number", "Train running number"),))
TRAIN_DATA = Form(
    "Train data",
    In.TRAIN_DATA,
    (
        Field("train_category", "Train category", _each(TrainCategory)),
        Field("train_length_m", "Length (m)", length=4),
        Field("brake_percent", "Brake percentage", length=3),
        Field("max_speed_kmh", "Max speed (km/h)", length=3),
        Field("axle_load", "Axle load category", _each(AxleLoad)),
        Field("airtight", "Airtight", NO_YES),
        Field("loading_gauge", "Loading gauge", _GAUGES),
    ),
    full=True,
    validation="Validate train data",
    validating_input=In.VALIDATE_TRAIN_DATA,
    proposed=structs.asdict(TrainData()),
)
ADHESION = Form("Adhesion", In.ADHESION, (Field("slippery_rail", "Adhesion", _ADHESION),))
SR_DATA = Form(
    "SR speed / distance",
    In.SR_DATA,
    (Field("sr_speed_kmh", "SR speed (km/h)", length=3), Field("sr_distance_m", "SR distance (m)", length=6)),
    full=True,
)
SET_VBC = Form(
    "Set VBC", In.SET_VBC, (Field("vbc", "VBC code", code=_SET_CODE),), full=True, validation="Validate set VBC"
)
REMOVE_VBC = Form("Remove VBC", In.REMOVE_VBC, (Field("vbc", "VBC code"),), full=True, validation="Validate remove VBC")
LANGUAGE = Form("Language", In.LANGUAGE, (Field("language", "Language", _LANGUAGES),))
ATO = Form("ATO", In.ATO_SELECTOR, (Field("ato_on", "ATO", (("Stand-by", False), ("On", True))),))
RBC_DATA = Form(
    "RBC data",
    In.RBC_CONTACT,
    (Field("rbc_id", "RBC ID"), Field("rbc_phone", "RBC phone number", length=16, dialled=True)),
    full=True,
    echoes=False,
    ends_menu=True,
)
RADIO_TYPE = Form("Radio network type", In.RADIO_TYPE, (Field("radio_type", "Radio network type", _RADIO_TYPES),))
RADIO_NETWORK = Form("GSM-R network ID", In.RADIO_NETWORK, (Field("radio_network", "GSM-R network ID", length=6),))
ONE_RADIO = Form(
    "Mission with one radio system", In.ONE_RADIO, (Field("one_radio", "One radio system", NO_YES),), confirms=True
)
VOLUME = Form("Volume", None, (Field("volume", "Volume", _PERCENT),))
BRIGHTNESS = Form("Brightness", None, (Field("brightness", "Brightness", _PERCENT),))
