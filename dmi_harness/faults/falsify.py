"""What each kind of fault does to a field of the display."""

from typing import Any

from dmi_harness.etcs.display import BLANK, SET_FIELDS
from dmi_harness.scenario.faults import Fault


def false_value(fault: Fault, field: str, true: Any) -> Any:
    """The value that the DMI gets. It equals `true` while the fault has nothing to act on.

    Only what is shown can be deleted or corrupted, and only what is not shown can be inserted.
    """
    blank = getattr(BLANK, field)
    if isinstance(true, tuple):
        members = _false_members(fault, true)
        return tuple(sorted(set(members))) if field in SET_FIELDS else members
    if fault.delete:
        return blank
    if blank is False and fault.value is None:
        return True if fault.insert else not true
    if fault.insert:
        return fault.value if true == blank else true
    if true is None:
        return None
    if fault.by is None:
        return fault.value
    return true + fault.by if field == "gradient_permille" else max(0, true + fault.by)


def _false_members(fault: Fault, true: tuple[Any, ...]) -> tuple[Any, ...]:
    named = tuple(fault.value) if isinstance(fault.value, tuple | list) else (fault.value,)
    if fault.delete:
        return () if fault.value is None else tuple(member for member in true if member not in named)
    if fault.insert:
        return (*(member for member in named if member not in true), *true)
    if fault.repeat:
        return (*true[:1], *true)
    if fault.resequence:
        return true[::-1]
    return named if true else true
