"""Defects in trips, in the protections against movement, and in what is shown of them."""

from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.modes import Mode
from dmi_harness.etcs.track import BaliseGroup
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.reference.kernel.acceptance import Acceptance
from dmi_harness.reference.kernel.brakes import Brakes, Reason
from dmi_harness.reference.kernel.config import BrakeKind
from dmi_harness.reference.kernel.desk import Desk
from dmi_harness.reference.kernel.mission import Mission
from dmi_harness.reference.kernel.movement import MovementProtection
from dmi_harness.reference.kernel.part import Panel
from dmi_harness.reference.kernel.texts import Shown, Texts
from dmi_harness.reference.kernel.trip import Trip

from .registry import defect


@defect("trip-without-brake", Barrier.TRIP_ACK)
class TripWithoutBrake(Trip):
    """TR is entered and shown, but the emergency brake is not commanded."""

    def on_mode(self, old: Mode, new: Mode) -> None:
        super().on_mode(old, new)
        self.kernel.brakes.revoke(Reason.TRIP)


@defect("trip-ack-below-walking-pace", Barrier.TRIP_ACK)
class TripAckBelowWalkingPace(Trip):
    """The trip ack is requested from 8 km/h down, not at standstill."""

    def may_acknowledge(self) -> bool:
        return self.kernel.position.speed_kmh < 8


@defect("trip-released-at-standstill", Barrier.TRIP_ACK)
class TripReleasedAtStandstill(Trip):
    """The emergency brake of a trip is released at standstill, without the ack."""

    def supervise(self) -> None:
        super().supervise()
        if self.kernel.position.standstill:
            self.kernel.brakes.revoke(Reason.TRIP)


@defect("override-never-forgotten", Barrier.TRAIN_TRIP, needs_history=True)
class OverrideNeverForgotten(Trip):
    """After one override, stop orders never trip again."""

    _overridden = False

    def step(self) -> None:
        self._overridden |= self.kernel.override.active
        super().step()

    def inhibited(self) -> bool:
        return self._overridden


@defect("no-trip-in-shunting", Barrier.TRAIN_TRIP)
class NoTripInShunting(Trip):
    """'Stop if in SH' is ignored."""

    def on_group(self, group: BaliseGroup) -> None:
        if self.kernel.mode is not Mode.SH:
            super().on_group(group)


@defect("trip-by-rear-end", Barrier.TRAIN_TRIP)
class TripByRearEnd(Trip):
    """The train is tripped only when its rear has passed the end of authority."""

    def passed(self, location_m: float) -> bool:
        return self.kernel.authority.rear_m() > location_m


@defect("brake-without-symbol", Barrier.BRAKE_INDICATION)
class BrakeWithoutSymbol(Brakes):
    """The service brake is commanded with no brake symbol."""

    def show(self, panel: Panel) -> None:
        super().show(panel)
        panel["brake_symbol"] = self.commands()[1]


@defect("brake-ack-while-moving", Barrier.ROLL_AWAY)
class BrakeAckWhileMoving(Brakes):
    """The brake of a protection can be released before standstill."""

    def may_acknowledge(self) -> bool:
        return True


class _Unprotected(MovementProtection):
    MISSING: Reason
    IN_MODES = frozenset(Mode)

    def allowed_directions(self) -> dict[Reason, int]:
        allowed = super().allowed_directions()
        if self.kernel.mode in self.IN_MODES:
            allowed.pop(self.MISSING, None)
        return allowed


@defect("no-roll-away-in-shunting", Barrier.ROLL_AWAY)
class NoRollAwayInShunting(_Unprotected):
    """Roll away protection is off in SH."""

    MISSING, IN_MODES = Reason.ROLL_AWAY, frozenset({Mode.SH})


@defect("no-udmp-in-post-trip", Barrier.UNAUTHORISED_DIRECTION)
class NoUdmpInPostTrip(_Unprotected):
    """Forward movement is not braked in PT."""

    MISSING, IN_MODES = Reason.UNAUTHORISED_DIRECTION, frozenset({Mode.PT})


@defect("standstill-forward-only", Barrier.STANDSTILL)
class StandstillForwardOnly(MovementProtection):
    """In SB, rolling backwards is not braked."""

    def allowed_directions(self) -> dict[Reason, int]:
        allowed = super().allowed_directions()
        return allowed | {Reason.STANDSTILL: -1} if Reason.STANDSTILL in allowed else allowed


