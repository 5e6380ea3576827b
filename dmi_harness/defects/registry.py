"""The list of seeded defects."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from dmi_harness.files.errors import InputError, suggest
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.reference.kernel.part import Part

_P = TypeVar("_P", bound=type[Part])


@dataclass(frozen=True)
class Defect:
    name: str
    # The monitor that ought to see it. None: it only has to keep every case from passing.
    barrier: Barrier | None
    summary: str
    parts: tuple[type[Part], ...]


DEFECTS: dict[str, Defect] = {}


def defect(name: str, barrier: Barrier | None, also: tuple[type[Part], ...] = ()) -> Callable[[_P], _P]:
    """Registers a subclass of a kernel part; its docstring says what is wrong. `also` are further parts."""

    def register(part: _P) -> _P:
        DEFECTS[name] = Defect(name, barrier, " ".join((part.__doc__ or "").split()), (part, *also))
        return part

    return register


def replacements_for(name: str | None) -> dict[type[Part], type[Part]]:
    if name is None:
        return {}
    if name.lower() not in DEFECTS:
        raise InputError(None, f"there is no seeded defect '{name}'", suggest(name, DEFECTS))
    # The sound part is the ancestor that derives directly from Part.
    return {part.__mro__[part.__mro__.index(Part) - 1]: part for part in DEFECTS[name.lower()].parts}
