"""The harness's own protocol, for both links and every medium. docs/protocols.md defines it."""

import struct
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import msgspec
from cobs import cobs

from dmi_harness.bench.errors import BenchError
from dmi_harness.bench.ports import Arrival
from dmi_harness.etcs.display import Display, changed_fields
from dmi_harness.etcs.inputs import Input
from dmi_harness.etcs.messages import Message
from dmi_harness.etcs.track import BaliseGroup
from dmi_harness.etcs.train import AtoReport, Cab, Odometry, Outputs, Reset, TrainDataChange
from hw_adapters.telegram import GroupAssembler, TelegramError, encode_group
from hw_adapters.transports import Frame, Medium

from .base import Codec, Link, Role, WireProtocol

VERSION = 1
MAX_FRAME_BYTES = 4096
FULL_DISPLAY_S = 1.0

# Version, source, sequence number, time stamp in ms.
_HEADER = struct.Struct(">BBHI")
_SOURCES: dict[tuple[Link, Role], int] = {
    ("dmi", "kernel"): 1,
    ("dmi", "peer"): 2,
    ("train", "kernel"): 3,
    ("train", "peer"): 4,
}
_CAN_ID_BASE = 0x100
_FD_LENGTHS = (8, 12, 16, 20, 24, 32, 48, 64)
_PLAIN = {
    kind.__struct_config__.tag: kind
    for kind in (Input, Display, Odometry, Cab, TrainDataChange, AtoReport, Reset, Outputs)
}


class _Datagram(NamedTuple):
    sequence: int
    stamp_ms: int
    body: bytes


class NativeProtocol(WireProtocol):
    name = "native"
    media = ("stream", "can", "can-fd")

    def can_ids(self, link: Link, role: Role) -> set[int]:
        return {_CAN_ID_BASE + _SOURCES[link, role]}

    def codec(self, link: Link, role: Role, medium: Medium) -> Codec:
        return NativeCodec(_SOURCES[link, role], _SOURCES[link, "peer" if role == "kernel" else "kernel"], medium)


