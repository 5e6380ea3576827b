"""A run: its folder, its cases, its results."""

import time
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, partial
from itertools import count
from pathlib import Path

from dmi_harness import __version__
from dmi_harness.evidence.results import FORMAT, CaseResult, Results, write_results
from dmi_harness.files.errors import InputError, Place
from dmi_harness.scenario.case import Case
from hw_adapters.benches import BenchChoice, WiredBench

from .execution import execute
from .workers import spread, usable_cores

# Cases in real time mostly wait, so a few can share a core without disturbing their timing.
_REAL_TIME_JOBS_PER_CORE = 3
_SIMULATED_BATCH = 16


def make_run_folder(wanted: Path | None) -> Path:
    """A run never overwrites an earlier one."""
    if wanted and ((wanted / "results.json").exists() or (wanted / "traces").exists()):
        raise InputError(Place(str(wanted)), "already holds a run", "Name another folder with --out, or remove it.")
    stamp = datetime.now().strftime("%Y%m%d-%H%M%S")
    for number in count(1):
        folder = wanted or Path("runs") / (stamp if number == 1 else f"{stamp}-{number}")
        try:
            (folder / "traces").mkdir(parents=True)
        except OSError as error:
            if wanted or not isinstance(error, FileExistsError):
                raise InputError(
                    Place(str(folder)), f"cannot be created: {error.strerror}", "Name another folder with --out."
                ) from None
        else:
            return folder
    raise AssertionError


def choose_jobs(bench: WiredBench, wanted: int | None) -> int:
    if bench.file.self_contained:
        return wanted or min(8, usable_cores() * (1 if bench.file.simulated else _REAL_TIME_JOBS_PER_CORE))
    if wanted not in (None, 1):
        raise InputError(Place(str(bench.loaded.path)), "real equipment runs one case at a time", "Leave --jobs out.")
    return 1


@cache
def built(choice: BenchChoice) -> WiredBench:
    """A worker's own copy of a bench."""
    return choice.build()


def _execute_on(choice: BenchChoice, folder: Path, case: Case) -> CaseResult:
    return execute(case, built(choice), folder)


def run_campaign(
    cases: Sequence[Case],
    bench: WiredBench,
    folder: Path,
    jobs: int = 1,
    on_result: Callable[[CaseResult], None] = lambda _: None,
) -> Results:
    """On Ctrl-C it returns what it has. Whatever happens, the finished cases are written."""
    results = Results(FORMAT, __version__, bench.settings, bench.defect, 0.0, len(cases), [])
    work = partial(execute, bench=bench, folder=folder)
    if jobs > 1:
        work = partial(_execute_on, BenchChoice(str(bench.loaded.path), bench.defect), folder)
    started = time.perf_counter()
    try:
        for result in spread(work, cases, jobs, _SIMULATED_BATCH if bench.file.simulated else 1):
            results.cases.append(result)
            on_result(result)
    except KeyboardInterrupt:
        pass
    finally:
        order = {case.id: index for index, case in enumerate(cases)}
        results.cases.sort(key=lambda result: order[result.id])
        results.wall_s = round(time.perf_counter() - started, 3)
        write_results(folder, results)
    return results
