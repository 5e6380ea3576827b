"""The native protocol's envelope: header, safety code and framing. docs/protocols.md defines it."""

import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

from cobs import cobs

from hw_adapters.transports import Frame, Medium

VERSION = 2
# Where the CRC starts from. A sender that is no part of the safety layer does not know it.
KEY = 0x45544353
UNKNOWN_TIME = 0xFFFFFFFF
CAN_ID_BASE = 0x100
# Version, source, sequence number, the sender's time, and its reckoning of the receiver's time.
_HEADER = struct.Struct(">BBHII")
_CODE_BYTES = 4
_FD_LENGTHS = (8, 12, 16, 20, 24, 32, 48, 64)


class Datagram(NamedTuple):
    source: int
    sequence: int
    sender_ms: int
    receiver_ms: int
    body: bytes


def milliseconds(seconds: float) -> int:
    return round(seconds * 1000) % UNKNOWN_TIME


def age_s(datagram: Datagram, now: float) -> float | None:
    if datagram.receiver_ms == UNKNOWN_TIME:
        return None
    half = UNKNOWN_TIME // 2
    return ((milliseconds(now) - datagram.receiver_ms + half) % UNKNOWN_TIME - half) / 1000


def sealed(datagram: Datagram, key: int = KEY) -> bytes:
    data = _HEADER.pack(VERSION, *datagram[:4]) + datagram.body
    return data + zlib.crc32(data, key).to_bytes(_CODE_BYTES)


def unsealed(stuffed: bytes) -> tuple[Datagram, bool]:
    """With whether its safety code is right. Raises ValueError for what is no datagram at all."""
    try:
        data = cobs.decode(stuffed)
    except cobs.DecodeError as error:
        raise ValueError(str(error)) from None
    if len(data) < _HEADER.size + _CODE_BYTES:
        raise ValueError("a frame with a wrong CRC")
    version, source, sequence, sender_ms, receiver_ms = _HEADER.unpack_from(data)
    is_intact = zlib.crc32(data[:-_CODE_BYTES], KEY) == int.from_bytes(data[-_CODE_BYTES:])
    if version != VERSION:
        raise ValueError(f"a frame of version {version}, not {VERSION}" if is_intact else "a frame with a wrong CRC")
    return Datagram(source, sequence, sender_ms, receiver_ms, data[_HEADER.size : -_CODE_BYTES]), is_intact


def framed(data: bytes, medium: Medium, can_id: int) -> list[Frame]:
    stream = cobs.encode(data) + b"\0"
    if medium == "stream":
        return [Frame(stream)]
    fd = medium == "can-fd"
    size = 64 if fd else 8
    segments = [stream[start : start + size] for start in range(0, len(stream), size)]
    # Zeros end a frame, so they are also harmless as padding.
    segments[-1] = segments[-1].ljust(next(n for n in _FD_LENGTHS if n >= len(segments[-1])), b"\0")
    return [Frame(segment, can_id, fd=fd) for segment in segments]


def with_bit_flipped(frames: Sequence[Frame]) -> bytes:
    """The last bit of the sender's time: a receiver that skips the safety code finds nothing else wrong."""
    data = bytearray(cobs.decode(b"".join(frame.data for frame in frames).split(b"\0")[0]))
    data[7] ^= 1
    return bytes(data)
