"""The starting state of a scenario, and its steps."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, structs

from dmi_harness.etcs.inputs import InputName
from dmi_harness.etcs.modes import ETCS_LEVELS, Level, Mode, modes
from dmi_harness.etcs.train import AtoReport, Cab, Direction, TrainData, TrainDataChange
from dmi_harness.files.shapes import FieldsOf, TypedBy, fields_of

from .conditions import Condition, DisplayValues
from .faults import Fault, input_data_type
from .rbc import RbcStep
from .trackside import Trackside

History = Literal["fresh", "used", "reopened"]
Kmh = Annotated[float, Meta(ge=0, le=600)]

REACHABLE = modes("SB SH SM FS AD LS SR OS NL UN TR PT SN RV SF IS")
_ANY_LEVEL = modes("SB SH NL IS")
_AT_REST = modes("SB PT RV SF")
_OWN_LEVEL = {Mode.UN: Level.L0, Mode.SN: Level.NTC, Mode.SM: Level.L2}


class State(Struct, frozen=True):
    """A state to drive the train into. In TR, the speed is that at which it is tripped."""

    mode: Mode
    level: Level | None = None
    speed_kmh: Kmh = 0

    def __post_init__(self) -> None:
        if self.mode not in REACHABLE:
            raise ValueError(f"no procedure leads to {self.mode}", f"Use one of: {', '.join(sorted(REACHABLE))}.")
        own = (_OWN_LEVEL[self.mode],) if self.mode in _OWN_LEVEL else ETCS_LEVELS
        if self.level not in (None, *own) and self.mode not in _ANY_LEVEL:
            raise ValueError(f"{self.mode} cannot be reached in level {self.level}", "Leave the level out.")

    @property
    def in_level(self) -> Level:
        return self.level or _OWN_LEVEL.get(self.mode, Level.L1)

    @property
    def at_speed_kmh(self) -> float:
        """The speed, but 0 in the modes where a train does not run forward."""
        return 0 if self.mode in _AT_REST else self.speed_kmh


class Given(State, frozen=True):
    """The starting state. A list in place of a value makes one case per value.

    history: `used` has been through the scenario's own procedure once; `reopened` has also been
    tripped and had its desk closed since.
    """

    history: History = "fresh"
    train: TrainData = TrainData()


class Entry(Struct, frozen=True):
    """An input with data. Fields that are left out take the bench's usual values."""

    enters: InputName
    data: Annotated[dict[str, Any], TypedBy(lambda values: input_data_type(values["enters"]))] = {}


class Drive(Struct, frozen=True):
    """The driver aims for a speed. The step ends when it is reached, or at `until`."""

    speed_kmh: Kmh
    direction: Direction = Direction.FORWARD
    # A driver who heeds the display stays below the permitted speed that it shows.
    heeds_display: bool = True
    until: Condition | None = None

    def __post_init__(self) -> None:
        if self.speed_kmh and self.direction == Direction.NEUTRAL:
            raise ValueError("a train cannot be driven in neutral", "Use a 'roll' step.")


class Step(Struct, frozen=True):
    """One action. A step that waits gives up after `within_s`, and the case is inconclusive."""

    inject: Fault | None = None
    lift: Literal["all"] | None = None
    trackside: Trackside | None = None
    driver: InputName | Entry | None = None
    # An attentive driver acknowledges whatever the DMI asks for.
    attentive: bool | None = None
    drive: Literal["stop"] | Drive | None = None
    roll: Literal["forward", "backward", "stop"] | None = None
    cab: Annotated[dict[str, Any], FieldsOf(fields_of(Cab))] | None = None
    train_data_change: TrainDataChange | None = None
    ato: AtoReport | None = None
    wait: Condition | None = None
    check: DisplayValues | None = None
    reach: State | None = None
    within_s: Annotated[float, Meta(gt=0, le=3600)] | None = None
    rbc: RbcStep | None = None

    def __post_init__(self) -> None:
        if len(self._actions()) != 1:
            raise ValueError("a step needs exactly one action", "Start each action with its own '- '.")

    def _actions(self) -> list[str]:
        return [key for key, value in structs.asdict(self).items() if value is not None and key != "within_s"]

    @property
    def action(self) -> str:
        return self._actions()[0]

    @property
    def input(self) -> InputName | None:
        return self.driver.enters if isinstance(self.driver, Entry) else self.driver
