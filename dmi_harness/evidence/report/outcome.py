"""What a run comes to: its headline, its findings, and how each barrier fared."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from dmi_harness.evidence.results import ALARMS, PASSING, UNDECIDED, CaseResult, Results
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle import Verdict

from .glossary import VERDICTS
from .text import counted


class Headline(NamedTuple):
    # "limited": nothing failed, but the kernel was not a real one, or cases were skipped.
    tone: Literal["failed", "open", "limited", "held"]
    title: str
    text: str


@dataclass(frozen=True)
class Finding:
    """Cases that ended badly in the same way. One fault of a kernel fails many."""

    cases: Sequence[CaseResult]

    @property
    def first(self) -> CaseResult:
        return self.cases[0]

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(row for case in self.cases for row in case.rows))


class BarrierResult(NamedTuple):
    barrier: Barrier
    held: int
    breached: int


def headline(results: Results, is_intact: bool) -> Headline:
    cases, counts, judged = results.cases, results.counts, results.judged
    alarms = [case for case in cases if case.verdict in ALARMS]
    undecided, unreached = sum(counts[verdict] for verdict in UNDECIDED), results.planned - len(cases)
    left_out = [(undecided, "undecided"), (counts[Verdict.SKIPPED], "skipped"), (unreached, "never run")]
    rest = ", ".join(f"{number} {word}" for number, word in left_out if number > 0)
    rest = f" Not judged: {rest}." if rest else ""
    of_judged = f"{counted(judged, 'judged case')}"
    if alarms:
        known = sum(case.deviation is not None for case in alarms)
        title = "Barriers failed" if counts[Verdict.BREACHED] else "The device crashed"
        deviations = f" Known deviations: {known} of them." if known else ""
        return Headline("failed", title, f"{len(alarms)} of {of_judged} failed.{deviations}{rest}")
    if not is_intact:
        return Headline(
            "open", "The evidence is damaged", "Files are missing or changed, so no verdict can be trusted."
        )
    if not judged:
        return Headline("open", "Nothing was proved", f"No case was judged.{rest}")
    if unreached > 0 or results.problems:
        return Headline("open", "The run is incomplete", f"No barrier failed in {of_judged}.{rest}")
    if undecided:
        return Headline("open", "Not decided", f"No barrier failed in {of_judged}.{rest}")
    residual = counts[Verdict.RESIDUAL]
    hazards = f" In {residual} of them the kernel has no barrier, and the hazard remains." if residual else ""
    text = f"No barrier failed in {of_judged}.{hazards}{rest}"
    if not any(case.barriers for case in cases):
        return Headline("limited", "No barrier was put to the test", text)
    if not results.bench.real_kernel:
        return Headline("limited", "The reference kernel's barriers held" + (", where tested" if rest else ""), text)
    if rest:
        return Headline("limited", "The barriers held, where tested", text)
    return Headline("held", "The tested barriers held", text)


def findings(cases: Sequence[CaseResult]) -> list[Finding]:
    """Worst verdict first, then what is new before what is known, then the largest."""
    groups = defaultdict(list)
    for case in cases:
        if case.verdict in ALARMS | UNDECIDED:
            barrier, cause = (
                (case.breaches[0].barrier, case.breaches[0].expected) if case.breaches else (None, case.reason)
            )
            groups[case.verdict, case.deviation, barrier, re.sub(r"[\d.]+", "", cause)].append(case)
    order = list(VERDICTS)
    return sorted(
        map(Finding, groups.values()),
        key=lambda one: (order.index(one.first.verdict), one.first.deviation is not None, -len(one.cases)),
    )


def barrier_results(cases: Sequence[CaseResult]) -> list[BarrierResult]:
    """A barrier counts as held only in a case that passed as a whole."""
    held = [barrier for case in cases if case.verdict in PASSING for barrier in case.barriers]
    breached = [barrier for case in cases for barrier in {breach.barrier for breach in case.breaches}]
    results = [BarrierResult(barrier, held.count(barrier), breached.count(barrier)) for barrier in Barrier]
    return sorted(results, key=lambda result: (not result.breached, not result.held))
