"""The harness in the middle of the DMI link: every message passes the injector and goes into the trace."""

from collections.abc import Callable
from typing import Literal

from dmi_harness.etcs.display import BLANK, Display, changed_fields
from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.messages import Message
from dmi_harness.faults.injector import Injector
from dmi_harness.trace.records import Falsified, FromDmi, Record, Sent, ToKernel

from .ports import Arrival, Wiring


class DmiTap:
    """With a real DMI, the model follows along, so that the driver knows what is on the screen."""

    def __init__(self, wiring: Wiring, injector: Injector, record: Callable[[Record], None]) -> None:
        self._kernel, self._dmi = wiring.kernel, wiring.dmi
        self._injector, self._record = injector, record
        self.model = wiring.model
        self.sent = BLANK
        self.heard_at: float | None = None
        # What the DMI has sent, in order.
        self.inputs: list[InputName] = []
        self._falsified: dict[str, object] = {}

    def pump(self, now: float) -> None:
        for arrival in self._kernel.receive(now):
            shown = [self._from_kernel(message, arrival.at) for message in arrival.messages]
            if self._dmi:
                self._dmi.forward(arrival, shown, now)
        for arrival in self._dmi.receive(now) if self._dmi else ():
            for message in arrival.messages:
                if isinstance(message, Input):
                    self.model.touch(message.name, now)
            self.from_dmi(arrival, now)

    def _from_kernel(self, message: Message, at: float) -> Message:
        if not isinstance(message, Display):
            return message
        if message != self.sent:
            gap = 0.0 if self.heard_at is None else round(at - self.heard_at, 6)
            self._record(Sent(at, changed_fields(self.sent, message), gap))
            self.sent = message
        self.heard_at = at
        return self._show(at)

    def _show(self, now: float) -> Display:
        shown = self.sent if self._injector.idle else self._injector.on_display(self.sent, now)
        falsified = {} if shown is self.sent else changed_fields(self.sent, shown)
        if falsified != self._falsified:
            self._record(Falsified(now, falsified))
            self._falsified = falsified
        self.model.show(shown, now)
        return shown

    def refresh(self, now: float) -> None:
        """Lets a fault begin or end although the kernel, which sends only changes, is quiet."""
        before = self.model.display
        if (shown := self._show(now)) != before and self._dmi:
            self._dmi.send(shown, now)

    def from_dmi(self, arrival: Arrival, now: float) -> None:
        passed: list[Message] = []
        for message in arrival.messages:
            if not isinstance(message, Input):
                passed.append(message)
                continue
            self._record(FromDmi(arrival.at, message))
            self.inputs.append(message.name)
            if delivered := self._injector.on_input(message, now):
                self._record(ToKernel(now, delivered, "dmi" if delivered is message else "fault"))
                passed.append(delivered)
        self._kernel.forward(arrival, passed, now)

    def send(self, given: Input, source: Literal["fault", "harness"], now: float) -> None:
        self._record(ToKernel(now, given, source))
        self._kernel.send(given, now)