class NativeCodec(Codec):
    def __init__(self, source: int, other: int, medium: Medium) -> None:
        self._source, self._other, self._medium = source, other, medium
        self._buffer = b""
        self._expected: int | None = None
        self._received: Display | None = None
        self._telegrams = GroupAssembler()
        self._sequence = 0
        self._has_sent = False
        self._relayed: _Datagram | None = None
        self._sent: Display | None = None
        self._full_at = float("-inf")
        self._falsified = False

    def decode(self, chunk: Frame, now: float) -> list[Arrival]:
        if chunk.can_id is not None and (chunk.can_id != _CAN_ID_BASE + self._other or chunk.extended):
            return [Arrival(now, (), chunk)]
        *frames, self._buffer = (self._buffer + chunk.data).split(b"\0")
        if len(self._buffer) > MAX_FRAME_BYTES:
            self._buffer = b""
            self.note_damage("a frame without an end")
        arrivals = []
        for frame in filter(None, frames):
            try:
                datagram = self._unseal(frame)
                arrivals.append(Arrival(now, self._read(datagram.body), datagram))
            except (ValueError, TypeError, RecursionError, cobs.DecodeError, msgspec.MsgspecError) as error:
                self.note_damage(str(error))
        return arrivals

    def _unseal(self, frame: bytes) -> _Datagram:
        data = cobs.decode(frame)
        if len(data) < _HEADER.size + 4 or zlib.crc32(data[:-4]) != int.from_bytes(data[-4:]):
            raise ValueError("a frame with a wrong CRC")
        version, source, sequence, stamp_ms = _HEADER.unpack_from(data)
        if (version, source) != (VERSION, self._other):
            raise ValueError(f"a frame of version {version} from source {source}, not {VERSION} from {self._other}")
        # A sender that has restarted counts from 0 again.
        if self._expected is not None and sequence not in (self._expected, 0):
            self._received = None
            self.note_damage(f"frame {sequence} in place of frame {self._expected}")
        self._expected = (sequence + 1) & 0xFFFF
        return _Datagram(sequence, stamp_ms, data[_HEADER.size : -4])

    def _read(self, body: bytes) -> tuple[Message, ...]:
        fields = msgspec.msgpack.decode(body, type=dict[str, Any])
        kind = fields.get("type")
        if kind == "telegram":
            bits, position = msgspec.convert([fields.get("bits"), fields.get("position_m")], tuple[bytes, float])
            group = self._telegrams.add(bits, position)
            return (group,) if group else ()
        if kind == "display_change":
            if self._received is None:
                return ()
            fields, kind = msgspec.to_builtins(self._received) | fields | {"type": "display"}, "display"
        if not isinstance(kind, str) or kind not in _PLAIN:
            return ()
        message: Message = msgspec.convert(fields, _PLAIN[kind])  # type: ignore[assignment]
        if isinstance(message, Display):
            self._received = message
        return (message,)

    def encode(self, message: Message, now: float) -> list[Frame]:
        # Between relayed frames, the time is that of the equipment whose frames they are.
        stamp_ms = self._relayed.stamp_ms if self._relayed else int(now * 1000) & 0xFFFFFFFF
        self._falsified |= self._relayed is not None and isinstance(message, Display)
        return [
            frame for body in self._bodies(message, now) for frame in self._seal(stamp_ms, msgspec.msgpack.encode(body))
        ]

    def _bodies(self, message: Message, now: float) -> list[Any]:
        if isinstance(message, BaliseGroup):
            try:
                return [
                    {"type": "telegram", "position_m": message.position_m, "bits": bits}
                    for bits in encode_group(message)
                ]
            except TelegramError as error:
                raise BenchError(f"balise group {message.id} does not fit into telegrams: {error}") from error
        if not isinstance(message, Display):
            return [message]
        last, self._sent = self._sent, message
        if last is None or self._relayed or now - self._full_at >= FULL_DISPLAY_S:
            self._full_at = now
            return [message]
        return [{"type": "display_change", **changed_fields(last, message)}]

    def relay(self, arrival: Arrival, messages: Sequence[Message], now: float) -> list[Frame]:
        if isinstance(arrival.frame, Frame):
            return [arrival.frame] if self._medium != "stream" else []
        datagram = arrival.frame
        assert isinstance(datagram, _Datagram)
        if self._relayed:
            # A gap in the sender's count is passed on; only the harness's own doing is repaired.
            self._sequence = (self._sequence + datagram.sequence - self._relayed.sequence - 1) & 0xFFFF
        elif not self._has_sent:
            self._sequence = datagram.sequence
        self._relayed = datagram
        unchanged = tuple(messages) == arrival.messages
        # After a false display, a mere change would leave the false fields standing.
        if unchanged and not (self._falsified and any(isinstance(message, Display) for message in messages)):
            return self._seal(datagram.stamp_ms, datagram.body)
        frames = [frame for message in messages for frame in self.encode(message, now)]
        self._falsified = self._falsified and not unchanged
        return frames

    def _seal(self, stamp_ms: int, body: bytes) -> list[Frame]:
        data = _HEADER.pack(VERSION, self._source, self._sequence, stamp_ms) + body
        self._sequence, self._has_sent = (self._sequence + 1) & 0xFFFF, True
        stream = cobs.encode(data + zlib.crc32(data).to_bytes(4)) + b"\0"
        if self._medium == "stream":
            return [Frame(stream)]
        fd = self._medium == "can-fd"
        size = 64 if fd else 8
        segments = [stream[start : start + size] for start in range(0, len(stream), size)]
        # Zeros end a frame, so they are also harmless as padding.
        segments[-1] = segments[-1].ljust(next(n for n in _FD_LENGTHS if n >= len(segments[-1])), b"\0")
        return [Frame(segment, _CAN_ID_BASE + self._source, fd=fd) for segment in segments]
