"""The header and the trailer around a payload."""

from typing import NamedTuple

from .carrier import Counting, counting
from .checksums import Checksum, checksum
from .errors import Damaged, Misfit
from .source import Source
from .syntax import ByteOrder, Part, PartName


class _Span(NamedTuple):
    """Parts after the payload count from the frame's end."""

    part: Part
    where: slice
    size: int
    order: ByteOrder

    def get(self, frame: bytes) -> int:
        return int.from_bytes(frame[self.where], self.order)

    def put(self, frame: bytearray, number: int) -> None:
        frame[self.where] = number.to_bytes(self.size, self.order)


class Envelope:
    def __init__(self, parts: tuple[Part, ...], order: ByteOrder, max_payload: int, source: Source) -> None:
        names = [part.part for part in parts]
        _check_order(names, source)
        self._checksum: Checksum | None = None
        sizes = [self._size(part, source / index) for index, part in enumerate(parts)]
        middle = names.index("payload")
        self._head, self._tail = sum(sizes[:middle]), sum(sizes[middle:])
        self.overhead = self._head + self._tail
        edges = [sum(sizes[:index]) - (self.overhead if index > middle else 0) for index in range(len(parts) + 1)]
        self._spans = [
            _Span(part, slice(edges[index], edges[index + 1] or None), sizes[index], part.byte_order or order)
            for index, part in enumerate(parts)
        ]
        by_name = {span.part.part: span for span in self._spans}
        sources = {name: source / index for index, name in enumerate(names)}
        self._id, self._length, self._counter, self._crc = (by_name.get(n) for n in ("id", "length", "counter", "crc"))
        self._payload = by_name["payload"].where
        self._fixed = [(span.where, bytes(span.part.value)) for span in self._spans if span.part.value]
        self._blank = b"".join(bytes(span.part.value or span.size) for span in self._spans)
        self.sync = bytes(parts[0].value) if names[0] == "sync" else b""
        self.id_bits = self._id.size * 8 if self._id else 0
        self.check_bits = len(self.sync) * 8 + self._checksum.bits if self._checksum else 0
        self.has_length = self._length is not None
        self.max_payload = max_payload
        if self._length:
            covered = self._covered(self._length, ("payload",), sources["length"])
            self._length_extra = sum(span.size for span in covered)
            self.max_payload = min(max_payload, 256**self._length.size - 1 - self._length_extra)
        if self._crc:
            before = tuple(name for name in names[: names.index("crc")] if name != "sync")
            self._checked = _joined([span.where for span in self._covered(self._crc, before, sources["crc"])])
        self._counting = None
        if self._counter:
            part = self._counter.part
            self._counting = counting(part.first, part.last, self._counter.size * 8, sources["counter"])
        self._counts_per_id = self._counter is not None and self._counter.part.per == "id"

    def _size(self, part: Part, source: Source) -> int:
        if part.algorithm:
            self._checksum = checksum(part.algorithm, source / "algorithm")
            return (self._checksum.bits + 7) // 8
        return 0 if part.part == "payload" else len(part.value) or part.bytes or 1

    def _covered(self, owner: _Span, default: tuple[PartName, ...], source: Source) -> list[_Span]:
        covers, present = owner.part.covers or default, [span.part.part for span in self._spans]
        for name in covers:
            if name not in present or name == owner.part.part == "crc":
                raise source.error(f"the {owner.part.part} cannot cover the {name}", "Name other parts of the frame.")
        if "payload" not in covers:
            raise source.error(f"the {owner.part.part} must cover the payload", "Add it to 'covers'.")
        return [span for span in self._spans if span.part.part in covers]

    def counting(self, key: int) -> Counting | None:
        return self._counting._replace(series=key) if self._counting and self._counts_per_id else self._counting

    def read_head(self, data: bytes, at: int) -> tuple[int, int | None] | None:
        """The id and the size of the payload, as far as the frame at `at` states them; None if that is to come."""
        head = data[at : at + self._head]
        if len(head) < self._head:
            return None
        return self._id.get(head) if self._id else 0, self._length and self._length.get(head) - self._length_extra

    def open(self, frame: bytes) -> tuple[int, bytes, int | None]:
        """The id, the payload and the counter."""
        size = len(frame) - self.overhead
        if not 0 <= size <= self.max_payload:
            raise Damaged(f"a frame of {len(frame)} bytes, which is too {'short' if size < 0 else 'long'}")
        if self._crc and self._crc.get(frame) != self._check(frame):
            raise Damaged("a frame with a wrong CRC")
        if self._length and self._length.get(frame) != size + self._length_extra:
            raise Damaged("a frame with a wrong length")
        for where, value in self._fixed:
            if frame[where] != value:
                raise Damaged(f"a frame with {frame[where].hex(' ')} in place of {value.hex(' ')}")
        return self._id.get(frame) if self._id else 0, frame[self._payload], self._counter and self._counter.get(frame)

    def seal(self, key: int, payload: bytes, counter: int | None, like: bytes | None) -> bytes:
        if len(payload) > self.max_payload:
            raise Misfit(f"a frame takes at most {self.max_payload}")
        around = like or self._blank
        frame = bytearray(around[: self._head] + payload + around[len(around) - self._tail :])
        if self._id:
            self._id.put(frame, key)
        if self._length:
            self._length.put(frame, len(payload) + self._length_extra)
        if self._counter and counter is not None:
            self._counter.put(frame, counter)
        if self._crc:
            self._crc.put(frame, self._check(bytes(frame)))
        return bytes(frame)

    def tampered(self, sealed: bytes) -> bytes:
        if self._crc is None:
            raise Misfit("it has no checksum")
        frame = bytearray(sealed)
        self._crc.put(frame, self._crc.get(sealed) ^ 1)
        return bytes(frame)

    def _check(self, frame: bytes) -> int:
        assert self._checksum
        return self._checksum.of(b"".join([frame[where] for where in self._checked]))


def _check_order(names: list[PartName], source: Source) -> None:
    if "payload" not in names:
        raise source.error("the frame has no payload", "Add {part: payload}.")
    for index, name in enumerate(names):
        if name in names[:index] and name not in ("constant", "spare"):
            raise (source / index).error(f"the frame has a second {name}", "Keep one of them.")
        if name == "sync" and index:
            raise (source / index).error("the sync must be the first part", "Move it up, or make it a constant.")
        if name in ("length", "id") and index > names.index("payload"):
            raise (source / index).error(f"the {name} must come before the payload", "Move it up.")


def _joined(spans: list[slice]) -> list[slice]:
    joined = spans[:1]
    for span in spans[1:]:
        if joined[-1].stop == span.start:
            joined[-1] = slice(joined[-1].start, span.stop)
        else:
            joined.append(span)
    return joined
