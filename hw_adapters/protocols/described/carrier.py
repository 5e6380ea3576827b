"""What a stream and a CAN bus have in common: they carry sealed, numbered payloads."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from hw_adapters.transports import Frame

from .source import Source

OnDamage = Callable[[str], None]


class Packet(NamedTuple):
    """A message that has passed its checks."""

    key: int
    payload: bytes
    counter: int | None
    # As it was on the wire, and without stuffing or segmentation.
    frames: tuple[Frame, ...]
    sealed: bytes


class Counting(NamedTuple):
    """A counter runs from `first` to `last` and starts again. Messages of one `series` share it."""

    first: int
    last: int
    series: int | None = None

    def add(self, value: int, steps: int) -> int:
        return self.first + (value - self.first + steps) % (self.last - self.first + 1)


def counting(first: int | None, last: int | None, bits: int, source: Source) -> Counting:
    highest = (1 << bits) - 1
    first, last = first or 0, highest if last is None else last
    if not first < last <= highest:
        raise source.error(f"a counter of {bits} bits cannot run from {first} to {last}", "Check 'first' and 'last'.")
    return Counting(first, last)


class Carrier(Protocol):
    """One direction of one link, for one case."""

    def receive(self, chunk: Frame, on_damage: OnDamage) -> list[Packet | Frame]:
        """What is not a packet comes back as it was, so that nothing is lost on the way through."""

    def counting(self, key: int) -> Counting | None: ...

    def seal(self, key: int, payload: bytes, counter: int | None, like: Packet | None) -> list[Frame]:
        """What the description leaves open is copied from `like`. Raises Misfit."""

    def tampered(self, packet: Packet) -> list[Frame]:
        """Its frames, framed as ever, with the lowest bit of the checksum wrong. Raises Misfit if it has none."""
