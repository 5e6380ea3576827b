"""From hazardous event to FMEA row to case to verdict, and what was left out on the way."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from dmi_harness.etcs.modes import Mode
from dmi_harness.evidence.results import JUDGED, UNDECIDED, CaseResult
from dmi_harness.fmea.barriers import DEFENCE_BARRIERS
from dmi_harness.fmea.catalogue import Row, catalogue
from dmi_harness.fmea.events import hazardous_events
from dmi_harness.oracle import Verdict
from dmi_harness.scenario.case import Case

from .glossary import DMI_LINK_ROWS, LEVEL_2_ROWS, NOT_ANALYSED, NOT_RATED, VERDICTS
from .text import counted

OUTSIDE = "Outside the catalogue"

Coverage = Literal["full", "partial", "none", "not analysed", "not testable"]
GapKind = Literal[
    "not reached", "undecided", "failed before the fault", "skipped", "not selected",
    "mode not tested", "barrier not tested", "cannot arise", "not analysed",
]  # fmt: skip


class Gap(NamedTuple):
    kind: GapKind
    reason: str
    # How many cases it concerns; 0 where the gap is that there are none.
    cases: int = 0

    def __str__(self) -> str:
        return self.kind + (f" ({counted(self.cases, 'case')})" if self.cases else "") + f": {self.reason}"


@dataclass(frozen=True)
class RowResult:
    row: Row
    cases: Sequence[CaseResult]
    # Selected, but the run ended before them.
    unreached: Sequence[Case]
    gaps: Sequence[Gap]

    @property
    def source(self) -> str:
        return _source(self.row)

    @property
    def severity(self) -> str:
        return self.row.severity or (NOT_RATED if self.row.is_testable else "")

    @cached_property
    def counts(self) -> dict[Verdict, int]:
        return tally(self.cases)

    @property
    def verdict(self) -> Verdict | None:
        """The worst of its cases."""
        return next(iter(self.counts), None)

    @cached_property
    def coverage(self) -> Coverage:
        if self.row.untestable:
            return "not testable"
        if _is_unanalysed(self.row):
            return "not analysed"
        if not any(map(covers, self.cases)):
            return "none"
        return "partial" if any(gap.kind != "cannot arise" for gap in self.gaps) else "full"

    @property
    def deviations(self) -> int:
        return sum(case.deviation is not None for case in self.cases)

    @property
    def scenarios(self) -> dict[str, list[CaseResult]]:
        by_title = defaultdict(list)
        for case in self.cases:
            by_title[case.title].append(case)
        return by_title


@dataclass(frozen=True)
class Event:
    source: str
    # None gathers the rows of a source that lead to no event.
    id: str | None
    rows: Sequence[RowResult]

    @property
    def title(self) -> str:
        return hazardous_events()[self.id].title if self.id else "Rows that lead to no MMI event"


def _source(row: Row) -> str:
    if row.not_analysed == "level 2 only":
        return LEVEL_2_ROWS
    return DMI_LINK_ROWS if row.link == "dmi" else row.source


def _is_unanalysed(row: Row) -> bool:
    return row.not_analysed in NOT_ANALYSED


def covers(case: CaseResult) -> bool:
    """A kernel can breach a barrier on the way to the starting state. That is a finding, but tests no row."""
    return bool(case.fault_modes) if case.verdict is Verdict.BREACHED else case.verdict in JUDGED


def tally(cases: Iterable[CaseResult]) -> dict[Verdict, int]:
    """Worst first."""
    counts = Counter(case.verdict for case in cases)
    return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def build_matrix(cases: Sequence[CaseResult], unreached: Sequence[Case], began_in: Mapping[str, Mode]) -> list[Event]:
    """Every row of the catalogue and every case is in it. `began_in` gives the starting mode by case id."""
    ran: dict[str, list[CaseResult]] = defaultdict(list)
    left: dict[str, list[Case]] = defaultdict(list)
    for result in cases:
        for name in dict.fromkeys(result.rows or ("no row",)):
            ran[name].append(result)
    for case in unreached:
        for name in dict.fromkeys(case.rows or ("no row",)):
            left[name].append(case)
    strangers = (name for name in (*ran, *left) if name not in catalogue())
    rows = catalogue() | {
        name: Row(name, "Cases that name no row of the catalogue", source=OUTSIDE) for name in strangers
    }
    by_source: dict[str, dict[str | None, list[RowResult]]] = defaultdict(lambda: defaultdict(list))
    for name, row in rows.items():
        gaps = list(_gaps(row, ran[name], left[name], began_in))
        by_source[_source(row)][row.event].append(RowResult(row, ran[name], left[name], gaps))
    return [
        Event(source, event, by_event[event])
        for source, by_event in by_source.items()
        for event in sorted(by_event, key=_event_order)
    ]


def _event_order(event: str | None) -> tuple[bool, str]:
    return event is None, re.sub(r"\d+", lambda number: number[0].zfill(4), event or "")


def _gaps(row: Row, cases: list[CaseResult], unreached: list[Case], began_in: Mapping[str, Mode]) -> Iterator[Gap]:
    if row.untestable:
        return
    if row.not_analysed and _is_unanalysed(row):
        yield Gap("not analysed", NOT_ANALYSED[row.not_analysed])
        return
    if unreached:
        yield Gap("not reached", "the run ended first", len(unreached))
    for verdict, number in tally(case for case in cases if case.verdict in UNDECIDED).items():
        yield Gap("undecided", f"the verdict is {verdict}", number)
    if early := sum(case.verdict is Verdict.BREACHED and not covers(case) for case in cases):
        yield Gap("failed before the fault", "a barrier failed, and the fault was never delivered", early)
    for reason, number in Counter(case.reason for case in cases if case.verdict is Verdict.SKIPPED).items():
        yield Gap("skipped", reason, number)
    selected = {case.failure for case in cases} | {case.failure for case in unreached}
    if missing := [failure for failure in row.failures if failure not in selected]:
        yield Gap("not selected", f"the run holds no case of {' or '.join(missing)}")
    if judged := [case for case in cases if covers(case)]:
        yield from _untested(row, judged, began_in)
    by_reason = defaultdict(list)
    for mode, reason in row.cannot_arise.items():
        by_reason[reason].append(mode)
    for reason, modes in by_reason.items():
        yield Gap("cannot arise", f"in {', '.join(modes)}: {reason}")


def _untested(row: Row, judged: list[CaseResult], began_in: Mapping[str, Mode]) -> Iterator[Gap]:
    tested = {mode for case in judged for mode in (*case.fault_modes, began_in.get(case.id))}
    if modes := [mode for mode in row.modes if mode not in tested and mode not in row.cannot_arise]:
        yield Gap("mode not tested", f"no judged case in {', '.join(modes)}")
    exercised = {barrier for case in judged for barrier in (*case.barriers, *(b.barrier for b in case.breaches))}
    # A row of the DMI link stands for both directions, and a barrier at one end says nothing of the other.
    at_dmi = [barrier for barrier in row.barriers if row.link == "dmi" and barrier not in DEFENCE_BARRIERS.values()]
    for barriers in ([barrier for barrier in row.barriers if barrier not in at_dmi], at_dmi):
        if barriers and not exercised.intersection(barriers):
            yield Gap("barrier not tested", f"no judged case put {' or '.join(barriers)} to the test")
