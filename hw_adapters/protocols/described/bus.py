"""Payloads on a CAN bus: each in a frame of its own, or segmented."""

from dataclasses import dataclass
from functools import lru_cache

from hw_adapters.transports import Frame

from .carrier import Counting, OnDamage, Packet
from .cells import Slot
from .checksums import Checksum
from .envelope import Envelope
from .errors import Damaged, Misfit
from .segments import Transfer, is_segment, opens_message, segment

_EXTENDED = 1 << 31


def key_of(can_id: int, extended: bool) -> int:
    return can_id | _EXTENDED if extended else can_id


def can_id_of(key: int) -> int:
    return key & ~_EXTENDED


@dataclass
class BusFrame:
    """How the frames of one CAN id are protected. With an envelope, they are segments."""

    name: str
    can_id: int
    extended: bool
    fd: bool
    size: int
    counter: Slot | None = None
    counting: Counting | None = None
    crc: tuple[Slot, Checksum] | None = None
    data_id: bytes = b""
    envelope: Envelope | None = None

    def __post_init__(self) -> None:
        # Most frames only repeat, with one of a few counter values.
        self.open, self.seal = lru_cache(maxsize=256)(self._open), lru_cache(maxsize=256)(self._seal)

    def _open(self, data: bytes) -> tuple[bytes, int | None]:
        """The payload and the counter. Counter and CRC are cleared in the payload, so that a repetition equals it."""
        if len(data) != self.size:
            raise Damaged(f"{len(data)} bytes in place of {self.size}")
        if self.crc:
            slot, checksum = self.crc
            before, after = data[: slot.first], data[slot.end :]
            if slot.get(data) != checksum.of(self.data_id + before + after):
                raise Damaged("a frame with a wrong CRC")
            data = before + bytes(slot.end - slot.first) + after
        return (self.counter.put(data, 0), self.counter.get(data)) if self.counter else (data, None)

    def _seal(self, data: bytes, counter: int | None) -> bytes:
        if self.counter and counter is not None:
            data = self.counter.put(data, counter)
        if self.crc:
            slot, checksum = self.crc
            data = slot.put(data, checksum.of(self.data_id + data[: slot.first] + data[slot.end :]))
        return data


class Bus:
    def __init__(self, frames: dict[int, BusFrame], padding: int) -> None:
        self._frames, self._padding = frames, padding
        self._transfers: dict[int, Transfer] = {}

    def counting(self, key: int) -> Counting | None:
        return self._frames[key].counting

    def seal(self, key: int, payload: bytes, counter: int | None, like: Packet | None) -> list[Frame]:
        described = self._frames[key]
        like = like if like and like.key == key else None
        fd = like.frames[0].fd if like else described.fd
        if described.envelope is None:
            return [Frame(described.seal(payload, counter), described.can_id, described.extended, fd)]
        sealed = described.envelope.seal(0, payload, counter, like.sealed if like else None)
        segments = segment(sealed, described.size, self._padding)
        return [Frame(data, described.can_id, described.extended, fd) for data in segments]

    def tampered(self, packet: Packet) -> list[Frame]:
        described, first = self._frames[packet.key], packet.frames[0]
        if described.envelope:
            segments = segment(described.envelope.tampered(packet.sealed), described.size, self._padding)
            return [first._replace(data=data) for data in segments]
        if described.crc is None:
            raise Misfit("it has no checksum")
        slot, _ = described.crc
        return [first._replace(data=slot.put(first.data, slot.get(first.data) ^ 1))]

    def receive(self, chunk: Frame, on_damage: OnDamage) -> list[Packet | Frame]:
        key = -1 if chunk.can_id is None else key_of(chunk.can_id, chunk.extended)
        if (described := self._frames.get(key)) is None:
            return [chunk]
        if described.envelope:
            return self._collect(key, described.envelope, chunk, on_damage) if is_segment(chunk.data) else [chunk]
        try:
            return [Packet(key, *described.open(chunk.data), (chunk,), chunk.data)]
        except Damaged as error:
            on_damage(f"{described.name}: {error}")
            return [chunk]

    def _collect(self, key: int, envelope: Envelope, chunk: Frame, on_damage: OnDamage) -> list[Packet | Frame]:
        name, transfer = self._frames[key].name, self._transfers.pop(key, None) or Transfer()
        found: list[Packet | Frame] = []
        if transfer.frames and opens_message(chunk.data):
            on_damage(f"{name}: a segmented message that was cut short")
            found, transfer = [*transfer.frames], Transfer()
        try:
            if (sealed := transfer.add(chunk)) is None:
                self._transfers[key] = transfer
                return found
            _, payload, counter = envelope.open(sealed)
        except Damaged as error:
            on_damage(f"{name}: {error}")
            return [*found, *transfer.frames]
        return [*found, Packet(key, payload, counter, tuple(transfer.frames), sealed)]
