"""A stream whose frames end with a byte that stuffing keeps out of them."""

import re

from cobs import cobs

from hw_adapters.transports import Frame

from .carrier import Counting, OnDamage, Packet
from .envelope import Envelope
from .errors import Damaged
from .syntax import Escapes


class Escaping:
    """`stand_ins` has, for each special byte, the one that follows the escape in its place."""

    def __init__(self, start: int, end: int, escape: int, stand_ins: dict[int, int], xor: int | None = None) -> None:
        self.start, self.end, self._escape = bytes([start]), bytes([end]), bytes([escape])
        self._escaped = {bytes([byte]): bytes([escape, stand_in]) for byte, stand_in in stand_ins.items()}
        self._special = re.compile(b"|".join(map(re.escape, self._escaped)))
        # A sender in the manner of HDLC may escape any byte, such as those of flow control.
        pairs = stand_ins if xor is None else {byte: byte ^ xor for byte in range(256)}
        self._originals = {bytes([stand_in]): bytes([byte]) for byte, stand_in in pairs.items()}

    def stuff(self, frame: bytes) -> bytes:
        return self._special.sub(lambda match: self._escaped[match[0]], frame)

    def unstuff(self, data: bytes) -> bytes:
        first, *others = data.split(self._escape)
        try:
            return first + b"".join([self._originals[other[:1]] + other[1:] for other in others])
        except KeyError:
            raise Damaged("a frame with a wrong escape sequence") from None


class Cobs:
    start, end = b"", b"\0"

    def stuff(self, frame: bytes) -> bytes:
        return bytes(cobs.encode(frame))

    def unstuff(self, data: bytes) -> bytes:
        try:
            return bytes(cobs.decode(data))
        except cobs.DecodeError:
            raise Damaged("a frame that is not valid COBS") from None


def stuffing_for(spec: str | Escapes) -> Escaping | Cobs:
    if spec == "cobs":
        return Cobs()
    if spec == "slip":
        return Escaping(0xC0, 0xC0, 0xDB, {0xC0: 0xDC, 0xDB: 0xDD})
    given = spec if isinstance(spec, Escapes) else Escapes(end=0x7E, escape=0x7D, xor=0x20)
    start = given.end if given.start is None else given.start
    stand_ins = {byte: byte ^ given.xor for byte in (start, given.end, given.escape)}
    return Escaping(start, given.end, given.escape, stand_ins, given.xor)


class StuffedStream:
    def __init__(self, envelope: Envelope, stuffing: Escaping | Cobs) -> None:
        self._envelope, self._stuffing = envelope, stuffing
        self._has_own_start = stuffing.start not in (b"", stuffing.end)
        self._limit = 2 * (envelope.max_payload + envelope.overhead) + 2
        self._buffer = b""

    def counting(self, key: int) -> Counting | None:
        return self._envelope.counting(key)

    def seal(self, key: int, payload: bytes, counter: int | None, like: Packet | None) -> list[Frame]:
        return self._framed(self._envelope.seal(key, payload, counter, like.sealed if like else None))

    def tampered(self, packet: Packet) -> list[Frame]:
        return self._framed(self._envelope.tampered(packet.sealed))

    def _framed(self, sealed: bytes) -> list[Frame]:
        stuffing = self._stuffing
        return [Frame(stuffing.start + stuffing.stuff(sealed) + stuffing.end)]

    def receive(self, chunk: Frame, on_damage: OnDamage) -> list[Packet | Frame]:
        end = self._stuffing.end
        *pieces, rest = (self._buffer + chunk.data).split(end)
        found: list[Packet | Frame] = []
        # Delimiters before a frame belong to it, and go with it if it is deleted.
        lead = b""
        for piece in pieces:
            between, body = self._cut(piece)
            if not body:
                lead += piece + end
                continue
            if between:
                found.append(Frame(lead + between))
                lead = b""
            found.append(self._open(Frame(lead + body + end), body[self._has_own_start :], on_damage))
            lead = b""
        between, self._buffer = self._cut(rest)
        if len(self._buffer) > self._limit:
            on_damage("a frame without an end")
            between, self._buffer = rest, b""
        return [*found, Frame(lead + between)] if lead or between else found

    def _cut(self, piece: bytes) -> tuple[bytes, bytes]:
        """The bytes between frames, and the frame."""
        if not self._has_own_start:
            return b"", piece
        at = piece.rfind(self._stuffing.start)
        return (piece, b"") if at < 0 else (piece[:at], piece[at:])

    def _open(self, frame: Frame, body: bytes, on_damage: OnDamage) -> Packet | Frame:
        try:
            sealed = self._stuffing.unstuff(body)
            return Packet(*self._envelope.open(sealed), (frame,), sealed)
        except Damaged as error:
            on_damage(str(error))
            return frame
