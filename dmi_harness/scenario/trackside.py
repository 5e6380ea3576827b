"""How a scenario describes what the track tells the train."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from dmi_harness.etcs.modes import Level
from dmi_harness.etcs.national import ContactTime, Distance, Reaction, Speed
from dmi_harness.etcs.track import (
    CoverOrder,
    LevelCrossing,
    ReversingArea,
    RouteSuitability,
    SpeedStep,
    Text,
    TrackCondition,
)


class Signal(Struct, frozen=True):
    """A movement authority with its track description."""

    length_m: Annotated[int, Meta(ge=1, le=30_000)] = 8000
    speed_kmh: Annotated[int, Meta(ge=5, le=600, multiple_of=5)] = 120
    release_kmh: Speed | None = None
    danger_point_m: Annotated[int, Meta(ge=0, le=2000)] = 0
    speed_steps: tuple[SpeedStep, ...] = ()
    gradient_permille: Annotated[int, Meta(ge=-100, le=100)] = 0

    def __post_init__(self) -> None:
        if self.danger_point_m and self.release_kmh is None:
            raise ValueError("a danger point comes with a release speed", "Add 'release_kmh'.")
        starts = [0, *(step.starts_m for step in self.speed_steps)]
        if starts != sorted(starts) or starts[-1] >= self.length_m:
            raise ValueError("speed steps must be in order, within the authority", "Check their 'starts_m'.")


class NationalChange(Struct, frozen=True):
    """National values that differ, from this group on, from those of the bench."""

    v_nvallowovtrp: Speed | None = None
    q_nvdriver_adhes: bool | None = None
    time_to_indication: bool | None = None
    t_nvcontact: ContactTime | None = None
    m_nvcontact: Reaction | None = None


class LinkedGroup(Struct, frozen=True):
    """A group that linking announces. The bench lays it there."""

    starts_m: Annotated[int, Meta(ge=1, le=30_000)]
    reaction: Reaction = "service_brake"
    text: Text | None = None


class Trackside(Struct, frozen=True):
    """A balise group just ahead of the train. Distances count from it.

    In level 2 the RBC sends what describes the route, and distances count from the train's front.
    starts_m, length_m, ack_m and speed_kmh describe the mode_profile or the level_order.
    """

    mode_profile: Literal["OS", "LS", "SH"] | None = None
    level_order: Level | None = None
    starts_m: Distance = 0
    length_m: Annotated[int, Meta(ge=1, le=30_000)] = 3000
    ack_m: Distance = 0
    speed_kmh: Speed | None = None
    # Whether an announced level border has its own group.
    border_group: bool = True
    authority: Signal | None = None
    stop: Literal["signal_at_danger", "if_in_sr", "if_in_sh"] | None = None
    reversing_area: ReversingArea | None = None
    text: Text | None = None
    conditions: tuple[TrackCondition, ...] = ()
    level_crossing: LevelCrossing | None = None
    route_suitability: RouteSuitability | None = None
    geographical_m: Annotated[int, Meta(ge=0, le=16_000_000)] | None = None
    national_values: NationalChange | None = None
    cover_order: CoverOrder | None = None
    cover_marker: Annotated[int, Meta(ge=0, le=63)] | None = None
    default_information: bool = False
    version: Annotated[str, Meta(pattern=r"^[1-7]\.[0-9]$", description="Write it like 2.1.")] = "2.0"
    linking: tuple[LinkedGroup, ...] = ()
    # Marks the group as linked, so that it can be the RBC's reference, and is refused where it is not announced.
    linked: bool = False
    # In level 2: which way a text or national values go.
    by: Literal["balise", "radio"] = "balise"

    def __post_init__(self) -> None:
        if not (self.mode_profile or self.level_order) and (self.starts_m or self.ack_m or self.speed_kmh):
            raise ValueError("the distances describe nothing", "Add 'mode_profile' or 'level_order'.")
        if self.stop == "signal_at_danger" and (self.authority or self.mode_profile):
            raise ValueError("a signal at danger gives no authority", "Use two trackside steps.")
        if self.level_order == Level.L2:
            raise ValueError("the bench's RBC takes no train over at a border", "Begin in level 2, with 'given'.")
        starts = [group.starts_m for group in self.linking]
        if starts != sorted(set(starts)):
            raise ValueError("linked groups must be in order", "Check their 'starts_m'.")
        if self.linking and not (self.authority or self.mode_profile):
            raise ValueError("linking comes with an authority", "Add 'authority: {}'.")
        if self.text and (self.text.fixed is None) == (self.text.plain is None):
            raise ValueError("a text is either fixed or plain", "Give one of 'fixed' and 'plain'.")
        if self.text and self.text.brake and not self.text.ack:
            raise ValueError("only a text to be acknowledged can brake", "Add 'ack: true'.")
