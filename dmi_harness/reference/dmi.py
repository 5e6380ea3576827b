"""A DMI without a screen: what it shows, the queue of acknowledgements, and what can be touched."""

from dmi_harness.etcs.display import BLANK, Display
from dmi_harness.etcs.inputs import ACKS, Input, InputName

ACK_GAP_S = 1.0  # DMI 5.4.1.9

# These are not in a menu, so a pending acknowledgement does not disable them.
_OUTSIDE_MENUS = frozenset(
    {
        InputName.ISOLATE,
        InputName.TOGGLE_LIMITS,
        InputName.ATO_ENGAGE,
        InputName.ATO_DISENGAGE,
        InputName.SKIP_STOP,
        InputName.REVOKE_SKIP_STOP,
    }
)


class DmiModel:
    """Shows one request at a time, first in first out. One that the kernel still holds after its
    acknowledgement is shown again.
    """

    def __init__(self) -> None:
        self.display = BLANK
        self._queue: list[InputName] = []
        self._quiet_until = float("-inf")

    def show(self, display: Display, now: float) -> None:
        if display.requests != self.display.requests:
            if (shown := self.request(now)) and shown not in display.requests:
                self._quiet_until = now + ACK_GAP_S
            self._queue = [ack for ack in self._queue if ack in display.requests]
            self._queue += [ack for ack in ACKS if ack in display.requests and ack not in self._queue]
        self.display = display

    def request(self, now: float) -> InputName | None:
        """The acknowledgement that the screen asks for."""
        return self._queue[0] if self._queue and now >= self._quiet_until - 1e-6 else None

    def offers(self, name: InputName, now: float) -> bool:
        if name in ACKS:
            return self.request(now) == name
        if name is InputName.TRACK_AHEAD_FREE:
            return self.display.track_ahead_free
        return name in self.display.enabled and (not self._queue or name in _OUTSIDE_MENUS)

    def press(self, given: Input, now: float) -> list[Input]:
        """What the DMI sends when the driver gives this input."""
        return [given] if self.touch(given.name, now) else []

    def touch(self, name: InputName, now: float) -> bool:
        """Whether the touch gives an input."""
        if not self.offers(name, now):
            return False
        if name in ACKS:
            self._queue.append(self._queue.pop(0))
            self._quiet_until = now + ACK_GAP_S
        return True
