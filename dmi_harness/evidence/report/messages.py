"""The messages around the fault, as lines for a reader."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dmi_harness.evidence.results import Breach
from dmi_harness.files.compact import compact
from dmi_harness.scenario.conditions import describe
from dmi_harness.trace import records as r

_MOST_LINES = 48
_CONTEXT_S = 3.0
# These change all the time while the train moves. The timeline has the speeds.
_RESTLESS = frozenset(
    {"clock_s", "speed_kmh", "permitted_kmh", "intervention_kmh", "target_m", "next_speed_m", "indication_m"}
    | {"authority_m", "geographical_m", "time_to_indication_s", "enabled"}
)


class Line(NamedTuple):
    t: float
    way: str
    text: str
    # "fault", "breach", "note", "gap" for lines left out, or "".
    kind: str = ""


def around_the_fault(records: Sequence[r.Record], breaches: Sequence[Breach], faulted: set[str]) -> list[Line]:
    """The lines nearest to the first strike, the breaches and an abort. `faulted` names display fields."""
    hidden = _RESTLESS - faulted
    events = [record for record in records if _is_event(record, hidden)]
    strikes = [event.t for event in events if isinstance(event, r.FaultEvent) and event.event == "delivered"]
    anchors = [*strikes[:1], *(breach.at_s for breach in breaches), *(e.t for e in events if isinstance(e, r.Abort))]
    anchors = anchors or [records[-1].t]
    steps_at = next((e.t for e in events if isinstance(e, r.Phase) and e.name == "steps"), records[-1].t)
    since = steps_at if min(anchors) >= steps_at else min(anchors) - _CONTEXT_S
    nearest = sorted(
        (index for index, event in enumerate(events) if event.t >= since),
        # A false value that keeps changing must not crowd out what the kernel did about it.
        key=lambda index: (_only_restless(events[index], strikes), min(abs(events[index].t - t) for t in anchors)),
    )
    lines, chosen = [], sorted(nearest[:_MOST_LINES])
    for index, following in zip(chosen, [*chosen[1:], len(events)], strict=False):
        lines.append(_line(events[index], hidden))
        if following > index + 1:
            lines.append(Line(events[index].t, "", f"{following - index - 1} more in the trace", "gap"))
    lines += [Line(breach.at_s, "breach", f"expected {breach.expected}", "breach") for breach in breaches]
    # Breaches are stored to the millisecond, and belong after the messages of theirs.
    return sorted(lines, key=lambda line: round(line.t, 3))


def _is_event(record: r.Record, hidden: frozenset[str]) -> bool:
    if isinstance(record, r.Sent):
        return not hidden.issuperset(record.changes)
    return not isinstance(record, (r.Motion, r.Origin, r.Touch))


def _only_restless(record: r.Record, strikes: list[float]) -> bool:
    fields = record.changes if isinstance(record, r.Sent) else record.fields if isinstance(record, r.Falsified) else {}
    return bool(fields) and _RESTLESS.issuperset(fields) and record.t not in strikes[:1]


def _line(record: r.Record, hidden: frozenset[str]) -> Line:
    match record:
        case r.Sent():
            changes = {name: value for name, value in record.changes.items() if name not in hidden}
            return Line(record.t, "kernel → DMI", _fields(changes))
        case r.Falsified():
            return Line(record.t, "injector → DMI", _fields(record.fields) or "the true display again", "fault")
        case r.FromDmi():
            return Line(record.t, "DMI → injector", str(record.input))
        case r.ToKernel(source="fault"):
            return Line(record.t, "injector → kernel", f"{record.input}, false", "fault")
        case r.ToKernel():
            return Line(record.t, f"{'injector' if record.source == 'dmi' else 'harness'} → kernel", str(record.input))
        case r.ToTrain():
            return Line(record.t, "kernel → train", _fields(compact(record.outputs)) or "no brake")
        case r.FromTrain():
            fields = compact(record.message, tags=True)
            return Line(record.t, "train → kernel", f"{fields.pop('type')} {_fields(fields)}".rstrip())
        case r.FaultEvent():
            return Line(record.t, f"fault {record.event}", record.text, "fault")
        case r.Check():
            return Line(record.t, f"{record.by} checks", f"{record.question}: {'yes' if record.answer else 'no'}")
        case r.Stall():
            return Line(record.t, "harness", f"was held up for {record.seconds:.3f} s")
        case r.Abort():
            return Line(record.t, "abort", record.text, "breach")
        case r.Phase():
            return Line(record.t, "phase", record.name, "note")
        case r.Note():
            return Line(record.t, "step", record.text, "note")
    return Line(record.t, str(record.__struct_config__.tag), _fields(compact(record)))


def _fields(fields: dict[str, Any]) -> str:
    return describe(fields)[1:-1]
