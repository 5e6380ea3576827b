"""The rules that the monitors derive from a trace.

One effect can have several lawful causes and one brake several reasons, each known to a different
monitor. So monitors first enter their rules here, and only then is anything held against the kernel.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from dmi_harness.etcs.inputs import InputName
from dmi_harness.fmea.barriers import Barrier

from .facts import Facts
from .findings import Finding
from .knowledge import Knowledge
from .spans import Spans
from .timeline import Change

BarrierAt = Barrier | Callable[[float], Barrier]
BrakeKind = Literal["any", "service", "emergency"]


@dataclass(frozen=True)
class Gate:
    """`input` may bring `effect` about, if it is sent within `may`."""

    barrier: BarrierAt
    input: InputName
    effect: str
    may: Spans
    rule: str
    # The field of the input whose value the effect must show.
    field: str | None = None
    # If the gate is for one value of that field only.
    value: object = None


@dataclass(frozen=True)
class Hold:
    """A brake that must come on for what happened at `due`, and stay on until `until`."""

    barrier: Barrier
    kind: BrakeKind
    reason: str
    due: float
    until: float
    release: str
    # The ack that must release it, if that is what ends the hold.
    ack: InputName | None = None
    measurements: dict[str, float] | None = None


class Book:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.known = Knowledge(facts)
        self.findings: list[Finding] = []
        self.effects: dict[str, tuple[list[Change], Callable[[Change], Barrier]]] = {}
        self.gates: list[Gate] = []
        self.unprompted: dict[str, Spans] = defaultdict(Spans)
        self.holds: list[Hold] = []
        # When a brake without a reason would be this barrier's failure, and what was expected.
        self.quiet: list[tuple[Barrier, Spans, str]] = []
        # When each reason for a brake may apply.
        self.brake_reasons: dict[str, Spans] = defaultdict(Spans)
        # Mode and level changes that call for an ack: the change, the ack, and when it came.
        self.to_acknowledge: list[tuple[Change, InputName, float]] = []

    def watch(self, effect: str, changes: list[Change], barrier: BarrierAt) -> None:
        """Each of these changes needs a cause: a gate, or a time at which it may come unprompted."""
        self.effects[effect] = (changes, lambda change: barrier_at(barrier, change.t))

    def gate(
        self,
        barrier: BarrierAt,
        name: InputName,
        effect: str,
        may: Spans,
        rule: str,
        field: str | None = None,
    ) -> None:
        self.gates.append(Gate(barrier, name, effect, may, rule, field))

    def allow(self, effect: str, spans: Spans) -> None:
        self.unprompted[effect] |= spans

    def other_reasons(self, *own: str) -> Spans:
        return Spans.union(spans for name, spans in self.brake_reasons.items() if name not in own)

    def unexplained_brakes(self) -> list[Change]:
        facts, reasons = self.facts, self.other_reasons()
        rises = facts.brake_rises
        return [rise for rise in rises if not reasons.overlaps(rise.earliest - facts.answer, rise.t + facts.lag)]

    def held(
        self, barrier: Barrier, t: float, observed: str, since: float | None = None, **measurements: float
    ) -> None:
        self.findings.append(Finding("held", barrier, t, observed=observed, measurements=measurements, since=since))

    def measure(self, barrier: Barrier, t: float, **measurements: float) -> None:
        """Keeps a figure, which proves nothing by itself."""
        self.findings.append(Finding("measured", barrier, t, measurements=measurements))

    def breach(self, barrier: Barrier, t: float, expected: str, observed: str, **measurements: float) -> None:
        self.findings.append(Finding("breach", barrier, t, expected, observed, measurements=measurements))

    def demand(self, barrier: Barrier, due: Spans, done: Spans, expected: str, observed: str) -> None:
        """In each span of `due` that is long enough to tell, `done` must come about in time."""
        facts = self.facts
        for start, end in due:
            if done.overlaps(start, start + facts.answer):
                self.held(barrier, done.first(start), expected)
            elif min(end, facts.end) >= start + facts.answer:
                self.breach(barrier, start, expected, f"{observed}; it was due {facts.situation(start)}")

    def forbid(self, barrier: Barrier, spans: Spans, expected: str, observed: str) -> None:
        """A state that a conforming kernel would have ended must not outlast its reaction time."""
        for start, _ in self.facts.overdue(spans):
            self.breach(barrier, start, expected, f"{observed} {self.facts.situation(start)}")


def barrier_at(barrier: BarrierAt, t: float) -> Barrier:
    return barrier if isinstance(barrier, Barrier) else barrier(t)
