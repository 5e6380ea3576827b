"""Lays out a payload from a list of fields."""

from .binder import Binder, Tables
from .cells import Run, Slot
from .forms import Scaling
from .layout import Layout
from .source import Source
from .syntax import ByteOrder, Field
from .vocabulary import field_types


def place_fields(layout: Layout, order: ByteOrder, tables: Tables) -> None:
    binder, cursor = Binder(layout, tables), _Cursor(layout)
    for index, field in enumerate(layout.spec.fields):
        source = layout.source / "fields" / index
        cell = cursor.place(field, field.byte_order or order, source)
        binder.bind(field, cell, Scaling(field.signed, field.scale, field.offset), source)
    binder.finish()
    if (size := layout.spec.size) is not None:
        if layout.runs or size < len(layout.blocks[0]):
            raise (layout.source / "size").error(f"the fields do not fit into {size} bytes", "Correct or remove it.")
        layout.blocks[0] = bytes(size)


class _Cursor:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._bit = 0
        self._order: ByteOrder | None = None
        self._at_end = False

    def place(self, field: Field, order: ByteOrder, source: Source) -> Slot | Run:
        layout = self._layout
        if self._at_end:
            raise source.error("the field before this one takes the rest of the message", "Make that one the last.")
        if field.byte is not None:
            if layout.runs:
                raise source.error("there are no fixed positions after a field of variable length", "Remove 'byte'.")
            # As in a DBC file, 'bit' is the top bit of a big-endian field and the lowest of a little-endian one.
            within = 0 if field.bit is None else 7 - field.bit if order == "big" else field.bit
            self._bit = field.byte * 8 + within
        elif self._bit % 8 and order != self._order:
            raise source.error("the byte order changes within a byte", "Give this field 'byte' and 'bit'.")
        self._order = order
        if field.count_bytes or field.length_bytes or field.bytes == "rest":
            return self._run(field, order, source)
        slot = Slot(self._bit, self._width(field, source), order, 2 * len(layout.runs))
        self._bit += slot.bits
        layout.blocks[-1] = layout.blocks[-1].ljust(slot.end, b"\0")
        return slot

    def _width(self, field: Field, source: Source) -> int:
        if bits := field.bytes * 8 if isinstance(field.bytes, int) else field.bits:
            return bits
        kind = field_types(self._layout.kinds).get((field.field or "").lower())
        is_unknown = field.field is not None and kind is None  # The binder has the better error for that.
        if field.button or field.valid or field.member or is_unknown or (kind and kind.base is bool):
            return 1
        raise source.error("this field has no width", "Add 'bits', 'bytes' or 'length_bytes'.")

    def _run(self, field: Field, order: ByteOrder, source: Source) -> Run:
        layout = self._layout
        self._at_end = field.bytes == "rest"
        if self._at_end and field.count_bytes:
            raise source.error("counted entries cannot each take the rest", "Give 'length_bytes' or a width.")
        item_bits = 0 if field.length_bytes or self._at_end else self._width(field, source)
        if self._bit % 8 or item_bits % 8 or self._bit < 8 * len(layout.blocks[-1]):
            remedy = "Put it after the fields before it, and fill up with spare bits such as {bits: 3}."
            raise source.error("a field of variable length takes whole bytes of its own", remedy)
        layout.blocks[-1] = layout.blocks[-1].ljust(self._bit // 8, b"\0")
        run = Run(2 * len(layout.runs) + 1, order, field.count_bytes or 0, field.length_bytes or 0, item_bits // 8)
        layout.runs.append(run)
        layout.blocks.append(b"")
        self._bit = 0
        return run
