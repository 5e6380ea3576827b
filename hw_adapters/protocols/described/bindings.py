"""Ties a field of the vocabulary to the cells that hold it in one message."""

from dataclasses import dataclass, field
from typing import Any

from .cells import Pieces, Run, Slot
from .errors import Misfit
from .forms import Codes, Form


@dataclass
class Single:
    """A field with one value. `valid` is a bit that is clear while it has none."""

    cell: Slot | Run
    form: Form
    valid: Slot | None = None

    @property
    def domain(self) -> frozenset[Any] | None:
        """The values that it can take, where they are listed."""
        return frozenset(self.form.codes) if isinstance(self.form, Codes) else None

    def read(self, pieces: Pieces) -> Any:
        if self.valid and not self.valid.get(pieces[self.valid.piece]):
            return None
        cell, piece = self.cell, pieces[self.cell.piece]
        return self.form.read(cell.get(piece) if isinstance(cell, Slot) else cell.get(piece)[0])

    def write(self, pieces: Pieces, value: Any) -> None:
        cell = self.cell
        raw: Any = self.form.write(value)
        pieces[cell.piece] = cell.put(pieces[cell.piece], raw) if isinstance(cell, Slot) else cell.pack([raw])
        if self.valid:
            pieces[self.valid.piece] = self.valid.put(pieces[self.valid.piece], value is not None)


class Flags:
    """One bit for each member of a set."""

    def __init__(self, slot: Slot, bits: dict[Any, int]) -> None:
        self._slot = slot
        self._masks = {member: 1 << bit for member, bit in bits.items()}
        self._known = sum(set(self._masks.values()))
        self.domain: frozenset[Any] | None = frozenset(bits)

    def read(self, pieces: Pieces) -> list[Any]:
        raw = self._slot.get(pieces[self._slot.piece])
        return [member for member, mask in self._masks.items() if raw & mask] if raw else []

    def take(self, pieces: Pieces, members: list[Any]) -> list[Any]:
        """Writes the members that it has room for, and returns the others."""
        slot = self._slot
        raw = slot.get(pieces[slot.piece]) & ~self._known
        for member in members:
            raw |= self._masks.get(member, 0)
        pieces[slot.piece] = slot.put(pieces[slot.piece], raw)
        return [member for member in members if member not in self._masks]


class OneOf:
    """Room for one member."""

    def __init__(self, single: Single) -> None:
        self.single, self.domain = single, single.domain

    def read(self, pieces: Pieces) -> list[Any]:
        return [] if (member := self.single.read(pieces)) is None else [member]

    def take(self, pieces: Pieces, members: list[Any]) -> list[Any]:
        for index, member in enumerate(members):
            if self.domain is None or member in self.domain:
                self.single.write(pieces, member)
                return members[:index] + members[index + 1 :]
        self.single.write(pieces, None)
        return members


class Counted:
    """A count, and that many members."""

    def __init__(self, run: Run, form: Form) -> None:
        self._run, self._form = run, form
        self.domain = Single(run, form).domain

    def read(self, pieces: Pieces) -> list[Any]:
        members = map(self._form.read, self._run.get(pieces[self._run.piece]))
        return [member for member in members if member is not None]

    def take(self, pieces: Pieces, members: list[Any]) -> list[Any]:
        taken = [member for member in members if self.domain is None or member in self.domain]
        pieces[self._run.piece] = self._run.pack([self._form.write(member) for member in taken])
        return [member for member in members if member not in taken]


Holder = Flags | OneOf | Counted


@dataclass
class Many:
    """A set or a list. Members that none of its holders knows are not carried."""

    holders: list[Holder] = field(default_factory=list)
    domain: frozenset[Any] | None = frozenset()

    def add(self, holder: Holder) -> None:
        self.holders.append(holder)
        self.domain = None if self.domain is None or holder.domain is None else self.domain | holder.domain

    def read(self, pieces: Pieces) -> tuple[Any, ...]:
        return tuple(member for holder in self.holders for member in holder.read(pieces))

    def write(self, pieces: Pieces, value: Any) -> None:
        members = left = [member for member in value if self.domain is None or member in self.domain]
        for holder in self.holders:
            left = holder.take(pieces, left)
        if left:
            raise Misfit(f"it has room for only {len(members) - len(left)} of them")


Binding = Single | Many
