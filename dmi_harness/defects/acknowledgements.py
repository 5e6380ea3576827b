"""Defects in how acknowledgements are taken and timed."""

from dmi_harness.etcs.inputs import ACKS, Input
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.reference.kernel.acceptance import Acceptance
from dmi_harness.reference.kernel.brakes import Brakes, Reason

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
