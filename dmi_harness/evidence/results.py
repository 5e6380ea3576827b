"""results.json, and the exit code that follows from it."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import msgspec
from msgspec import Struct

from dmi_harness.etcs.modes import Mode
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.fmea.catalogue import Failure
from dmi_harness.oracle import Verdict
from dmi_harness.settings import Settings

FORMAT = 1
EXIT_OK, EXIT_BREACH, EXIT_USAGE, EXIT_UNSURE = 0, 1, 2, 3


class Breach(Struct, frozen=True):
    # None: a claim of the scenario itself failed.
    barrier: Barrier | None
    at_s: float
    expected: str
    observed: str


class CaseResult(Struct, frozen=True):
    id: str
    title: str
    rows: tuple[str, ...]
    failure: Failure
    verdict: Verdict
    reason: str
    duration_s: float = 0.0
    measurements: dict[str, float] = {}
    # Relative to the run's folder. A skipped case has none.
    trace: str | None = None
    breaches: tuple[Breach, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    fault_modes: tuple[Mode, ...] = ()
    # For a residual hazard: what outside the kernel must carry it.
    mitigations: tuple[str, ...] = ()
    # Why this failure is a known deviation, which does not fail the run.
    deviation: str | None = None


class Results(Struct):
    format: int
    version: str
    bench: Settings
    defect: str | None
    wall_s: float
    # How many cases were selected; more than there are in `cases` if the run was interrupted.
    planned: int
    cases: list[CaseResult]
    # Who ran it, when (ISO 8601 with its offset), and on what.
    tester: str = ""
    started: str = ""
    device: str = ""

    @property
    def counts(self) -> Counter[Verdict]:
        return Counter(case.verdict for case in self.cases)

    @property
    def exit_code(self) -> int:
        code = exit_code(case.verdict for case in self.cases)
        return EXIT_UNSURE if code == EXIT_OK and len(self.cases) < self.planned else code


def exit_code(verdicts: Iterable[Verdict]) -> int:
    seen = set(verdicts)
    if seen & {Verdict.BREACHED, Verdict.CRASHED}:
        return EXIT_BREACH
    if seen & {Verdict.INCONCLUSIVE, Verdict.ERROR} or not seen - {Verdict.SKIPPED}:
        return EXIT_UNSURE
    return EXIT_OK


def write_results(folder: Path, results: Results) -> None:
    """Through a temporary file, so that a reader never finds half of it."""
    partial = folder / "results.json.part"
    partial.write_bytes(msgspec.json.format(msgspec.json.encode(results), indent=1) + b"\n")
    partial.replace(folder / "results.json")
