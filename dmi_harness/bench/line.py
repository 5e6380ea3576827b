"""The line: turns a scenario's trackside steps into balise groups, and knows which lie ahead."""

from msgspec import structs

from dmi_harness.etcs import track
from dmi_harness.etcs.modes import Level, Mode
from dmi_harness.etcs.national import NationalValues
from dmi_harness.scenario.trackside import Signal, Trackside

# The track description reaches this far beyond the supervised location.
_DESCRIBED_BEYOND_M = 200


class Line:
    def __init__(self, national: NationalValues) -> None:
        self.ahead: list[track.BaliseGroup] = []
        # The level of the area that the train is in, once trackside has ordered one.
        self.level: Level | None = None
        self.national = national
        self._count = 0
        self._area_ends: dict[Mode, float] = {}

    def passed(self, antenna_m: float) -> list[track.BaliseGroup]:
        groups = []
        while self.ahead and self.ahead[0].position_m <= antenna_m:
            groups.append(group := self.ahead.pop(0))
            if (order := group.find(track.LevelOrder)) and order.starts_m is None:
                self.level = order.level
        return groups

    def lay(self, side: Trackside, at_m: float, mode: Mode | None) -> track.BaliseGroup:
        """`mode` is the train's: a new authority repeats the OS or LS area that the train is in."""
        packets = [*self._orders(side), *self._authority(side, at_m, mode), *self._information(side)]
        group = self._add(at_m, packets, side.version, side.cover_marker)
        if side.level_order and side.starts_m and side.border_group:
            self._add(at_m + side.starts_m, [track.LevelOrder(side.level_order)])
        return group

    def _add(
        self, at_m: float, packets: list[track.Packet], version: str = "2.0", marker: int | None = None
    ) -> track.BaliseGroup:
        self._count += 1
        group = track.BaliseGroup(self._count, round(at_m, 2), tuple(packets), version, marker)
        self.ahead = sorted([*self.ahead, group], key=lambda laid: laid.position_m)
        return group

    def _orders(self, side: Trackside) -> list[track.Packet]:
        packets: list[track.Packet] = []
        if side.national_values:
            changed = {key: value for key, value in structs.asdict(side.national_values).items() if value is not None}
            self.national = structs.replace(self.national, **changed)
            packets.append(track.NewNationalValues(self.national))
        if side.level_order:
            packets.append(track.LevelOrder(side.level_order, side.starts_m or None, side.ack_m))
        if side.stop:
            stops: dict[str, track.Packet] = {
                "signal_at_danger": track.Authority(length_m=0, signalled_kmh=0),
                "if_in_sr": track.StopIfInSR(),
                "if_in_sh": track.StopIfInSH(),
            }
            packets.append(stops[side.stop])
        return packets

    def _authority(self, side: Trackside, at_m: float, mode: Mode | None) -> list[track.Packet]:
        if not (side.authority or side.mode_profile):
            return []
        signal = side.authority or Signal()
        described = signal.length_m + signal.danger_point_m + _DESCRIBED_BEYOND_M
        steps = signal.speed_steps
        if not steps or steps[0].starts_m:
            steps = (track.SpeedStep(0, signal.speed_kmh), *steps)
        packets: list[track.Packet] = [
            track.Authority(signal.length_m, signal.speed_kmh, signal.release_kmh, signal.danger_point_m),
            track.SpeedProfile(steps, described),
            track.Gradient(signal.gradient_permille, described),
        ]
        areas = []
        rest_m = int(self._area_ends.get(mode, at_m) - at_m) if mode in (Mode.OS, Mode.LS) else 0
        if mode and (kept_m := min(rest_m, side.starts_m) if side.mode_profile else rest_m) > 0:
            areas.append(track.ModeArea(mode, 0, kept_m, 0))
        if side.mode_profile:
            areas.append(
                track.ModeArea(Mode(side.mode_profile), side.starts_m, side.length_m, side.ack_m, side.speed_kmh)
            )
        self._area_ends = {area.mode: at_m + area.starts_m + area.length_m for area in areas}
        return [*packets, track.ModeProfile(tuple(areas))] if areas else packets

    @staticmethod
    def _information(side: Trackside) -> list[track.Packet]:
        packets = [
            side.reversing_area,
            side.text,
            *sorted(side.conditions, key=lambda condition: condition.starts_m),
            side.level_crossing,
            side.route_suitability,
            side.cover_order,
            None if side.geographical_m is None else track.GeographicalPosition(side.geographical_m),
            track.DefaultInformation() if side.default_information else None,
        ]
        return [packet for packet in packets if packet is not None]
