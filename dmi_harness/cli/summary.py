"""The closing summary of a run."""

from collections import Counter, defaultdict
from pathlib import Path

from dmi_harness.evidence.results import EXIT_OK, CaseResult, Results
from dmi_harness.fmea.catalogue import catalogue
from dmi_harness.oracle import Verdict

from .terminal import VERDICT_STYLES, counted, say

_MOST_GROUPS = 12


def tally(counts: Counter[Verdict]) -> str:
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])


def print_summary(results: Results, folder: Path, command: str) -> None:
    for verdict in (Verdict.SKIPPED, Verdict.ERROR, Verdict.INCONCLUSIVE, Verdict.CRASHED, Verdict.BREACHED):
        cases = [case for case in results.cases if case.verdict is verdict]
        if cases and verdict is Verdict.SKIPPED:
            _print_skipped(cases)
        elif cases:
            _print_failures(cases, folder, command)
    counts, bench = results.counts, results.bench
    if len(results.cases) < results.planned:
        say(f"Interrupted after {len(results.cases)} of {counted(results.planned, 'case')}.", "yellow")
    style = "green" if results.exit_code == EXIT_OK else "bold red"
    ran = f"{counted(len(results.cases), 'case')} on {bench.name} in {results.wall_s:.1f} s"
    say(f"{ran}: {tally(counts) or 'none judged'}", style)
    delays = [case.measurements["brake_delay_s"] for case in results.cases if "brake_delay_s" in case.measurements]
    if delays:
        spread = f"{min(delays):.2f} s" + (f" to {max(delays):.2f} s" if max(delays) - min(delays) >= 0.005 else "")
        allowance = bench.tolerances.ack_brake_allowance_s
        say(f"The 5 s brake came after {spread} in {counted(len(delays), 'case')} (allowance {allowance:g} s).")
    if counts[Verdict.RESIDUAL]:
        say("Residual: the kernel conforms but has no barrier; results.json names the mitigation outside it.")
    if counts[Verdict.SKIPPED] == len(results.cases):
        say("No case was judged, so this run proves nothing.", "yellow")
    if not bench.real_kernel:
        seeded = f" with the seeded defect {results.defect}" if results.defect else ""
        say(f"This was the reference kernel{seeded}: no evidence about a real one.")
    say(f"Results: {folder / 'results.json'}")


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
            say(f"  row       {row.id} {row.item} ({', '.join(filter(None, (row.severity, row.event)))})")
        for breach in first.breaches[:1]:
            barrier = breach.barrier
            say(f"  barrier   {f'{barrier} (SUBSET-026 {barrier.clauses})' if barrier else 'a claim of the scenario'}")
            say(f"  expected  {breach.expected}")
            say(f"  observed  {breach.observed}")
        if not first.breaches:
            say(f"  cause     {first.reason}")
        say(f"  trace     {folder / str(first.trace)}")
        say(f"  repeat    {command} --case {first.id}")
        if alike:
            names = ", ".join(case.id for case in alike[:3]) + (", ..." if len(alike) > 3 else "")
            say(f"  likewise  {counted(len(alike), 'more case')}: {names}")
        say()
    if len(groups) > _MOST_GROUPS:
        rest = sum(len(group) for group in list(groups.values())[_MOST_GROUPS:])
        say(f"... and {counted(rest, 'more case')} {cases[0].verdict}; see results.json.\n")
