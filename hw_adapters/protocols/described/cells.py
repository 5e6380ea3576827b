"""Where raw values lie in a payload.

A payload is handled as a list of pieces: blocks of fixed size, with a run of variable size between
each two. A cell rewrites only its own bits, so those that the description does not know survive.
"""

from dataclasses import dataclass
from typing import Any

from .errors import Damaged, Misfit
from .syntax import ByteOrder

Pieces = list[bytes]


class Slot:
    """`bits` bits of a block. `start` counts in the order of `order`: from each byte's top bit if big."""

    def __init__(self, start: int, bits: int, order: ByteOrder, piece: int = 0) -> None:
        self.bits, self.order, self.piece = bits, order, piece
        self.first, self.end = start // 8, (start + bits + 7) // 8
        self.whole_bytes = start % 8 == 0 and bits % 8 == 0
        self._shift = self.end * 8 - start - bits if order == "big" else start % 8
        self._mask = (1 << bits) - 1

    def get(self, block: bytes) -> int:
        return int.from_bytes(block[self.first : self.end], self.order) >> self._shift & self._mask

    def put(self, block: bytes, raw: int) -> bytes:
        first, end = self.first, self.end
        number = int.from_bytes(block[first:end], self.order) & ~(self._mask << self._shift) | raw << self._shift
        return block[:first] + number.to_bytes(end - first, self.order) + block[end:]

    @property
    def footprint(self) -> int:
        """The bits that it takes of its block, for finding overlaps."""
        return int.from_bytes(self.put(bytes(self.end), self._mask), "little")


@dataclass(frozen=True)
class Run:
    """One item, or a count and that many. Each has `item_bytes`, or a length of its own, or takes the rest."""

    piece: int
    order: ByteOrder
    count_bytes: int = 0
    length_bytes: int = 0
    item_bytes: int = 0

    @property
    def blank(self) -> bytes:
        return bytes(self.count_bytes or self.length_bytes)

    def scan(self, data: bytes, at: int = 0) -> tuple[list[bytes], int]:
        """The items of the run that starts at `at`, and where it ends."""
        if not (self.count_bytes or self.length_bytes):
            return [data[at:]], max(at, len(data))
        count = int.from_bytes(data[at : at + self.count_bytes], self.order) if self.count_bytes else 1
        at += self.count_bytes
        items: list[bytes] = []
        while len(items) < count and at <= len(data):
            size = self.item_bytes or int.from_bytes(data[at : at + self.length_bytes], self.order)
            at += self.length_bytes + size
            items.append(data[at - size : at])
        if at > len(data):
            raise Damaged("a count or a length reaches past its end")
        return items, at

    def get(self, piece: bytes) -> list[Any]:
        items, _ = self.scan(piece)
        return [int.from_bytes(item, self.order) for item in items] if self.item_bytes else items

    def pack(self, raws: list[Any]) -> bytes:
        """Raw values are numbers where the items have a fixed size, and bytes otherwise."""
        items = [
            raw.to_bytes(self.item_bytes, self.order)
            if self.item_bytes
            else self._prefix(len(raw), self.length_bytes, "bytes") + raw
            for raw in raws
        ]
        return self._prefix(len(raws), self.count_bytes, "entries") + b"".join(items)

    def _prefix(self, number: int, size: int, unit: str) -> bytes:
        if size and number >= 256**size:
            raise Misfit(f"it takes at most {256**size - 1} {unit}")
        return number.to_bytes(size, self.order) if size else b""
