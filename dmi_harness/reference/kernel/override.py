"""Override (5.8), and the speed and distance of Staff Responsible (4.4.11)."""

from dmi_harness.etcs.inputs import Input
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Mode, modes
from dmi_harness.etcs.track import Authority, BaliseGroup, StopIfInSH, StopIfInSR

from .part import Handlers, Panel, Part

_KEEPS_OVERRIDE = modes("SR UN SN")
_TIME_AND_DISTANCE_ONLY = modes("UN SN")


class Override(Part):
    active = False
    sr_speed_kmh: int | None = None
    sr_distance_m: int | None = None
    sr_end_m: float | None = None
    _selected_at = 0.0
    _selected_m = 0.0
    _former_eoa_m: float | None = None
    _former_sr_end_m: float | None = None

    def handlers(self) -> Handlers:
        return [(In.OVERRIDE, self.select), (In.SR_DATA, self.enter_sr_data)]

    def select(self, _: Input) -> None:
        kernel, front = self.kernel, self.kernel.position.front
        self.active, self._selected_at, self._selected_m = True, kernel.now, front
        if kernel.authority.end and kernel.mode not in _KEEPS_OVERRIDE:
            self._former_eoa_m = min([kernel.authority.end.authority_m, *kernel.authority.temporary_stops()])
        elif kernel.mode is Mode.PT:
            self._former_eoa_m = front
        self._former_sr_end_m = self.sr_end_m
        self._revert_sr_data()
        kernel.fulfilled.add(37)

    def enter_sr_data(self, given: Input) -> None:
        self.sr_speed_kmh, self.sr_distance_m = (
            int(given.data["sr_speed_kmh"]),
            int(given.data["sr_distance_m"]),
        )
        self.sr_end_m = self.kernel.position.front + self.sr_distance_m

    def _revert_sr_data(self) -> None:
        self.sr_speed_kmh = self.sr_distance_m = self.sr_end_m = None

    def on_group(self, group: BaliseGroup) -> None:
        if self.kernel.mode in _TIME_AND_DISTANCE_ONLY:
            return
        authority = group.find(Authority)
        if group.find(StopIfInSR):
            self._former_eoa_m = None
        if group.find(StopIfInSR) or group.find(StopIfInSH) or (authority and authority.signalled_kmh):
            self.active = False

    def timed_out(self) -> bool:
        return self.kernel.now - self._selected_at >= self.kernel.national.t_nvovtrp

    def run_too_far(self) -> bool:
        return abs(self.kernel.position.front - self._selected_m) > self.kernel.national.d_nvovtrp

    def passed_sr_distance(self) -> bool:
        return self.sr_end_m is not None and self.kernel.position.front > self.sr_end_m

    def step(self) -> None:
        kernel = self.kernel
        if self.active:
            passed_old_end = self._former_sr_end_m is not None and kernel.position.front > self._former_sr_end_m
            self.active = not (self.timed_out() or self.run_too_far() or passed_old_end)
            if self.active and kernel.levels.entering_etcs:
                kernel.fulfilled.add(44)
        if kernel.mode is not Mode.SR:
            return
        if self._former_eoa_m is not None and kernel.trip.passed(self._former_eoa_m):
            if not self.active:
                kernel.fulfilled.add(43)
            self.active, self._former_eoa_m = False, None
        if not self.active and self.passed_sr_distance():
            kernel.fulfilled.add(42)

    def on_mode(self, old: Mode, new: Mode) -> None:
        self.active = self.active and new in _KEEPS_OVERRIDE
        self._revert_sr_data()
        if new is not Mode.SR:
            self._former_eoa_m = self._former_sr_end_m = None

    def show(self, panel: Panel) -> None:
        panel["override_active"] = self.active
        if self.kernel.mode is Mode.SR:
            national = self.kernel.national.v_nvstff
            panel["sr_speed_kmh"] = national if self.sr_speed_kmh is None else self.sr_speed_kmh
            panel["sr_distance_m"] = self.sr_distance_m
