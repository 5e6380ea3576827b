"""Train data, and what the train and the kernel tell each other on the train link."""

from enum import StrEnum
from typing import Annotated, Literal

from msgspec import Meta, Struct

from .modes import Level, Mode

TrainCategory = Literal[
    "PASS 1", "PASS 2", "PASS 3",
    "TILT 1", "TILT 2", "TILT 3", "TILT 4", "TILT 5", "TILT 6", "TILT 7",
    "FP 1", "FP 2", "FP 3", "FP 4", "FG 1", "FG 2", "FG 3", "FG 4",
]  # fmt: skip
LoadingGauge = Literal["G1", "GA", "GB", "GC", "none"]
# In rising order of load.
AxleLoad = Literal["A", "HS17", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "D4XL", "E4", "E5"]
RadioType = Literal["GSM-R", "FRMCS", "FRMCS+GSM-R"]


class TrainData(Struct, frozen=True):
    """What the driver enters about the train. The defaults describe the bench's own train."""

    train_category: TrainCategory = "PASS 1"
    train_length_m: Annotated[int, Meta(ge=0, le=4095)] = 100
    brake_percent: Annotated[int, Meta(ge=10, le=250)] = 150
    max_speed_kmh: Annotated[int, Meta(ge=0, le=600, multiple_of=5)] = 160
    loading_gauge: LoadingGauge = "G1"
    axle_load: AxleLoad = "A"
    airtight: bool = False


class Direction(StrEnum):
    """The position of the direction controller."""

    FORWARD = "forward"
    NEUTRAL = "neutral"
    REVERSE = "reverse"

    @property
    def sign(self) -> int:
        return {"forward": 1, "neutral": 0, "reverse": -1}[self]


class Odometry(Struct, frozen=True, tag="odometry"):
    """The front of the train. The speed is negative when it moves backwards."""

    position_m: float = 0.0
    speed_kmh: float = 0.0


class Cab(Struct, frozen=True, tag="cab", omit_defaults=True):
    """Signals from the desk and the vehicle."""

    desk_open: bool = True
    direction: Direction = Direction.NEUTRAL
    non_leading: bool = False
    passive_shunting: bool = False
    sleeping: bool = False
    btm_alarm: bool = False
    set_speed_kmh: Annotated[int, Meta(ge=0, le=600)] | None = None
    # Misreading that the odometer has summed up over the last 5000 m (3.6.8).
    odometer_error_m: Annotated[int, Meta(ge=0, le=5000)] = 0
    # Whether each radio is registered with its network.
    gsmr_registered: bool = True
    frmcs_registered: bool = True
    # The safe consist length, without which there is no Supervised Manoeuvre.
    consist_length_m: Annotated[int, Meta(ge=1, le=4095)] | None = None


class TrainDataChange(Struct, frozen=True, tag="train_data_change", omit_defaults=True):
    """Train data from a source other than the driver (5.17). Unset fields keep their value."""

    train_length_m: Annotated[int, Meta(ge=0, le=4095)] | None = None
    max_speed_kmh: Annotated[int, Meta(ge=0, le=600, multiple_of=5)] | None = None
    axle_load: AxleLoad | None = None
    needs_validation: bool = False


Doors = Literal["open_both", "open_left", "open_right", "opened", "close", "closing", "closed"]
StopAccuracy = Literal["overshoot", "undershoot", "accurate"]


class AtoReport(Struct, frozen=True, tag="ato", omit_defaults=True):
    """What the ATO on-board tells the kernel. `ready` is its request for AD mode."""

    ready: bool = False
    needs_data: bool = False
    warning: bool = False
    coasting: bool = False
    advice_kmh: Annotated[int, Meta(ge=0, le=600)] | None = None
    advice_change_m: Annotated[int, Meta(ge=0, le=32000)] | None = None
    dwell_s: Annotated[int, Meta(ge=0, le=3600)] | None = None
    stop_name: Annotated[str, Meta(min_length=1, max_length=32)] | None = None
    stop_m: Annotated[int, Meta(ge=0, le=32000)] | None = None
    arrival_s: Annotated[int, Meta(ge=0, le=86399)] | None = None
    doors: Doors | None = None
    accuracy: StopAccuracy | None = None


class Reset(Struct, frozen=True, tag="reset"):
    """Asks the kernel to restart as from power-on, with nothing stored."""


class Outputs(Struct, frozen=True, tag="outputs", omit_defaults=True):
    """The kernel's commands to the train, and its mode and level where the link reports them."""

    service_brake: bool = False
    emergency_brake: bool = False
    traction_cut_off: bool = False
    mode: Mode | None = None
    level: Level | None = None
    # Of the DMI link, where the kernel reports them: the frames refused or missed, and whether it is lost.
    dmi_errors: int = 0
    dmi_lost: bool = False
