"""The syntax of a protocol description."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from dmi_harness.etcs.inputs import InputName
from dmi_harness.files.schema import Schema, SchemaBuilder

from .vocabulary import SENDERS, STATES, Kind

FORMAT = 1
MAX_PAYLOAD_BYTES = 4095

Byte = Annotated[int, Meta(ge=0, le=255)]
ByteOrder = Literal["big", "little"]
Natural = Annotated[int, Meta(ge=0)]
Seconds = Annotated[float, Meta(ge=0.001, le=60)]
Size = Annotated[int, Meta(ge=1, le=MAX_PAYLOAD_BYTES)]
PartName = Literal["sync", "length", "id", "counter", "constant", "spare", "payload", "crc"]


class Meaning(Struct, frozen=True):
    """What some bits stand for. `codes` and `flags` are tables, or the names of tables."""

    field: str | None = None
    button: tuple[InputName, ...] = ()
    valid: str | None = None
    constant: Natural | None = None
    codes: str | dict[str, int] | None = None
    flags: str | dict[str, int] | None = None
    member: str | None = None
    none: int | None = None
    encoding: Literal["latin-1", "ascii", "utf-8"] = "latin-1"
    padding: Byte | None = None

    def __post_init__(self) -> None:
        if sum(given is not None for given in (self.field, self.button or None, self.valid, self.constant)) > 1:
            raise ValueError("these bits have two meanings", "Give one of: field, button, valid, constant.")
        ways = [key for key in ("codes", "flags", "member") if getattr(self, key) is not None]
        if len(ways) > 1:
            raise ValueError(f"'{ways[0]}' and '{ways[1]}' exclude each other", "Remove one.")
        if self.field is None and (ways or self.none is not None):
            raise ValueError(f"'{ways[0] if ways else 'none'}' belongs to a field", "Add 'field'.")


class Field(Meaning, frozen=True):
    """Bits of a payload. With no position they follow the field before; with no meaning they are spare."""

    byte: Annotated[int, Meta(ge=0, le=MAX_PAYLOAD_BYTES)] | None = None
    bit: Annotated[int, Meta(ge=0, le=7)] | None = None
    bits: Annotated[int, Meta(ge=1, le=64)] | None = None
    bytes: Size | Literal["rest"] | None = None
    length_bytes: Annotated[int, Meta(ge=1, le=2)] | None = None
    count_bytes: Annotated[int, Meta(ge=1, le=2)] | None = None
    byte_order: ByteOrder | None = None
    signed: bool = False
    scale: Annotated[float, Meta(gt=0)] = 1.0
    offset: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if sum(width is not None for width in (self.bits, self.bytes, self.length_bytes)) > 1:
            raise ValueError("this field has two widths", "Give one of: bits, bytes, length_bytes.")
        if self.bit is not None and self.byte is None:
            raise ValueError("'bit' counts within a byte", "Add 'byte'.")


class MessageSpec(Struct, frozen=True):
    """One message. On CAN its name is that of a frame in the DBC file, unless `frame` names that."""

    carries: tuple[Kind, ...] = ()
    input: tuple[InputName, ...] = ()
    id: Natural | None = None
    size: Annotated[int, Meta(ge=0, le=MAX_PAYLOAD_BYTES)] | None = None
    fields: tuple[Field, ...] = ()
    frame: str | None = None
    signals: dict[str, str | Meaning] = {}
    segmented: bool = False
    data_id: tuple[Byte, ...] = ()
    cycle_s: Seconds | None = None
    on_change: bool = False
    closes: bool = False
    hold_s: Seconds | None = None

    def __post_init__(self) -> None:
        kinds = self.kinds
        if not kinds:
            raise ValueError("this message carries nothing", f"Add 'carries', with one of: {', '.join(SENDERS)}.")
        is_state = all(kind in STATES for kind in kinds)
        if len(kinds) > 1 and not (is_state and len({SENDERS[kind] for kind in kinds}) == 1):
            raise ValueError(f"one message cannot carry {' and '.join(kinds)}", "Only odometry, cab and ato can share.")
        if not is_state and (self.on_change or self.closes):
            raise ValueError(f"{kinds[0]} is not a state", "Remove 'on_change' and 'closes'.")
        if self.hold_s and (kinds != ("input",) or self.input):
            raise ValueError("only buttons are held", "Remove 'hold_s', or give the message buttons.")
        if self.cycle_s and not (is_state or self.hold_s):
            remedy = "Remove 'cycle_s'; or, for buttons, say with 'hold_s' how long a press lasts."
            raise ValueError(f"each repetition would count as a new {kinds[0]}", remedy)

    @property
    def kinds(self) -> tuple[Kind, ...]:
        named: tuple[Kind, ...] = (*self.carries, "input") if self.input else self.carries
        return tuple(dict.fromkeys(named))


class CrcParameters(Struct, frozen=True):
    """A CRC that has no name."""

    width: Annotated[int, Meta(ge=1, le=64)]
    poly: Natural
    init: Natural = 0
    reflect_in: bool = False
    reflect_out: bool = False
    xor_out: Natural = 0

    def __post_init__(self) -> None:
        if max(self.poly, self.init, self.xor_out) >> self.width:
            raise ValueError(f"a parameter is wider than {self.width} bits", "Leave out the polynomial's top bit.")


class Part(Struct, frozen=True):
    """Some whole bytes of a frame."""

    part: PartName
    bytes: Annotated[int, Meta(ge=1, le=64)] | None = None
    byte_order: ByteOrder | None = None
    value: tuple[Byte, ...] = ()
    covers: tuple[PartName, ...] = ()
    algorithm: str | CrcParameters | None = None
    first: Natural | None = None
    last: Natural | None = None
    per: Literal["direction", "id"] | None = None

    def __post_init__(self) -> None:
        allowed = _KEYS_OF_PART[self.part]
        for key in self.__struct_fields__[1:]:
            if getattr(self, key) not in (None, ()) and key not in allowed:
                raise ValueError(f"'{key}' means nothing for the {self.part}", "Remove it.")
        for key in ("value", "algorithm"):
            if key in allowed and not getattr(self, key):
                raise ValueError(f"the {self.part} needs '{key}'", "Add it.")


_KEYS_OF_PART: dict[PartName, tuple[str, ...]] = {
    "sync": ("value",),
    "length": ("bytes", "byte_order", "covers"),
    "id": ("bytes", "byte_order"),
    "counter": ("bytes", "byte_order", "first", "last", "per"),
    "constant": ("value",),
    "spare": ("bytes",),
    "payload": (),
    "crc": ("byte_order", "covers", "algorithm"),
}


class Escapes(Struct, frozen=True):
    """Stuffing in the manner of HDLC: a special byte is sent as `escape`, then itself XOR `xor`."""

    end: Byte
    escape: Byte
    xor: Byte
    start: Byte | None = None

    def __post_init__(self) -> None:
        special = {self.end, self.escape, self.end if self.start is None else self.start}
        if self.escape in (self.start, self.end) or any(byte ^ self.xor in special for byte in special):
            raise ValueError("an escaped byte would be a special byte again", "Check 'escape' and 'xor'.")


class SerialSpec(Struct, frozen=True):
    """Frames in a stream of bytes: a serial line, or TCP."""

    frame: tuple[Part, ...]
    stuffing: Literal["slip", "hdlc", "cobs"] | Escapes | None = None
    byte_order: ByteOrder = "big"
    max_payload: Size = 1024


class CounterSignal(Struct, frozen=True):
    """`signal` may hold the wildcard *."""

    signal: str
    first: Natural | None = None
    last: Natural | None = None


class CrcSignal(Struct, frozen=True):
    """`signal` may hold the wildcard *."""

    signal: str
    algorithm: str | CrcParameters


class SegmentsSpec(Struct, frozen=True):
    """What segmented messages have in common."""

    frame: tuple[Part, ...] = (Part("payload"),)
    byte_order: ByteOrder = "big"
    padding: Byte = 0xCC


class CanSpec(Struct, frozen=True):
    """Frames on a CAN or CAN FD bus."""

    dbc: str
    counter: CounterSignal | None = None
    crc: CrcSignal | None = None
    segments: SegmentsSpec = SegmentsSpec()


class Description(Struct, frozen=True):
    """A protocol between an ETCS kernel and its DMI, its train, or both."""

    protocol: Annotated[str, Meta(min_length=1, max_length=80)]
    messages: dict[str, MessageSpec]
    format: int = FORMAT
    title: str = ""
    serial: SerialSpec | None = None
    can: CanSpec | None = None
    tables: dict[str, dict[str, int]] = {}

    def __post_init__(self) -> None:
        if (self.serial is None) == (self.can is None):
            raise ValueError("a protocol runs on one kind of wire", "Give either 'serial' or 'can'.")


def protocol_schema() -> Schema:
    builder = SchemaBuilder()
    return builder.document(f"dmi-harness protocol, format {FORMAT}", builder.of(Description))
