"""What is only passed on to the driver: track conditions (5.18), geographical position (3.6.6), time."""

from dmi_harness.etcs.modes import Mode, modes
from dmi_harness.etcs.track import BaliseGroup, ConditionKind, GeographicalPosition, TrackCondition

from .part import Panel, Part

_SHOWS_CONDITIONS = modes("SM FS AD LS OS NL TR PT")
_SHOWS_POSITION = modes("SB FS AD LS SR OS NL UN TR PT")
# How long before a track condition the driver is told of it: the product's choice.
_ANNOUNCEMENT_S = 10.0
_POWER_ON_TIME_S = 12 * 3600


class Information(Part):
    _conditions: tuple[tuple[ConditionKind, float, float], ...] = ()
    _track_offset_m: float | None = None

    def on_group(self, group: BaliseGroup) -> None:
        if reference := group.find(GeographicalPosition):
            self._track_offset_m = reference.position_m - group.position_m
        conditions = [packet for packet in group.packets if isinstance(packet, TrackCondition)]
        if conditions and self.kernel.levels.takes_route_data:
            here = group.position_m
            self._conditions = tuple((c.kind, here + c.starts_m, here + c.starts_m + c.length_m) for c in conditions)

    def in_radio_hole(self) -> bool:
        front = self.kernel.position.front
        return any(kind is ConditionKind.RADIO_HOLE and start <= front <= end for kind, start, end in self._conditions)

    def on_mode(self, old: Mode, new: Mode) -> None:
        if new not in _SHOWS_CONDITIONS:
            self._conditions = ()

    def show(self, panel: Panel) -> None:
        kernel, position = self.kernel, self.kernel.position
        panel["clock_s"] = int(_POWER_ON_TIME_S + kernel.now) % 86400
        if self._track_offset_m is not None and kernel.mode in _SHOWS_POSITION:
            panel["geographical_m"] = max(0, round(position.front + self._track_offset_m))
        if self._conditions and kernel.mode in _SHOWS_CONDITIONS:
            ahead, rear = (
                position.max_front + position.speed_kmh / 3.6 * _ANNOUNCEMENT_S,
                kernel.authority.rear_m(),
            )
            panel["conditions"] = {kind for kind, start, end in self._conditions if start <= ahead and rear <= end}
