"""How to drive from any state into another, by the procedures of SUBSET-026 chapter 5 alone."""

from collections.abc import Callable

from dmi_harness.etcs.inputs import MODE_ACKS
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import WITH_AUTHORITY, Level, Mode, modes
from dmi_harness.etcs.track import ReversingArea
from dmi_harness.etcs.train import AtoReport, Direction
from dmi_harness.scenario.steps import State
from dmi_harness.scenario.trackside import Signal, Trackside

from .crew import DRIVING_S, Crew
from .errors import Stuck

SLOW_KMH = 15.0
REVERSING_AREA = ReversingArea(starts_m=0, length_m=100, distance_m=300, speed_kmh=30)

_RUNNING = modes("FS AD LS SR OS UN SN")
_MISSION_IN = {Level.L0: Mode.UN, Level.NTC: Mode.SN, Level.L1: Mode.FS}
_UNSAFE_ODOMETER_M = 1600


class Routes:
    def __init__(self, crew: Crew) -> None:
        self.crew, self.rig = crew, crew.rig
        # Whether the start of mission has been entered since the kernel last came into SB.
        self._has_entered = False
        self._has_train_data = False
        self.rig.watchers.append(self._forget_entries)
        self._ways: dict[Mode, Callable[[State], None]] = {
            Mode.SB: self._stand_by,
            Mode.SR: self._staff_responsible,
            Mode.FS: self._full_supervision,
            Mode.AD: self._automatic_driving,
            Mode.OS: self._area,
            Mode.LS: self._area,
            Mode.UN: self._outside_etcs,
            Mode.SN: self._outside_etcs,
            Mode.SH: self._selected,
            Mode.NL: self._selected,
            Mode.IS: self._selected,
            Mode.TR: self._trip,
            Mode.PT: self._post_trip,
            Mode.RV: self._reversing,
            Mode.SF: self._failure,
        }

    def _forget_entries(self) -> None:
        self._has_entered &= self.rig.mode is Mode.SB and self.rig.cab.desk_open
        self._has_train_data &= self.rig.mode not in (Mode.SH, Mode.NL)

    def reach(self, state: State) -> None:
        self.settle()
        self.enter(state)
        if state.mode is Mode.TR and state.speed_kmh:
            return
        if state.at_speed_kmh:
            self.crew.set_off(state.at_speed_kmh)
            self.crew.wait_for_speed()
        else:
            self.crew.stop()
        if self.rig.mode is not state.mode:
            raise Stuck(f"the kernel left {state.mode} for {self.rig.mode} while the train got up to speed")

    def settle(self) -> None:
        """Finishes what is under way: borders ahead, pending acknowledgements, brakes, revalidation."""
        rig, crew = self.rig, self.crew
        if rig.braked or rig.driver.idle or rig.cab.direction is not Direction.FORWARD:
            crew.stop()
        rig.driver.wanted_kmh, rig.driver.heeds_display = min(rig.driver.wanted_kmh, SLOW_KMH), True
        crew.set_cab(desk_open=True, btm_alarm=False)
        self._acknowledge_all()
        if rig.mode in _RUNNING and rig.settings.has("display.max_speed_kmh") and rig.tap.sent.max_speed_kmh is None:
            crew.stop()
            self._enter_train_data()
        if rig.mode in WITH_AUTHORITY and rig.train.speed == 0 and rig.tap.sent.permitted_kmh == 0:
            # At the end of its authority, as after new train data (3.18.3.7), a train needs override to move on.
            crew.touch(In.OVERRIDE)
            crew.wait_for_mode(Mode.SR)
        if rig.line.ahead and rig.mode in _RUNNING:
            crew.set_off(SLOW_KMH)
            rig.run_until(lambda: not rig.line.ahead, DRIVING_S, "the train to pass the level border")
            crew.pause()
            self._acknowledge_all()
        rig.line.ahead.clear()

    def _acknowledge_all(self) -> None:
        rig, model = self.rig, self.rig.tap.model
        for _ in range(6):
            rig.run_until(lambda: model.request(rig.now) or not model.display.requests, self.crew.patience_s)
            if (request := model.request(rig.now)) is None:
                return
            self.crew.touch(request)
        raise Stuck(f"the kernel keeps asking for {request} although it is acknowledged")

    def enter(self, state: State) -> None:
        """Leaves the train running if the procedure needed it to."""
        if self.rig.mode in (Mode.IS, Mode.SF) and self.rig.mode is not state.mode:
            raise Stuck(f"there is no way out of {self.rig.mode}")
        there = self.rig.mode is state.mode and (self.rig.level is state.in_level or state.mode is Mode.IS)
        if not there or state.mode is Mode.SB:
            self._ways[state.mode](state)
            self.crew.wait_for_mode(state.mode)

    def _run_slowly(self, state: State) -> None:
        self.crew.set_off(min(state.at_speed_kmh or SLOW_KMH, 25))

    def _stand_by(self, state: State) -> None:
        rig, crew, level = self.rig, self.crew, state.in_level
        if rig.line.level not in (None, level):
            # The driver may only choose a level that trackside has named (3.18.4.2.4).
            self.enter(State(_MISSION_IN[level]))
        if rig.mode is not Mode.SB:
            self.close_desk()
        elif rig.level is level and self._has_entered:
            return
        crew.touch(In.DRIVER_ID)
        crew.touch(In.LEVEL, {"level": level})
        self._enter_train_data()
        crew.touch(In.RUNNING_NUMBER)
        rig.run_until(lambda: In.START in rig.tap.sent.enabled, crew.patience_s, "Start to be enabled")
        self._has_entered = True

    def close_desk(self) -> None:
        """And opens it again."""
        crew = self.crew
        crew.stop()
        if self.rig.mode is Mode.TR:
            crew.touch(In.ACK_TRIP)
        crew.set_cab(direction=Direction.NEUTRAL, passive_shunting=False, desk_open=False)
        self.rig.run_for(self.rig.settings.answer_s)
        crew.set_cab(desk_open=True, non_leading=False)
        crew.wait_for_mode(Mode.SB)
        self._acknowledge_all()

    def _enter_train_data(self) -> None:
        self.crew.touch(In.TRAIN_DATA)
        self.crew.touch(In.VALIDATE_TRAIN_DATA)
        self._has_train_data = True

    def propose(self, mode: Mode) -> None:
        """Selects Start, so that the kernel proposes SR, UN or SN."""
        if not (mode is Mode.SR and self.rig.mode is Mode.PT and self._has_train_data):
            self.enter(State(Mode.SB, State(mode).in_level))
        self.crew.stop()
        self.crew.touch(In.START)

    def _staff_responsible(self, _: State) -> None:
        self.propose(Mode.SR)
        self.crew.touch(In.ACK_SR)

    def _outside_etcs(self, state: State) -> None:
        if self.rig.line.level in (None, state.in_level):
            self.propose(state.mode)
            self.crew.touch(MODE_ACKS[state.mode])
        else:
            self.enter(State(Mode.FS))
            self._cross_border(state, Trackside(level_order=state.in_level))

    def _cross_border(self, state: State, border: Trackside) -> None:
        self._run_slowly(state)
        self.crew.pass_group(border)
        self.crew.wait_for_mode(state.mode)
        self.crew.pause()
        self._acknowledge_all()

    def _full_supervision(self, state: State) -> None:
        rig = self.rig
        if rig.mode is Mode.AD:
            self.crew.touch(In.ATO_DISENGAGE)
        elif rig.mode in (Mode.UN, Mode.SN) or rig.line.level in (Level.L0, Level.NTC):
            if rig.line.level and rig.mode not in (Mode.UN, Mode.SN):
                self.enter(State(_MISSION_IN[rig.line.level]))
            self._cross_border(state, Trackside(level_order=Level.L1, authority=Signal()))
        else:
            if rig.mode not in (Mode.OS, Mode.LS):
                self.enter(State(Mode.SR))
            self._run_slowly(state)
            self.crew.pass_group(Trackside(authority=Signal()), keep_area=False)

    def _area(self, state: State) -> None:
        self.enter(State(Mode.FS, speed_kmh=state.speed_kmh))
        self._run_slowly(state)
        self.crew.pass_group(Trackside(mode_profile="OS" if state.mode is Mode.OS else "LS"))
        self.crew.touch(MODE_ACKS[state.mode])

    def ready_ato(self, state: State) -> None:
        """In FS, runs on until the track is described under the whole train and the ATO can be engaged."""
        rig, crew = self.rig, self.crew
        self.enter(State(Mode.FS, speed_kmh=state.speed_kmh))
        if not rig.tap.sent.ato_on:
            crew.touch(In.ATO_SELECTOR)
        rig.send(AtoReport(ready=True))
        crew.set_off(state.speed_kmh or 25)
        rig.run_until(lambda: In.ATO_ENGAGE in rig.tap.sent.enabled, DRIVING_S, "the ATO to be ready")

    def _automatic_driving(self, state: State) -> None:
        self.ready_ato(state)
        self.crew.touch(In.ATO_ENGAGE)

    def _selected(self, state: State) -> None:
        self.enter(State(Mode.SB, state.in_level))
        if state.mode is Mode.NL:
            self.crew.set_cab(non_leading=True)
        self.crew.touch({Mode.SH: In.SHUNTING, Mode.NL: In.NON_LEADING, Mode.IS: In.ISOLATE}[state.mode])

    def _trip(self, state: State) -> None:
        self.enter(State(Mode.FS, speed_kmh=state.speed_kmh))
        self.crew.set_off(state.speed_kmh or 5)
        self.crew.wait_for_speed()
        self.crew.pass_group(Trackside(stop="signal_at_danger"))
        self.crew.wait_for_mode(Mode.TR)
        # The driver shuts off, and leaves the stopping to the emergency brake.
        self.rig.driver.wanted_kmh, self.rig.driver.idle = 0.0, True

    def _post_trip(self, _: State) -> None:
        self.enter(State(Mode.TR))
        self.crew.stop()
        self.crew.touch(In.ACK_TRIP)

    def prepare_reversing(self) -> None:
        """Stands in a reversing area with the controller in reverse."""
        self.enter(State(Mode.FS))
        self.crew.set_off(SLOW_KMH)
        start_m = self.crew.pass_group(Trackside(reversing_area=REVERSING_AREA)).position_m
        self.rig.run_until(lambda: self.rig.train.position_m > start_m + 10, DRIVING_S, "the reversing area")
        self.crew.set_off(0, Direction.REVERSE)

    def _reversing(self, _: State) -> None:
        self.prepare_reversing()
        self.crew.touch(In.ACK_RV)

    def _failure(self, _: State) -> None:
        self.enter(State(Mode.SR))
        self.crew.set_cab(odometer_error_m=_UNSAFE_ODOMETER_M)
