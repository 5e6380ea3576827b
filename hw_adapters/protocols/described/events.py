"""Events on the train link: balise telegrams, changes of train data, and the reset."""

from msgspec import structs

from dmi_harness.etcs.messages import Message
from dmi_harness.etcs.track import BaliseGroup
from hw_adapters.protocols.balises import GroupReader, telegrams_of
from hw_adapters.telegram import TelegramError

from .errors import Damaged
from .layout import Layout
from .vocabulary import DEFAULTS, EVENTS, Kind, check_limits


class EventReader:
    def __init__(self) -> None:
        self._groups = GroupReader()

    def read(self, layout: Layout, payload: bytes, position_m: float) -> tuple[Message, ...]:
        """A telegram without a position of its own was read at `position_m`."""
        values = {name: value for name, value in layout.read(payload).items() if value is not None}
        if layout.kinds[0] in EVENTS:
            check_limits(layout.kinds[0], values)
            return (EVENTS[layout.kinds[0]](**values),)
        try:
            return self._groups.read(values.get("user_bits", b""), values.get("position_m", position_m))
        except TelegramError as error:
            raise Damaged(str(error)) from None


def event_payloads(layout: Layout, message: Message) -> list[bytes]:
    if not isinstance(message, BaliseGroup):
        refuse_lost_fields(layout.kinds[0], message, [layout])
        return [layout.patch(layout.blank, structs.asdict(message))]
    telegrams = telegrams_of(message)
    return [layout.patch(layout.blank, {"position_m": message.position_m, "user_bits": bits}) for bits in telegrams]


def refuse_lost_fields(kind: Kind, message: Message, layouts: list[Layout]) -> None:
    """For fields that no capability stands for: dropping one would fail a case in the kernel's name."""
    for name, value in structs.asdict(message).items():
        if value != DEFAULTS[kind][name] and not any(name in layout.bindings for layout in layouts):
            raise layouts[0].misfit(f"{name} = {value}", "it has no such field")
