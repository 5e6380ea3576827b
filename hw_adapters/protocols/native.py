"""The harness's own protocol, for both links and every medium. docs/protocols.md defines it."""

from collections.abc import Sequence
from typing import Any

import msgspec

from dmi_harness.bench.errors import BenchError
from dmi_harness.bench.ports import Arrival
from dmi_harness.etcs.display import Display, changed_fields
from dmi_harness.etcs.inputs import Input
from dmi_harness.etcs.messages import Message
from dmi_harness.etcs.radio import RadioFrame
from dmi_harness.etcs.track import BaliseGroup
from dmi_harness.etcs.train import AtoReport, Cab, Odometry, Outputs, Reset, TrainDataChange
from dmi_harness.reference.guard import Envelope, Guard
from hw_adapters.telegram import GroupAssembler, TelegramError, encode_group
from hw_adapters.transports import Frame, Medium

from .base import Codec, Link, Role, WireProtocol
from .datagrams import (
    CAN_ID_BASE,
    UNKNOWN_TIME,
    Datagram,
    age_s,
    framed,
    milliseconds,
    sealed,
    unsealed,
    with_bit_flipped,
)

MAX_FRAME_BYTES = 4096
FULL_DISPLAY_S = 1.0

LIFE_SIGN_S = 0.2

_SOURCES: dict[tuple[Link, Role], int] = {
    ("dmi", "kernel"): 1,
    ("dmi", "peer"): 2,
    ("train", "kernel"): 3,
    ("train", "peer"): 4,
}
_ANOTHER_SOURCE = 9
_LIFE_SIGN = msgspec.msgpack.encode({"type": "life_sign"})
_PLAIN = {
    kind.__struct_config__.tag: kind
    for kind in (Input, Display, Odometry, Cab, TrainDataChange, AtoReport, Reset, Outputs, RadioFrame)
}


class NativeProtocol(WireProtocol):
    name = "native"
    media = ("stream", "can", "can-fd")
    defended = True

    def can_ids(self, link: Link, role: Role) -> set[int]:
        return {CAN_ID_BASE + _SOURCES[link, role]}

    def codec(self, link: Link, role: Role, medium: Medium) -> Codec:
        return NativeCodec(_SOURCES[link, role], _SOURCES[link, "peer" if role == "kernel" else "kernel"], medium)


class NativeCodec(Codec):
    def __init__(self, source: int, other: int, medium: Medium) -> None:
        self._source, self._other, self._medium = source, other, medium
        self._buffer = b""
        self._expected: int | None = None
        self._received: Display | None = None
        self._telegrams = GroupAssembler(report_flaws=True)
        self._guard: Guard | None = None
        # The other end's clock less this one's, never too high since frames take time.
        self._offset_s: float | None = None
        self._sequence = 0
        self._sent_at: float | None = None
        self._relayed: Datagram | None = None
        self._sent: Display | None = None
        self._full_at = float("-inf")
        self._falsified = False

    def defend(self, guard: Guard) -> bool:
        self._guard = guard
        return True

    def decode(self, chunk: Frame, now: float) -> list[Arrival]:
        if chunk.can_id is not None and (chunk.can_id != CAN_ID_BASE + self._other or chunk.extended):
            return [Arrival(now, (), chunk)]
        *frames, self._buffer = (self._buffer + chunk.data).split(b"\0")
        if len(self._buffer) > MAX_FRAME_BYTES:
            self._buffer = b""
            self.note_damage("a frame without an end")
        arrivals = []
        for frame in filter(None, frames):
            try:
                if datagram := self._admitted(frame, now):
                    arrivals.append(Arrival(now, self._read(datagram.body), datagram))
            except (ValueError, TypeError, RecursionError, msgspec.MsgspecError) as error:
                self.note_damage(str(error))
        return arrivals

    def _admitted(self, frame: bytes, now: float) -> Datagram | None:
        guard = self._guard
        try:
            datagram, is_intact = unsealed(frame)
        except ValueError:
            if guard:
                guard.refuse(None, now)
            raise
        is_peers = datagram.source == self._other
        if guard:
            is_adrift = guard.heard_at is None or guard.is_lost(now)
            if not guard.admits(Envelope(is_intact, is_peers, datagram.sequence, age_s(datagram, now)), now):
                if is_adrift and is_intact and is_peers:
                    self._learn_time(datagram, now)
                return None
        elif not (is_intact and is_peers):
            raise ValueError(
                f"a frame from source {datagram.source}, not {self._other}" if is_intact else "a frame with a wrong CRC"
            )
        if self._expected not in (None, datagram.sequence):
            self._received = None
            # A sender that has restarted counts from 0 again.
            if datagram.sequence and not guard:
                self.note_damage(f"frame {datagram.sequence} in place of frame {self._expected}")
        self._expected = (datagram.sequence + 1) & 0xFFFF
        self._learn_time(datagram, now)
        return datagram

    def _learn_time(self, datagram: Datagram, now: float) -> None:
        if self._offset_s is None:
            # The other end has refused every display so far.
            self._full_at = float("-inf")
        self._offset_s = datagram.sender_ms / 1000 - now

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
        self._falsified |= self._relayed is not None and isinstance(message, Display)
        bodies = map(msgspec.msgpack.encode, self._bodies(message, now))
        return [frame for body in bodies for frame in self._seal(self._next(body, now), now)]

    def tick(self, now: float) -> list[Frame]:
        """A DMI has nothing cyclic to say but that it lives. Once its frames are relayed, only it may say so."""
        is_due = self._sent_at is None or now - self._sent_at >= LIFE_SIGN_S - 1e-6
        if self._source != _SOURCES["dmi", "peer"] or self._relayed or not is_due:
            return []
        return self._seal(self._next(_LIFE_SIGN, now), now)

    def _next(self, body: bytes, now: float) -> Datagram:
        # Between relayed frames, the times are those of the equipment whose frames they are.
        if self._relayed:
            return self._relayed._replace(sequence=self._sequence, body=body)
        theirs = UNKNOWN_TIME if self._offset_s is None else milliseconds(now + self._offset_s)
        return Datagram(self._source, self._sequence, milliseconds(now), theirs, body)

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
        assert isinstance(datagram, Datagram)
        if self._relayed:
            # A gap in the sender's count is passed on; only the harness's own doing is repaired.
            self._sequence = (self._sequence + datagram.sequence - self._relayed.sequence - 1) & 0xFFFF
        elif self._sent_at is None:
            self._sequence = datagram.sequence
        self._relayed = datagram
        unchanged = tuple(messages) == arrival.messages
        # After a false display, a mere change would leave the false fields standing.
        if unchanged and not (self._falsified and any(isinstance(message, Display) for message in messages)):
            return self._seal(self._next(datagram.body, now), now)
        frames = [frame for message in messages for frame in self.encode(message, now)]
        self._falsified = self._falsified and not unchanged
        return frames

    def _seal(self, datagram: Datagram, now: float) -> list[Frame]:
        self._sequence, self._sent_at = (self._sequence + 1) & 0xFFFF, now
        return self._framed(sealed(datagram))

    def _framed(self, data: bytes) -> list[Frame]:
        return framed(data, self._medium, CAN_ID_BASE + self._source)

    def tampered(self, frames: Sequence[Frame]) -> list[Frame]:
        return self._framed(with_bit_flipped(frames))

    def forged(self, message: Message, as_peer: bool, now: float) -> list[Frame]:
        datagram = self._next(msgspec.msgpack.encode(message), now)
        return self._framed(sealed(datagram, key=0) if as_peer else sealed(datagram._replace(source=_ANOTHER_SOURCE)))
