"""What changed from one run to another."""

from collections.abc import Iterator, Sequence
from statistics import fmean

import msgspec
from msgspec import Struct

from dmi_harness.oracle import Verdict

from .repeats import by_case, measured
from .results import ALARMS, EXIT_BREACH, EXIT_OK, EXIT_UNSURE, JUDGED, PASSING, CaseResult, Results

DRIFT_S = 0.1

_WORST_FIRST = (
    Verdict.CRASHED, Verdict.BREACHED, Verdict.ERROR, Verdict.INCONCLUSIVE,
    Verdict.SKIPPED, Verdict.RESIDUAL, Verdict.HELD,
)  # fmt: skip


class Change(Struct, frozen=True):
    case: str
    # None: the run does not have this case.
    old: Verdict | None
    new: Verdict | None
    reason: str = ""
    deviation: str | None = None


class Drift(Struct, frozen=True):
    case: str
    measurement: str
    old: float
    new: float


class Comparison(Struct):
    format: int = 1
    # What differs in the set-up, and may explain the rest.
    setup: list[str] = []
    new_breaches: list[Change] = []
    still_breached: list[Change] = []
    mended: list[Change] = []
    lost_coverage: list[Change] = []
    # Rows for which no case is judged any more.
    lost_rows: list[str] = []
    gained_coverage: list[Change] = []
    # From held to residual or back, and cases that are not judged in the new run and were not before.
    other_changes: list[Change] = []
    drift: list[Drift] = []
    judged_in_both: int = 0

    @property
    def exit_code(self) -> int:
        if any(not change.deviation for change in self.new_breaches):
            return EXIT_BREACH
        lost = self.lost_rows or any(not change.deviation for change in self.lost_coverage)
        return EXIT_UNSURE if lost or not self.judged_in_both else EXIT_OK


def compare_runs(old: Results, new: Results, drift_s: float = DRIFT_S) -> Comparison:
    """The repetitions of a case count as one: by their worst verdict, and their mean measurements."""
    comparison = Comparison(setup=list(_setup_changes(old, new)), lost_rows=sorted(_rows(old) - _rows(new)))
    earlier, later = by_case(old.cases), by_case(new.cases)
    for case in later | earlier:
        before, after = earlier.get(case, []), later.get(case, [])
        _classify(comparison, case, before, after)
        comparison.drift += _drift(case, before, after, drift_s)
    comparison.drift.sort(key=lambda drift: -abs(drift.new - drift.old))
    return comparison


def _classify(comparison: Comparison, case: str, before: Sequence[CaseResult], after: Sequence[CaseResult]) -> None:
    old, new = _worst(before), _worst(after)
    was, now = old.verdict if old else None, new.verdict if new else None
    change = Change(case, was, now, new.reason, new.deviation) if new else Change(case, was, now)
    was_judged, is_judged = was in JUDGED, now in JUDGED
    comparison.judged_in_both += was_judged and is_judged
    if now in ALARMS:
        is_new = not _failures(after) <= _failures(before)
        (comparison.new_breaches if is_new else comparison.still_breached).append(change)
    elif was_judged and not is_judged:
        # A breach that is no longer tested has not been mended.
        comparison.lost_coverage.append(change)
    elif was in ALARMS:
        comparison.mended.append(change)
    elif is_judged and not was_judged:
        comparison.gained_coverage.append(change)
    elif was is not now:
        comparison.other_changes.append(change)


def _worst(repetitions: Sequence[CaseResult]) -> CaseResult | None:
    def rank(result: CaseResult) -> tuple[bool, bool, int]:
        return result.verdict not in ALARMS, bool(result.deviation), _WORST_FIRST.index(result.verdict)

    failed = [result for result in repetitions if result.verdict not in PASSING]
    return min(failed or repetitions, key=rank, default=None)


def _failures(repetitions: Sequence[CaseResult]) -> set[object]:
    crashes: set[object] = {result.verdict for result in repetitions if result.verdict is Verdict.CRASHED}
    return crashes | {breach.barrier for result in repetitions for breach in result.breaches}


def _drift(case: str, before: Sequence[CaseResult], after: Sequence[CaseResult], drift_s: float) -> Iterator[Drift]:
    earlier = measured(before)
    for name, values in measured(after).items():
        if name.endswith("_s") and name in earlier:
            old, new = round(fmean(earlier[name]), 3), round(fmean(values), 3)
            if round(abs(new - old), 3) > drift_s:
                yield Drift(case, name, old, new)


def _rows(results: Results) -> set[str]:
    return {row for case in results.cases if case.verdict in JUDGED for row in case.rows}


def _setup_changes(old: Results, new: Results) -> Iterator[str]:
    def flat(results: Results) -> dict[str, object]:
        values: dict[str, object] = {"tool": f"{results.version} ({results.tool_sha256[:12]})"}
        values |= {"device": results.device, "defect": results.defect}
        for key, value in msgspec.to_builtins(results.bench).items():
            inner = value.items() if isinstance(value, dict) else ()
            values |= {f"{key}.{name}": item for name, item in inner} or {f"bench.{key}": value}
        return values

    before = flat(old)
    for name, value in flat(new).items():
        if value != before[name]:
            yield f"{name}: {_shown(before[name])} -> {_shown(value)}"


def _shown(value: object) -> str:
    if isinstance(value, tuple | list):
        value = ", ".join(map(str, value))
    return "none" if value in (None, "") else str(value)
