"""A stream whose frames begin with sync bytes."""

from hw_adapters.transports import Frame

from .carrier import Counting, OnDamage, Packet
from .envelope import Envelope
from .errors import Damaged

# With fewer bits of sync and CRC, chance would too often put a good frame inside another one.
_CONVINCING_BITS = 24


class SyncedStream:
    """`sizes` has the payload size of each described message, or None where that varies.

    It keeps no more than the one frame that is under way.
    """

    def __init__(self, envelope: Envelope, sizes: dict[int, int | None]) -> None:
        self._envelope, self._sizes = envelope, sizes
        self._buffer = b""

    def counting(self, key: int) -> Counting | None:
        return self._envelope.counting(key)

    def seal(self, key: int, payload: bytes, counter: int | None, like: Packet | None) -> list[Frame]:
        return [Frame(self._envelope.seal(key, payload, counter, like.sealed if like else None))]

    def tampered(self, packet: Packet) -> list[Frame]:
        return [Frame(self._envelope.tampered(packet.sealed))]

    def receive(self, chunk: Frame, on_damage: OnDamage) -> list[Packet | Frame]:
        data, sync = self._buffer + chunk.data, self._envelope.sync
        found: list[Packet | Frame] = []
        # All before `done` has been handed on, and no frame starts between there and `at`.
        done = at = 0
        while (start := data.find(sync, at)) >= 0:
            at = start + 1
            try:
                packet = self._packet_at(data, start)
            except LookupError:
                continue
            except Damaged as error:
                on_damage(str(error))
                continue
            if packet:
                found += [Frame(data[done:start]), packet] if start > done else [packet]
                done = at = start + len(packet.sealed)
            elif self._good_frame_follows(data, at):
                on_damage("a frame that was cut short")
            else:
                break
        else:
            tails = range(max(at, len(data) - len(sync) + 1), len(data))
            start = next((index for index in tails if sync.startswith(data[index:])), len(data))
        self._buffer = data[start:]
        return [*found, Frame(data[done:start])] if start > done else found

    def _packet_at(self, data: bytes, start: int, described_only: bool = False) -> Packet | None:
        """None while it is incomplete. LookupError if nothing says how long it is."""
        envelope = self._envelope
        if (head := envelope.read_head(data, start)) is None:
            return None
        key, size = head
        if size is None or described_only:
            described = self._sizes[key]
            size = described if size is None else size
        if size is None or not 0 <= size <= envelope.max_payload:
            raise Damaged(f"a frame that claims a payload of {size} bytes")
        if (end := start + size + envelope.overhead) > len(data):
            return None
        sealed = data[start:end]
        return Packet(*envelope.open(sealed), (Frame(sealed),), sealed)

    def _good_frame_follows(self, data: bytes, at: int) -> bool:
        """A false length must not hold up the frames behind it until that many bytes have come."""
        while self._envelope.check_bits >= _CONVINCING_BITS and (at := data.find(self._envelope.sync, at)) >= 0:
            try:
                if self._packet_at(data, at, described_only=True):
                    return True
            except (LookupError, Damaged):
                pass
            at += 1
        return False
