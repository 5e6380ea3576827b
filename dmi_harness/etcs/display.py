"""What the kernel tells a DMI to show."""

from enum import StrEnum
from itertools import compress
from operator import ne
from typing import Any, Literal

from msgspec import Struct, structs

from .inputs import InputName
from .modes import Level, Mode
from .track import ConditionKind, FixedText
from .train import AxleLoad, Doors, LoadingGauge, RadioType, StopAccuracy, TrainCategory

Monitoring = Literal["ceiling", "target", "release"]
Supervision = Literal["normal", "indication", "overspeed", "warning", "intervention"]
TripReason = Literal[
    "passed_eoa", "no_ma_at_level_change", "sr_distance", "sh_stop_order", "sr_stop_order",
    "trackside_not_compatible", "balise_read_error", "communication_error", "emergency_stop",
]  # fmt: skip
BrakeReason = Literal[
    "runaway", "rv_distance", "pt_distance", "train_data_changed", "balise_read_error", "communication_error",
    "consist_length_lost",
]  # fmt: skip
AtoStatus = Literal["selected", "ready", "engaged", "disengaging", "failure"]
SkipStop = Literal["inactive", "by_trackside", "by_driver"]


class Notice(StrEnum):
    """System status messages, other than the reasons for a trip or a brake."""

    ATO_NEEDS_DATA = "ato_needs_data"
    # Not one of the DMI specification's: either end has found the link between them lost.
    DMI_LINK_LOST = "dmi_link_lost"
    ENTERING_FS = "entering_fs"
    ENTERING_OS = "entering_os"
    ENTERING_SM = "entering_sm"
    FRMCS_REGISTRATION_FAILED = "frmcs_registration_failed"
    GSMR_REGISTRATION_FAILED = "gsmr_registration_failed"
    NL_NOT_PERMITTED = "nl_not_permitted"
    ODOMETER_IMPAIRED = "odometer_impaired"
    ROUTE_UNSUITABLE_AXLE_LOAD = "route_unsuitable_axle_load"
    ROUTE_UNSUITABLE_GAUGE = "route_unsuitable_gauge"
    SH_REFUSED = "sh_refused"
    SH_REQUEST_FAILED = "sh_request_failed"
    SM_REFUSED = "sm_refused"
    SM_REQUEST_FAILED = "sm_request_failed"
    TRACKSIDE_MALFUNCTION = "trackside_malfunction"
    TRACKSIDE_NOT_COMPATIBLE = "trackside_not_compatible"
    TRAIN_DATA_CHANGED = "train_data_changed"
    TRAIN_REJECTED = "train_rejected"


class Display(Struct, frozen=True, tag="display", omit_defaults=True):
    """The whole state of the screen. A field at its default is not shown.

    It is flat so that a protocol description can map each field to a signal. The fields in
    SET_FIELDS are sets, kept sorted; the texts are lists, newest first.
    """

    mode: Mode | None = None
    level: Level | None = None
    ntc_id: int | None = None
    level_announced: Level | None = None
    # Acknowledgements that the kernel waits for, and buttons that it has enabled.
    requests: tuple[InputName, ...] = ()
    enabled: tuple[InputName, ...] = ()

    speed_kmh: int | None = None
    permitted_kmh: int | None = None
    intervention_kmh: int | None = None
    target_kmh: int | None = None
    target_m: int | None = None
    release_kmh: int | None = None
    lssma_kmh: int | None = None
    set_speed_kmh: int | None = None
    time_to_indication_s: int | None = None
    monitoring: Monitoring | None = None
    supervision: Supervision | None = None
    limits_shown: bool = False

    brake_symbol: bool = False
    override_active: bool = False
    reversing_allowed: bool = False
    slippery_rail: bool = False
    level_crossing: bool = False
    btm_inhibited: bool = False
    conditions: tuple[ConditionKind, ...] = ()

    trip_reason: TripReason | None = None
    brake_reason: BrakeReason | None = None
    notices: tuple[Notice, ...] = ()
    fixed_texts: tuple[FixedText, ...] = ()
    plain_texts: tuple[str, ...] = ()

    # The planning area: distances ahead of the train.
    gradient_permille: int | None = None
    next_speed_kmh: int | None = None
    next_speed_m: int | None = None
    indication_m: int | None = None
    authority_m: int | None = None

    geographical_m: int | None = None
    clock_s: int | None = None
    language: str | None = None
    system_version: str | None = None

    # The data view: valid values only.
    driver_id: str | None = None
    running_number: int | None = None
    train_category: TrainCategory | None = None
    train_length_m: int | None = None
    brake_percent: int | None = None
    max_speed_kmh: int | None = None
    loading_gauge: LoadingGauge | None = None
    axle_load: AxleLoad | None = None
    airtight: bool | None = None
    traction_systems: str | None = None
    national_systems: str | None = None
    axles: int | None = None
    sr_speed_kmh: int | None = None
    sr_distance_m: int | None = None
    vbcs: tuple[int, ...] = ()

    ato_on: bool = False
    ato_status: AtoStatus | None = None
    ato_warning: bool = False
    ato_coasting: bool = False
    ato_advice_kmh: int | None = None
    ato_advice_change_m: int | None = None
    ato_dwell_s: int | None = None
    ato_stop_name: str | None = None
    ato_stop_m: int | None = None
    ato_arrival_s: int | None = None
    ato_doors: Doors | None = None
    ato_accuracy: StopAccuracy | None = None
    ato_skip: SkipStop | None = None

    track_ahead_free: bool = False
    radio_connection: Literal["up", "lost"] | None = None
    # The position of the direction controller in which the authority of a Supervised Manoeuvre leads.
    sm_direction: Literal["forward", "backward"] | None = None
    radio_type: RadioType | None = None
    radio_network: int | None = None
    rbc_id: int | None = None
    rbc_phone: str | None = None


BLANK = Display()
# The screen of a DMI that has given its link up. Among other content, the same notice is the kernel's.
DARK = Display(notices=(Notice.DMI_LINK_LOST,))
DISPLAY_FIELDS = Display.__struct_fields__
SET_FIELDS = frozenset({"requests", "enabled", "conditions", "notices", "vbcs"})
TEXT_FIELDS = frozenset({"fixed_texts", "plain_texts"})
# Values that a level 1 mission without linking never shows, so a protocol may do without them.
RARE_VALUES: dict[str, frozenset[str]] = {
    "trip_reason": frozenset({"balise_read_error", "communication_error", "emergency_stop"}),
    "brake_reason": frozenset({"communication_error", "consist_length_lost"}),
    "notices": frozenset(
        notice for notice in Notice if notice.endswith(("_lost", "_sm", "_failed", "_refused", "_rejected"))
    ),
}


def changed_fields(old: Display, new: Display) -> dict[str, Any]:
    """The fields of `new` that differ from `old`."""
    differs = map(ne, structs.astuple(old), structs.astuple(new))
    return {name: getattr(new, name) for name in compress(DISPLAY_FIELDS, differs)}
