"""The native protocol's envelope: header, safety code and framing. docs/protocols.md defines it."""

import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

from cobs import cobs

from hw_adapters.transports import Frame, Medium
from hw_adapters.transports.base import padded

VERSION = 2
# Where the CRC starts from. A sender that is no part of the safety layer does not know it.
KEY = 0x45544353
UNKNOWN_TIME = 0xFFFFFFFF
CAN_ID_BASE = 0x100
# Of a COBS-encoded datagram, without the zero that ends it.
MAX_FRAME_BYTES = 4096
_TIME_MODULUS = 1 << 32
# Version, source, sequence number, the sender's time, and its reckoning of the receiver's time.
_HEADER = struct.Struct(">BBHII")
_CODE_BYTES = 4


class Datagram(NamedTuple):
    source: int
    sequence: int
    sender_ms: int
    receiver_ms: int
    body: bytes


def milliseconds(seconds: float) -> int:
    """The one value that means "unknown" is avoided by a millisecond, towards the past."""
    return min(round(seconds * 1000) % _TIME_MODULUS, UNKNOWN_TIME - 1)


def later(datagram: Datagram, by_s: float) -> Datagram:
    """With the times that its sender would have given it that much later."""
    theirs = datagram.receiver_ms
    return datagram._replace(
        sender_ms=milliseconds(datagram.sender_ms / 1000 + by_s),
        receiver_ms=theirs if theirs == UNKNOWN_TIME else milliseconds(theirs / 1000 + by_s),
    )


def age_s(datagram: Datagram, now: float) -> float | None:
    if datagram.receiver_ms == UNKNOWN_TIME:
        return None
    half = _TIME_MODULUS // 2
    return ((milliseconds(now) - datagram.receiver_ms + half) % _TIME_MODULUS - half) / 1000


def sealed(datagram: Datagram, key: int = KEY) -> bytes:
    data = _HEADER.pack(VERSION, *datagram[:4]) + datagram.body
    return data + zlib.crc32(data, key).to_bytes(_CODE_BYTES)


def unsealed(stuffed: bytes) -> tuple[Datagram, bool]:
    """With whether its safety code is right. Raises ValueError for what is no datagram at all."""
    if len(stuffed) > MAX_FRAME_BYTES:
        raise ValueError(f"a frame of more than {MAX_FRAME_BYTES} bytes")
    try:
        data = cobs.decode(stuffed)
    except cobs.DecodeError:
        raise ValueError("a frame that is not valid COBS") from None
    if len(data) < _HEADER.size + _CODE_BYTES:
        raise ValueError(f"a frame of {len(data)} bytes, which is too short")
    version, source, sequence, sender_ms, receiver_ms = _HEADER.unpack_from(data)
    is_intact = zlib.crc32(data[:-_CODE_BYTES], KEY) == int.from_bytes(data[-_CODE_BYTES:])
    if version != VERSION:
        # The CRC of another version is no guide: version 1 has no key.
        raise ValueError(f"a frame that is damaged, or of version {version} and not {VERSION}")
    return Datagram(source, sequence, sender_ms, receiver_ms, data[_HEADER.size : -_CODE_BYTES]), is_intact


def fits(body: bytes) -> bool:
    """Whatever its bytes are."""
    return bool(cobs.max_encoded_length(_HEADER.size + len(body) + _CODE_BYTES) <= MAX_FRAME_BYTES)


def framed(data: bytes, medium: Medium, can_id: int) -> list[Frame]:
    stream = cobs.encode(data) + b"\0"
    if medium == "stream":
        return [Frame(stream)]
    fd = medium == "can-fd"
    size = 64 if fd else 8
    segments = [stream[start : start + size] for start in range(0, len(stream), size)]
    # Zeros end a frame, so they are also harmless as padding.
    segments[-1] = padded(segments[-1], 0)
    return [Frame(segment, can_id, fd=fd) for segment in segments]


def with_bit_flipped(frames: Sequence[Frame]) -> list[bytes]:
    """In each datagram the last bit of the sender's time: one who skips the safety code finds nothing else wrong."""
    datagrams = map(cobs.decode, filter(None, b"".join(frame.data for frame in frames).split(b"\0")))
    return [data[:7] + bytes([data[7] ^ 1]) + data[8:] for data in datagrams]
