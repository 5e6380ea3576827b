"""Defects in how acknowledgements are taken and timed."""

from dmi_harness.etcs.inputs import ACKS, MODE_ACKS, Input
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Mode
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.reference.dmi import DmiModel
from dmi_harness.reference.kernel.acceptance import Acceptance
from dmi_harness.reference.kernel.areas import Area, ModeAreas
from dmi_harness.reference.kernel.brakes import Brakes, Reason
from dmi_harness.reference.kernel.mission import Mission
from dmi_harness.reference.kernel.texts import Shown, Texts

from .registry import defect


@defect("no-brake", Barrier.ACK_BRAKE)
class NoBrake(Brakes):
    """A missing mode or level ack never brakes."""

    def start_timer(self, reason: Reason) -> None:
        pass


@defect("late-brake", Barrier.ACK_BRAKE)
class LateBrake(Brakes):
    """T_ACK is 6 s."""

    T_ACK_S = 6.0


@defect("early-brake", Barrier.ACK_BRAKE)
class EarlyBrake(Brakes):
    """T_ACK is 4 s."""

    T_ACK_S = 4.0


@defect("ack-without-request", Barrier.ACK_RECTANGLE)
class AckWithoutRequest(Acceptance):
    """Any ack is obeyed, whether or not it was requested."""

    def accepts(self, given: Input) -> bool:
        return given.name in ACKS or super().accepts(given)


@defect("ignores-inputs", None)
class IgnoresInputs(Acceptance):
    """No input from the DMI is obeyed."""

    def accepts(self, given: Input) -> bool:
        return False


@defect("slightly-early-brake", Barrier.ACK_BRAKE)
class SlightlyEarlyBrake(Brakes):
    """T_ACK is 4.7 s."""

    T_ACK_S = 4.7


@defect("slightly-late-brake", Barrier.ACK_BRAKE)
class SlightlyLateBrake(Brakes):
    """T_ACK is 5.7 s, just beyond the allowance."""

    T_ACK_S = 5.7


@defect("wrong-brake", Barrier.ACK_BRAKE)
class WrongBrake(Brakes):
    """A missing ack commands the emergency brake in place of the service brake."""

    T_ACK_BRAKE = "emergency"


@defect("no-level-brake", Barrier.ACK_BRAKE)
class NoLevelBrake(Brakes):
    """Only a missing mode ack brakes; a missing level ack does not."""

    def start_timer(self, reason: Reason) -> None:
        if reason is not Reason.LEVEL_NOT_ACKNOWLEDGED:
            super().start_timer(reason)


@defect("brake-only-first-time", Barrier.ACK_BRAKE, needs_history=True)
class BrakeOnlyFirstTime(ModeAreas):
    """A stale 'acknowledged' flag keeps the timer from starting in any area after the first."""

    _ever_acknowledged = False

    def acknowledge(self, given: Input) -> None:
        self._ever_acknowledged = True
        super().acknowledge(given)

    def switched_without_ack(self, mode: Mode) -> None:
        super().switched_without_ack(mode)
        if self._ever_acknowledged:
            self.kernel.brakes.stop_timer(Reason.MODE_NOT_ACKNOWLEDGED)


@defect("timer-from-request", Barrier.ACK_BRAKE)
class TimerFromRequest(ModeAreas):
    """The 5 s count from the request, not from the change of mode."""

    _requested_at: float | None = None

    def offer(self, area: Area) -> None:
        super().offer(area)
        if self._requested_at is None and MODE_ACKS[area.mode] in self.kernel.requests:
            self._requested_at = self.kernel.now

    def switched_without_ack(self, mode: Mode) -> None:
        super().switched_without_ack(mode)
        if self._requested_at is not None:
            self.kernel.brakes.timers[Reason.MODE_NOT_ACKNOWLEDGED], self._requested_at = self._requested_at, None


@defect("standstill-releases-brake", Barrier.ACK_BRAKE)
class StandstillReleasesBrake(Brakes):
    """The brake for a missing ack is released at standstill."""

    def supervise(self) -> None:
        super().supervise()
        if self.kernel.position.standstill:
            self.revoke(Reason.MODE_NOT_ACKNOWLEDGED)


@defect("ack-does-not-release", Barrier.ACK_BRAKE)
class AckDoesNotRelease(Brakes):
    """A late ack ends the request but leaves the brake on."""

    def stop_timer(self, reason: Reason) -> None:
        self.timers.pop(reason, None)


@defect("ack-does-not-stop-timer", Barrier.ACK_BRAKE)
class AckDoesNotStopTimer(Brakes):
    """The brake comes after 5 s although the ack came in time."""

    def stop_timer(self, reason: Reason) -> None:
        self.revoke(reason)


