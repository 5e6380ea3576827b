"""One function of the kernel, and the hooks through which the cycle drives it."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.modes import Mode
from dmi_harness.etcs.radio import RbcMessage
from dmi_harness.etcs.track import BaliseGroup

if TYPE_CHECKING:
    from .core import Kernel

# The display under construction, by field name.
Panel = dict[str, Any]
Handlers = Iterable[tuple[InputName, Callable[[Input], None]]]


class Part:
    def __init__(self, kernel: "Kernel") -> None:
        self.kernel = kernel

    def handlers(self) -> Handlers:
        """What to do with each input, once the kernel has accepted it."""
        return ()

    def on_group(self, group: BaliseGroup) -> None:
        """A balise group has been read, or the RBC has sent track data."""

    def on_radio(self, message: RbcMessage) -> None:
        """A consistent message has come from the RBC."""

    def step(self) -> None:
        """Before the mode is decided: fulfil transition conditions, raise requests."""

    def on_mode(self, old: Mode, new: Mode) -> None:
        """The mode has changed."""

    def supervise(self) -> None:
        """After the mode is decided: command and revoke brakes."""

    def show(self, panel: Panel) -> None:
        """Fill in this part's fields of the display."""
