"""Holds every watched change against its lawful causes, and every input against its gates."""

from collections import defaultdict

from dmi_harness.etcs.inputs import InputName
from dmi_harness.etcs.modes import Mode
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.trace.records import ToKernel

from .book import Book, Gate, barrier_at
from .findings import Finding
from .timeline import Change

_STOPPING = (Barrier.TRAIN_TRIP, Barrier.ODOMETER, Barrier.LINKING, Barrier.GROUP_CONSISTENCY, Barrier.RADIO_CONTACT)


def judge_causes(book: Book) -> None:
    by_effect: dict[str, list[Gate]] = defaultdict(list)
    by_input: dict[InputName, list[Gate]] = defaultdict(list)
    for gate in book.gates:
        by_effect[gate.effect].append(gate)
        by_input[gate.input].append(gate)
    for effect, (changes, barrier_of) in book.effects.items():
        for change in changes:
            _find_cause(book, effect, change, by_effect[effect], barrier_of(change))
    for given in book.facts.inputs:
        gates = [g for g in by_input[given.input.name] if g.value in (None, given.input.data.get(g.field or ""))]
        if gates:
            _note_refusal(book, given, gates)


def _find_cause(book: Book, effect: str, change: Change, gates: list[Gate], barrier: Barrier) -> None:
    facts = book.facts
    since = min(change.earliest, change.t - facts.lag) - (facts.answer - facts.lag)
    earlier = [(given, gate) for gate in gates for given in facts.deliveries(gate.input) if given.t <= change.t]
    earlier.sort(key=lambda pair: pair[0].t, reverse=True)
    for given, gate in earlier:
        matches = gate.field is None or given.input.data.get(gate.field) == change.new
        if given.t >= since and facts.came_within(given, gate.may) and matches:
            observed = f"{given.input} gave {effect} {facts.situation(change.t)}"
            book.findings.append(
                Finding("obeyed", barrier_at(gate.barrier, given.t), given.t, "", observed, given.input.name)
            )
            return
    if book.unprompted[effect].overlaps(since, change.t):
        return
    observed = f"{effect} {facts.situation(change.t)}"
    # An input that came where it was not allowed is the suspect, even if the kernel stored it for long.
    suspect = next(((given, gate) for given, gate in earlier[:1] if given.t not in gate.may), None)
    if suspect is None:
        book.breach(barrier, change.t, f"{effect} only for a cause that the SRS lists", observed)
        return
    given, gate = suspect
    expected = f"{gate.input} is ignored unless {gate.rule}"
    book.breach(
        barrier_at(gate.barrier, given.t),
        change.t,
        expected,
        f"{observed}, after {gate.input} {facts.situation(given.t)}",
    )


def _note_refusal(book: Book, given: ToKernel, gates: list[Gate]) -> None:
    facts = book.facts
    settled = given.t + facts.answer
    if settled > facts.end or any(facts.came_within(given, gate.may) for gate in gates):
        return
    changes = (change for gate in gates for change in book.effects[gate.effect][0])
    if reaction := _unexplained_reaction(book, given.t, settled):
        observed = f"{reaction} after {given.input} {facts.situation(given.t)}"
        book.findings.append(Finding("undecided", None, given.t, "no change at all", observed))
    elif not any(given.t <= change.t <= settled for change in changes):
        observed = f"{given.input} changed nothing {facts.situation(given.t)}"
        barrier = barrier_at(gates[0].barrier, given.t)
        book.findings.append(Finding("refused", barrier, given.t, "", observed, given.input.name))
        if any(gate.effect.startswith("mode ") for gate in gates):
            book.held(Barrier.MODE_CHANGE, given.t, observed)


def _unexplained_reaction(book: Book, start: float, end: float) -> str | None:
    """Stopping the train breaks no barrier, but it is not 'nothing changed' either."""
    facts = book.facts
    due = [f.t for f in book.findings if f.barrier in _STOPPING and f.outcome == "held"]
    for change in facts.mode.becomes(lambda mode: mode in (Mode.TR, Mode.SF, Mode.NP)):
        if start <= change.t <= end and change.t not in due:
            return f"the kernel went to {change.new}"
    braked = any(start <= rise.t <= end and facts.mode.at(end) is not Mode.SF for rise in book.unexplained_brakes())
    return "the kernel braked" if braked else None
