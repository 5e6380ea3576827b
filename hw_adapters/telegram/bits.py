"""Bit strings, most significant bit first."""

from collections.abc import Iterator
from contextlib import contextmanager


class TelegramError(ValueError):
    """A group that telegrams cannot carry, or bits that describe no group."""


@contextmanager
def within(place: str) -> Iterator[None]:
    """Adds the place to the message of a `TelegramError`."""
    try:
        yield
    except TelegramError as error:
        raise TelegramError(f"{place}: {error}") from None


def to_bits(value: int, width: int) -> str:
    return f"{value:0{width}b}"


def to_bytes(bits: str) -> bytes:
    """Fills the last byte with ones."""
    padded = bits + "1" * (-len(bits) % 8)
    return int(padded, 2).to_bytes(len(padded) // 8)


def from_bytes(data: bytes) -> str:
    return "".join(to_bits(byte, 8) for byte in data)


class Reader:
    def __init__(self, bits: str) -> None:
        self.rest = bits
        # What Q_SCALE has made the unit of the distances that follow.
        self.distance_unit_cm = 100

    def take(self, name: str, width: int) -> str:
        if width > len(self.rest):
            raise TelegramError(f"{name} needs {width} bits, but only {len(self.rest)} are left")
        taken, self.rest = self.rest[:width], self.rest[width:]
        return taken

    def number(self, name: str, width: int) -> int:
        return int(self.take(name, width), 2)
