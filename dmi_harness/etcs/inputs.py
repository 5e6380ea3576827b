"""What a DMI sends to the kernel."""

from enum import StrEnum
from typing import Annotated, Any, get_type_hints

from msgspec import Meta, Struct

from .modes import Level, Mode
from .train import RadioType, TrainData

Value = bool | int | str


class InputName(StrEnum):
    # Acknowledgements, in the order in which a DMI queues simultaneous requests (DMI 5.4.1.9.1).
    ACK_LEVEL = "ack_level"
    ACK_LS = "ack_ls"
    ACK_OS = "ack_os"
    ACK_SH = "ack_sh"
    ACK_SR = "ack_sr"
    ACK_UN = "ack_un"
    ACK_RV = "ack_rv"
    ACK_SN = "ack_sn"
    ACK_TRIP = "ack_trip"
    ACK_FIXED_TEXT = "ack_fixed_text"
    ACK_PLAIN_TEXT = "ack_plain_text"
    ACK_NL = "ack_nl"
    # One button releases the brake, whichever protection commanded it.
    ACK_BRAKE = "ack_brake"

    DRIVER_ID = "driver_id"
    LEVEL = "level"
    TRAIN_DATA = "train_data"
    VALIDATE_TRAIN_DATA = "validate_train_data"
    RUNNING_NUMBER = "running_number"
    START = "start"
    OVERRIDE = "override"
    SHUNTING = "shunting"
    EXIT_SHUNTING = "exit_shunting"
    CONTINUE_SHUNTING = "continue_shunting"
    NON_LEADING = "non_leading"
    ISOLATE = "isolate"
    ADHESION = "adhesion"
    SR_DATA = "sr_data"
    SET_VBC = "set_vbc"
    REMOVE_VBC = "remove_vbc"
    LANGUAGE = "language"
    TOGGLE_LIMITS = "toggle_limits"
    ATO_SELECTOR = "ato_selector"
    ATO_ENGAGE = "ato_engage"
    ATO_DISENGAGE = "ato_disengage"
    SKIP_STOP = "skip_stop"
    REVOKE_SKIP_STOP = "revoke_skip_stop"
    INHIBIT_BTM_ALARM = "inhibit_btm_alarm"
    REVOKE_BTM_INHIBITION = "revoke_btm_inhibition"

    RBC_CONTACT = "rbc_contact"
    RADIO_NETWORK = "radio_network"
    RADIO_TYPE = "radio_type"
    ONE_RADIO = "one_radio"
    TRACK_AHEAD_FREE = "track_ahead_free"
    SUPERVISED_MANOEUVRE = "supervised_manoeuvre"
    EXIT_SM = "exit_sm"
    TRAIN_INTEGRITY = "train_integrity"


ACKS = tuple(name for name in InputName if name.startswith("ack_"))

MODE_ACKS = {
    Mode.LS: InputName.ACK_LS,
    Mode.OS: InputName.ACK_OS,
    Mode.SH: InputName.ACK_SH,
    Mode.SR: InputName.ACK_SR,
    Mode.UN: InputName.ACK_UN,
    Mode.RV: InputName.ACK_RV,
    Mode.SN: InputName.ACK_SN,
    Mode.TR: InputName.ACK_TRIP,
}

# A cover's identity is its marker (6 bits) and its country (10 bits), marker in the low bits.
_VBC_IDENTITY = Annotated[int, Meta(ge=0, le=0xFFFF)]

# The fields that an input carries, with their types. The other inputs carry none.
INPUT_FIELDS: dict[InputName, dict[str, Any]] = {
    InputName.DRIVER_ID: {"driver_id": Annotated[str, Meta(min_length=1, max_length=16)]},
    InputName.LEVEL: {"level": Level},
    InputName.TRAIN_DATA: get_type_hints(TrainData, include_extras=True),
    InputName.RUNNING_NUMBER: {"running_number": Annotated[int, Meta(ge=0, le=99_999_999)]},
    InputName.ADHESION: {"slippery_rail": bool},
    InputName.SR_DATA: {
        "sr_speed_kmh": Annotated[int, Meta(ge=0, le=600, multiple_of=5)],
        "sr_distance_m": Annotated[int, Meta(ge=0, le=100_000)],
    },
    InputName.SET_VBC: {"vbc": _VBC_IDENTITY},
    InputName.REMOVE_VBC: {"vbc": _VBC_IDENTITY},
    InputName.LANGUAGE: {"language": Annotated[str, Meta(min_length=2, max_length=2)]},
    InputName.ATO_SELECTOR: {"ato_on": bool},
    InputName.RBC_CONTACT: {
        "rbc_id": Annotated[int, Meta(ge=0, le=16_777_214)],
        "rbc_phone": Annotated[str, Meta(pattern=r"^[0-9]{1,16}\Z", description="Use 1 to 16 digits.")],
    },
    InputName.RADIO_NETWORK: {"radio_network": Annotated[int, Meta(ge=0, le=999_999)]},
    InputName.RADIO_TYPE: {"radio_type": RadioType},
}


class Input(Struct, frozen=True, tag="input", omit_defaults=True):
    """One driver input, with every field that INPUT_FIELDS lists for it."""

    name: InputName
    data: dict[str, Value] = {}

    def __str__(self) -> str:
        fields = ", ".join(f"{key}={value}" for key, value in self.data.items())
        return f"{self.name}({fields})" if fields else str(self.name)