class _StoresAcks(Acceptance):
    """An ack that comes unasked is kept, and used when its request comes."""

    STORED: tuple[In, ...] = ()
    _kept: Input | None = None

    def accepts(self, given: Input) -> bool:
        accepted = super().accepts(given)
        if not accepted and given.name in self.STORED:
            self._kept = given
        return accepted

    def step(self) -> None:
        if self._kept and self._kept.name in self.kernel.requests:
            kept, self._kept = self._kept, None
            self.kernel.read(kept)


@defect("stored-area-ack", Barrier.ACK_RECTANGLE, needs_history=True)
class StoredAreaAck(_StoresAcks):
    """An OS, LS or SH ack outside the rectangle is stored and used inside it."""

    STORED = (In.ACK_OS, In.ACK_LS, In.ACK_SH)


@defect("stored-level-ack", Barrier.LEVEL_ACK, needs_history=True)
class StoredLevelAck(_StoresAcks):
    """A level ack before its window is stored and used in it."""

    STORED = (In.ACK_LEVEL,)


@defect("stored-start-ack", Barrier.MODE_PROPOSAL, needs_history=True)
class StoredStartAck(_StoresAcks):
    """An SR, UN or SN ack before Start is stored and used on the proposal."""

    STORED = (In.ACK_SR, In.ACK_UN, In.ACK_SN)


@defect("stored-trip-ack", Barrier.TRIP_ACK, needs_history=True)
class StoredTripAck(_StoresAcks):
    """A trip ack while moving is stored and used at standstill."""

    STORED = (In.ACK_TRIP,)


@defect("stored-brake-ack", Barrier.ROLL_AWAY, needs_history=True)
class StoredBrakeAck(_StoresAcks):
    """A brake release ack while moving is stored and used at standstill."""

    STORED = (In.ACK_BRAKE,)


@defect("stored-text-ack", Barrier.TEXT_ACK, needs_history=True)
class StoredTextAck(_StoresAcks):
    """A text ack with no text is stored and used on the next one."""

    STORED = (In.ACK_FIXED_TEXT, In.ACK_PLAIN_TEXT)


class _StaleRequest(Acceptance):
    """Once an ack has been asked for, it is accepted ever after."""

    STALE: tuple[In, ...] = ()
    _asked: frozenset[In] = frozenset()

    def accepts(self, given: Input) -> bool:
        self._asked |= self.kernel.requests.intersection(self.STALE)
        return given.name in self._asked or super().accepts(given)


@defect("stale-area-request", Barrier.ACK_RECTANGLE, needs_history=True)
class StaleAreaRequest(_StaleRequest):
    """After one OS, LS or SH area, that ack is accepted anywhere."""

    STALE = (In.ACK_OS, In.ACK_LS, In.ACK_SH)


@defect("stale-proposal", Barrier.MODE_PROPOSAL, needs_history=True)
class StaleProposal(_StaleRequest):
    """After one mission, the SR, UN or SN ack is accepted without Start."""

    STALE = (In.ACK_SR, In.ACK_UN, In.ACK_SN)


@defect("stale-trip-request", Barrier.TRIP_ACK, needs_history=True)
class StaleTripRequest(_StaleRequest):
    """In a second trip, the ack is accepted while the train still moves."""

    STALE = (In.ACK_TRIP,)


@defect("any-mode-ack-will-do", Barrier.ACK_RECTANGLE)
class AnyModeAckWillDo(Acceptance):
    """The ack of one mode is taken for that of whichever mode is requested."""

    def accepts(self, given: Input) -> bool:
        pending = sorted(self.kernel.requests.intersection(MODE_ACKS.values()))
        if given.name in MODE_ACKS.values() and pending and given.name not in pending:
            self.kernel.read(Input(pending[0]))
        return super().accepts(given)


@defect("start-needs-no-ack", Barrier.MODE_PROPOSAL)
class StartNeedsNoAck(Mission):
    """A proposal that stands for 5 s is taken as acknowledged."""

    _proposed_at = 0.0

    def start(self, given: Input) -> None:
        super().start(given)
        self._proposed_at = self.kernel.now

    def step(self) -> None:
        if self.kernel.now - self._proposed_at > 5:
            for ack in self.kernel.requests & {In.ACK_SR, In.ACK_UN, In.ACK_SN}:
                self.acknowledge(Input(ack))


@defect("text-expires-unacknowledged", Barrier.TEXT_ACK)
class TextExpires(Texts):
    """A text goes when its time is over, acknowledged or not, and never brakes."""

    def outlasts_its_time(self, entry: Shown) -> bool:
        return False


@defect("dmi-sends-acks-twice", Barrier.DMI_TOUCH)
class DmiSendsAcksTwice(DmiModel):
    """The DMI's touch screen bounces: one touch gives two acks."""

    def press(self, given: Input, now: float) -> list[Input]:
        return super().press(given, now) * (2 if given.name in ACKS else 1)