@defect("roll-away-too-far", Barrier.ROLL_AWAY)
class RollAwayTooFar(MovementProtection):
    """The train may roll 4 m further than D_NVROLL."""

    def allowed_distance_m(self, reason: Reason) -> float:
        return super().allowed_distance_m(reason) + 4 * (reason is Reason.ROLL_AWAY)


@defect("protection-not-restarted", Barrier.UNAUTHORISED_DIRECTION, needs_history=True)
class ProtectionNotRestarted(MovementProtection):
    """Once its brake has been acknowledged, a protection stays off."""

    _spent: frozenset[Reason] = frozenset()

    def released(self, reason: Reason) -> None:
        super().released(reason)
        self._spent |= {reason}

    def allowed_directions(self) -> dict[Reason, int]:
        return {key: value for key, value in super().allowed_directions().items() if key not in self._spent}


class _FreshDistance(MovementProtection):
    RENEWED: Reason

    def released(self, reason: Reason) -> None:
        super().released(reason)
        self.limit_m -= 200 * (reason is self.RENEWED)


@defect("ack-renews-pt-distance", Barrier.POST_TRIP_DISTANCE, needs_history=True)
class AckRenewsPtDistance(_FreshDistance):
    """The ack of an exceeded PT distance grants a new one."""

    RENEWED = Reason.POST_TRIP_DISTANCE


@defect("ack-renews-rv-distance", Barrier.REVERSING_DISTANCE, needs_history=True)
class AckRenewsRvDistance(_FreshDistance):
    """The ack of an exceeded reversing distance grants a new one."""

    RENEWED = Reason.REVERSING_DISTANCE


@defect("rv-distance-service-brake", Barrier.REVERSING_DISTANCE)
class RvDistanceServiceBrake(MovementProtection):
    """An exceeded reversing distance commands the service brake in place of the emergency brake."""

    def distance_brake(self) -> tuple[Reason, BrakeKind]:
        return super().distance_brake()[0], "service"


@defect("train-data-change-unbraked", Barrier.TRAIN_DATA_CHANGE)
class TrainDataChangeUnbraked(Mission):
    """Train data changed while running is only reported."""

    def brake_for_change(self) -> None:
        pass

    def step(self) -> None:
        self.revalidating = False


@defect("odometer-never-fails", Barrier.ODOMETER)
class OdometerNeverFails(Desk):
    """The odometer's safety threshold is ten times too high."""

    ODOMETER_UNSAFE_M = 15_000


@defect("mode-change-frees-brake", Barrier.TRAIN_DATA_CHANGE)
class ModeChangeFreesBrake(Brakes):
    """Entering OS or LS revokes every reason for a brake."""

    def on_mode(self, old: Mode, new: Mode) -> None:
        super().on_mode(old, new)
        if new in (Mode.OS, Mode.LS):
            self.reasons.clear()


@defect("brake-ack-frees-trip", Barrier.TRIP_ACK)
class BrakeAckFreesTrip(Acceptance):
    """At standstill, the ack of a brake release is taken for that of a trip."""

    def accepts(self, given: Input) -> bool:
        if given.name is InputName.ACK_BRAKE and self.kernel.requests == {InputName.ACK_TRIP}:
            self.kernel.read(Input(InputName.ACK_TRIP))
        return super().accepts(given)


@defect("standstill-stops-timer", Barrier.ACK_BRAKE)
class StandstillStopsTimer(Brakes):
    """Stopping within the 5 s cancels the brake for a missing mode ack."""

    def supervise(self) -> None:
        if self.kernel.position.standstill:
            self.timers.pop(Reason.MODE_NOT_ACKNOWLEDGED, None)
        super().supervise()


@defect("text-brakes-early", Barrier.TEXT_ACK)
class TextBrakesEarly(Texts):
    """The brake for a text comes after 5 s, not when the text's time is over."""

    def on_group(self, group: BaliseGroup) -> None:
        super().on_group(group)
        self.shown = tuple(Shown(entry.text, self.kernel.now + 5) if entry.ack else entry for entry in self.shown)
