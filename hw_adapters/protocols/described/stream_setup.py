"""Builds the messages and the carrier of a protocol on a stream."""

from collections.abc import Callable, Sequence

from .binder import Tables
from .carrier import Carrier
from .envelope import Envelope
from .layout import Layout
from .placement import place_fields
from .source import Source
from .stuffed import StuffedStream, stuffing_for
from .synced import SyncedStream
from .syntax import SerialSpec
from .vocabulary import Sender


def set_up_stream(
    spec: SerialSpec, layouts: Sequence[Layout], tables: Tables, source: Source
) -> Callable[[Sender], Carrier]:
    envelope = Envelope(spec.frame, spec.byte_order, spec.max_payload, source / "frame")
    if bool(spec.stuffing) == bool(envelope.sync):
        raise source.error("frames are found either by sync or by stuffing", "Give a sync part, or else 'stuffing'.")
    sizes: dict[Sender, dict[int, int | None]] = {}
    for layout in layouts:
        _check_keys(layout, envelope)
        layout.key = layout.spec.id or 0
        place_fields(layout, spec.byte_order, tables)
        if len(layout.blank) > envelope.max_payload:
            cause = f"the payload has {len(layout.blank)} bytes, and a frame takes {envelope.max_payload}"
            raise layout.source.error(cause, "Check the fields, the length part and 'max_payload'.")
        size = None if layout.runs else len(layout.blank)
        agreed = sizes.setdefault(layout.sender, {}).setdefault(layout.key, size)
        if envelope.sync and not envelope.has_length and (size is None or size != agreed):
            raise layout.source.error("nothing says where this message ends", "Add a length part to the frame.")
    if spec.stuffing:
        stuffing = stuffing_for(spec.stuffing)
        return lambda sender: StuffedStream(envelope, stuffing)
    return lambda sender: SyncedStream(envelope, sizes.get(sender, {}))


def _check_keys(layout: Layout, envelope: Envelope) -> None:
    spec, source = layout.spec, layout.source
    for key in ("frame", "signals", "segmented", "data_id"):
        if getattr(spec, key):
            raise (source / key).error(f"'{key}' belongs to a protocol on CAN", "Use 'id' and 'fields'.")
    if spec.id is None and envelope.id_bits:
        raise source.error("this message has no id", "Add 'id'.")
    if spec.id is not None and not envelope.id_bits:
        raise (source / "id").error("the frame has no place for an id", "Add {part: id} to it, or remove 'id'.")
    if spec.id and spec.id >> envelope.id_bits:
        raise (source / "id").error(f"{spec.id} does not fit into {envelope.id_bits} bits", "Widen the id part.")
