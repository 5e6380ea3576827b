"""The closing summary of a run."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from dmi_harness.evidence import layout
from dmi_harness.evidence.hashes import run_digest
from dmi_harness.evidence.record import some_of
from dmi_harness.evidence.repeats import unsteady
from dmi_harness.evidence.results import EXIT_OK, CaseResult, Results
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.fmea.catalogue import catalogue
from dmi_harness.oracle import Verdict

from .terminal import VERDICT_STYLES, command_line, counted, say

_MOST_GROUPS = 12


def tally(counts: Counter[Verdict]) -> str:
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])


def print_summary(results: Results, folder: Path, command: str) -> None:
    """`command` repeats the run once a --case is added to it."""
    for verdict in (Verdict.SKIPPED, Verdict.ERROR, Verdict.INCONCLUSIVE, Verdict.CRASHED, Verdict.BREACHED):
        cases = [case for case in results.cases if case.verdict is verdict and not case.deviation]
        if cases and verdict is Verdict.SKIPPED:
            _print_skipped(cases)
        elif cases:
            _print_failures(cases, folder, command)
    _print_deviations(results)
    _print_repetitions(results)
    counts, bench = results.counts, results.bench
    if results.resumed:
        last = results.resumed[-1]
        torn = f"; run again for a damaged trace: {some_of(last.torn)}" if last.torn else ""
        say(f"Resumed with {counted(last.kept, 'case')} kept{torn}.")
    for problem in results.problems:
        say(f"PROBLEM {problem}", "bold red")
    if len(results.cases) < results.planned:
        say(f"Interrupted after {len(results.cases)} of {counted(results.planned, 'case')}.", "yellow")
    style = "green" if results.exit_code == EXIT_OK else "bold red"
    ran = f"{counted(len(results.cases), 'case')} on {bench.name} in {results.wall_s:.1f} s"
    known = sum(bool(case.deviation) for case in results.cases)
    say(
        f"{ran}: {tally(counts) or 'none judged'}" + (f" ({counted(known, 'known deviation')})" if known else ""), style
    )
    delays = [case.measurements["brake_delay_s"] for case in results.cases if "brake_delay_s" in case.measurements]
    if delays:
        spread = f"{min(delays):.2f} s" + (f" to {max(delays):.2f} s" if max(delays) - min(delays) >= 0.005 else "")
        allowance = bench.tolerances.ack_brake_allowance_s
        say(f"The 5 s brake came after {spread} in {counted(len(delays), 'case')} (allowance {allowance:g} s).")
    if counts[Verdict.RESIDUAL]:
        say("Residual: the kernel conforms but has no barrier; results.json names the mitigation outside it.")
    if not results.judged:
        say("No case was judged, so this run proves nothing.", "yellow")
    if not bench.real_kernel:
        seeded = f" with the seeded defect {results.defect}" if results.defect else ""
        say(f"This was the reference kernel{seeded}: no evidence about a real one.")
    elif not results.device:
        say("The device is not named: state its type and version with --device, or in the bench file.", "yellow")
    for label, name in (("Results", layout.RESULTS), ("Report", layout.REPORT)):
        if (folder / name).exists():
            say(f"{label}: {folder / name}")
    if digest := run_digest(folder):
        say(f"Digest: {digest}")
    if len(results.cases) < results.planned or results.problems:
        say(f"Go on with: {command_line(['dmi-harness', 'run', '--resume', folder])}")


def print_untested(results: Results, barriers: Iterable[Barrier]) -> None:
    tested = {barrier for case in results.cases for barrier in (*case.barriers, *(b.barrier for b in case.breaches))}
    if untested := [barrier for barrier in barriers if barrier not in tested]:
        say(f"Barriers that this run did not put to the test: {', '.join(untested)}.", "yellow")


def _print_capped(lines: Sequence[str], style: str | None) -> None:
    for line in lines[:_MOST_GROUPS]:
        say(line, style)
    if len(lines) > _MOST_GROUPS:
        say(f"... and {len(lines) - _MOST_GROUPS} more; see results.json.", style)
    if lines:
        say()


def _print_deviations(results: Results) -> None:
    known: dict[tuple[Verdict, str], list[str]] = defaultdict(list)
    for case in results.cases:
        if case.deviation:
            known[case.verdict, case.deviation].append(case.id)
    _print_capped([f"KNOWN {verdict} in {some_of(ids)}: {why}" for (verdict, why), ids in known.items()], "yellow")
    _print_capped([f"STALE {text}" for text in results.stale_deviations], "yellow")


def _print_repetitions(results: Results) -> None:
    _print_capped([f"UNSTEADY {case}: {tally(counts)}" for case, counts in unsteady(results.cases).items()], "yellow")
    # Times before distances and speeds, and the widest spread first.
    ordered = sorted(results.statistics, key=lambda s: (not s.measurement.endswith("_s"), s.min - s.max))
    figures = "{0.case} {0.measurement}: n {0.count}, min {0.min:g}, mean {0.mean:g}, max {0.max:g}, sd {0.stdev:g}"
    _print_capped([figures.format(statistic) for statistic in ordered], None)


def _print_skipped(cases: list[CaseResult]) -> None:
    reasons = Counter(case.reason for case in cases)
    for reason, number in reasons.most_common(_MOST_GROUPS):
        say(f"SKIPPED {counted(number, 'case')}: {reason}", VERDICT_STYLES["skipped"])
    if len(reasons) > _MOST_GROUPS:
        say(f"SKIPPED more, for {len(reasons) - _MOST_GROUPS} other reasons", VERDICT_STYLES["skipped"])
    say()


def _print_failures(cases: list[CaseResult], folder: Path, command: str) -> None:
    """One fault of a kernel fails many cases, so those with the same cause are shown once."""
    groups: dict[object, list[CaseResult]] = defaultdict(list)
    for case in cases:
        groups[(case.breaches[0].barrier, case.breaches[0].expected) if case.breaches else case.reason].append(case)
    for first, *alike in list(groups.values())[:_MOST_GROUPS]:
        say(f"{first.verdict.upper()} {first.id}: {first.title}", VERDICT_STYLES[first.verdict])
        for row in (catalogue()[name] for name in first.rows):
            say(
                f"  row       {row.id} {row.item} ({', '.join(filter(None, (row.severity, row.event))) or 'not rated'})"
            )
        for breach in first.breaches[:1]:
            barrier = breach.barrier
            say(f"  barrier   {f'{barrier} ({barrier.basis})' if barrier else 'a claim of the scenario'}")
            say(f"  expected  {breach.expected}")
            say(f"  observed  {breach.observed}")
        if not first.breaches:
            say(f"  cause     {first.reason}")
        say(f"  trace     {folder / str(first.trace)}")
        say(f"  repeat    {command} --case {first.case_id}")
        if alike:
            names = ", ".join(case.id for case in alike[:3]) + (", ..." if len(alike) > 3 else "")
            say(f"  likewise  {counted(len(alike), 'more case')}: {names}")
        say()
    if len(groups) > _MOST_GROUPS:
        rest = sum(len(group) for group in list(groups.values())[_MOST_GROUPS:])
        say(f"... and {counted(rest, 'more case')} {cases[0].verdict}; see results.json.\n")
