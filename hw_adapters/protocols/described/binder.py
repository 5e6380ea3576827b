"""Gives the cells of a message their meanings, and refuses meanings that cannot work."""

from typing import Any

from dmi_harness.etcs.inputs import ACKS, INPUT_FIELDS, InputName
from dmi_harness.files.errors import suggest

from .bindings import Counted, Flags, Holder, Many, OneOf, Single
from .cells import Run, Slot
from .forms import Codes, Form, Number, Scaling, Text
from .layout import Layout
from .source import Source
from .syntax import Meaning
from .vocabulary import PRESSED, FieldType, field_types

Tables = dict[str, tuple[dict[str, int], Source]]


class Binder:
    def __init__(self, layout: Layout, tables: Tables) -> None:
        self._layout, self._tables = layout, tables
        self._types = field_types(layout.kinds)
        self._taken: list[tuple[Slot, Source]] = []
        self._valid: list[tuple[str, Slot, Source]] = []
        if layout.spec.input:
            self._add_inputs(layout.spec.input, layout.source / "input")

    def reserve(self, slot: Slot, source: Source) -> None:
        for other, its_source in self._taken:
            if other.piece == slot.piece and other.footprint & slot.footprint:
                raise source.error(f"these bits overlap those of line {its_source.place.line}", "Check the positions.")
        self._taken.append((slot, source))

    def bind(self, meaning: Meaning, cell: Slot | Run, scaling: Scaling, source: Source) -> None:
        if isinstance(cell, Slot):
            self.reserve(cell, source)
        if meaning.field is not None:
            self._bind_field(meaning, self._field(meaning.field, source), cell, scaling, source)
        elif meaning.button:
            name = self._field(PRESSED, source)
            leader = self._add_inputs(meaning.button, source)
            self._hold(name, Flags(self._slot(cell, source), {leader: 0}))
        elif meaning.valid is not None:
            self._valid.append((self._field(meaning.valid, source), self._slot(cell, source), source))
        elif meaning.constant is not None:
            slot = self._slot(cell, source)
            if slot.piece:
                raise source.error("a constant cannot follow a field of variable length", "Move it up.")
            self._layout.constants.append((slot, _raw(meaning.constant, slot.bits, False, source)))

    def finish(self) -> None:
        layout = self._layout
        for name, slot, source in self._valid:
            binding = layout.bindings.get(name)
            if not isinstance(binding, Single):
                raise source.error(f"this message has no single value '{name}'", "Map that field here, too.")
            binding.valid = slot
        if "input" in layout.kinds:
            self._check_inputs()
        if "telegram" in layout.kinds and "user_bits" not in layout.bindings:
            raise layout.source.error("this telegram has no bits", "Add the field user_bits.")

    def _check_inputs(self) -> None:
        layout = self._layout
        if not layout.inputs:
            raise layout.source.error("this message names no input", "Add 'input', buttons, or the field 'input'.")
        if layout.spec.input and PRESSED in layout.bindings:
            raise layout.source.error("this message names its input twice", "Remove either 'input' or the buttons.")
        for name in layout.inputs:
            missing = [field for field in INPUT_FIELDS.get(name, {}) if field not in layout.bindings]
            # Train data that a protocol leaves out are those of the bench's own train.
            if missing and name is not InputName.TRAIN_DATA:
                raise layout.source.error(f"{name} needs its data in the same message", f"Add the field {missing[0]}.")

    def _field(self, name: str, source: Source) -> str:
        if name.lower() not in self._types:
            kinds = " and ".join(self._layout.kinds)
            raise source.error(f"{kinds} has no field '{name}'", suggest(name, self._types))
        return name.lower()

    @staticmethod
    def _slot(cell: Slot | Run, source: Source) -> Slot:
        if not isinstance(cell, Slot):
            raise source.error("this needs a fixed width", "Give 'bits' or 'bytes', with no count or length.")
        return cell

    def _bind_field(self, meaning: Meaning, name: str, cell: Slot | Run, scaling: Scaling, source: Source) -> None:
        kind, counted = self._types[name], isinstance(cell, Run) and cell.count_bytes
        if meaning.flags is not None or meaning.member is not None:
            self._hold(name, self._flags(meaning, name, self._slot(cell, source), source))
            return
        if counted and not kind.many:
            raise source.error(f"{name} is a single value", "Remove 'count_bytes'.")
        form = self._form(meaning, name, cell, scaling, source)
        if isinstance(cell, Run) and counted:
            self._hold(name, Counted(cell, form))
        elif kind.many:
            has_none = form.none is not None if isinstance(form, Codes) else isinstance(form, Text)
            is_always_filled = name == PRESSED and not self._layout.spec.hold_s
            if not (has_none or meaning.none is not None or is_always_filled):
                raise source.error(f"{name} may be empty", "Give the raw value for that as 'none'.")
            self._hold(name, OneOf(Single(cell, form)))
        elif name in self._layout.bindings:
            raise source.error(f"{name} is in this message twice", "Keep one of them.")
        else:
            self._layout.bindings[name] = Single(cell, form)

    def _hold(self, name: str, holder: Holder) -> None:
        many = self._layout.bindings.setdefault(name, Many())
        assert isinstance(many, Many)
        many.add(holder)

    def _flags(self, meaning: Meaning, name: str, slot: Slot, source: Source) -> Flags:
        if not self._types[name].is_set:
            raise source.error(f"{name} is not a set", "Use 'codes', or a plain number.")
        table = {meaning.member: 0} if meaning.member is not None else meaning.flags
        assert table is not None
        bits = self._table(table, name, source / "flags")
        for member, bit in bits.items():
            if not 0 <= bit < slot.bits:
                raise source.error(f"{member} is bit {bit} of a field of {slot.bits} bits", "Count bits from 0.")
        # One bit may enable several buttons.
        return Flags(slot, bits if name == "enabled" else self._distinct(bits, name, source))

    def _form(self, meaning: Meaning, name: str, cell: Slot | Run, scaling: Scaling, source: Source) -> Form:
        kind = self._types[name]
        bits = cell.bits if isinstance(cell, Slot) else cell.item_bytes * 8
        if kind.base in (str, bytes) and meaning.codes is None:
            if isinstance(cell, Slot) and not cell.whole_bytes:
                raise source.error(f"{name} must lie in whole bytes", "Check its position and width.")
            padding = meaning.padding if meaning.padding is not None else 0 if kind.base is str else 0xFF
            return Text(meaning.encoding if kind.base is str else None, bits // 8 or None, cell.order, padding)
        if not 0 < bits <= 64:
            raise source.error(f"{name} needs a width of 1 to 64 bits", "Give 'bits' or 'bytes'.")
        none = None if meaning.none is None else _raw(meaning.none, bits, scaling.signed, source)
        if meaning.codes is None and not kind.choices:
            _check_scaling(scaling, name, source)
            return Number(bits, scaling, kind.base is int, none)
        if meaning.codes is None and kind.base is not bool:
            raise source.error(f"{name} needs a table", f"Add 'codes', such as {{{kind.choices[0]}: 1}}.")
        table = {"false": 0, "true": 1} if meaning.codes is None else meaning.codes
        listed = self._table(table, name, source / "codes")
        codes = {value: _raw(code, bits, scaling.signed, source) for value, code in listed.items()}
        if none in codes.values():
            raise source.error(f"{meaning.none} is both a code and 'none'", "Change one of them.")
        return Codes(self._distinct(codes, name, source), bits, none)

    def _table(self, table: str | dict[str, int], name: str, source: Source) -> dict[Any, int]:
        if isinstance(table, str):
            if table.lower() not in self._tables:
                raise source.error(f"there is no table '{table}'", suggest(table, self._tables))
            table, source = self._tables[table.lower()]
        if not table:
            raise source.error("this table is empty", "Give it at least one entry.")
        return {_value(text, name, self._types[name], source / text): number for text, number in table.items()}

    def _distinct(self, table: dict[Any, int], name: str, source: Source) -> dict[Any, int]:
        """Inputs that share a number are one on the wire; other values must differ."""
        groups: dict[int, list[Any]] = {}
        for value, number in table.items():
            groups.setdefault(number, []).append(value)
        for number, group in groups.items():
            if name == PRESSED:
                self._add_inputs(tuple(group), source)
            elif len(group) > 1:
                raise source.error(f"{group[0]} and {group[1]} are both {number}", "Keep the one that it means.")
        return {group[0]: number for number, group in groups.items()}

    def _add_inputs(self, group: tuple[InputName, ...], source: Source) -> InputName:
        for name in group:
            if len(group) > 1 and name not in ACKS:
                raise source.error(f"{name} is not an acknowledgement", "Only those can be the same on the wire.")
            if name in self._layout.inputs:
                raise source.error(f"{name} is in this message twice", "Keep one of them.")
            self._layout.inputs[name] = group
        return group[0]


def _check_scaling(scaling: Scaling, name: str, source: Source) -> None:
    """Within these bounds no arithmetic on a value of 64 bits can overflow."""
    for key, number in (("scale", scaling.scale), ("offset", scaling.offset)):
        if number and not 1e-15 <= abs(number) <= 1e15:
            raise source.error(f"the {key} of {name} is too large or too small", "Keep it between 1e-15 and 1e15.")


def _raw(number: int, bits: int, signed: bool, source: Source) -> int:
    if not (-(1 << bits - 1) if signed else 0) <= number < 1 << bits:
        raise source.error(f"{number} does not fit into {bits} bits", "Check the number and the width.")
    return number % (1 << bits)


def _value(text: str, name: str, kind: FieldType, source: Source) -> Any:
    """The value of the vocabulary that a table's key spells."""
    if kind.base is str:
        return text
    if kind.base is int and text.isdecimal() and len(text) <= 20:
        return int(text)
    for choice in kind.choices:
        if str(choice).casefold() == text.casefold():
            return choice
    remedy = suggest(text, map(str, kind.choices)) if kind.choices else "Remove the table, or use whole numbers."
    raise source.error(f"{name} cannot be '{text}'", remedy)
