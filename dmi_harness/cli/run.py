"""dmi-harness run"""

import shlex
import signal
from pathlib import Path
from typing import Annotated

import typer

from . import options


def run(
    paths: options.Paths = None,
    bench: options.Bench = "virtual",
    row: options.Rows = None,
    event: options.Events = None,
    case: options.Cases = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where the run goes. Default: runs/<time>.")] = None,
    jobs: options.Jobs = None,
    defect: options.Defect = None,
    attended: options.Attended = None,
) -> None:
    """Run scenarios on a bench and judge them.

    Exit 0: every barrier held. 1: a breach or a crash. 2: bad usage or a bad file.
    3: inconclusive, or the bench failed.
    """
    from dmi_harness.campaign.running import choose_jobs, make_run_folder, run_campaign
    from dmi_harness.campaign.selection import select_cases
    from hw_adapters.benches import BenchChoice

    from .operator import choose_operator
    from .progress import progress_bar
    from .summary import print_summary

    cases = select_cases(paths or (), row or (), event or (), case or ())
    operator = choose_operator(attended)
    wired = BenchChoice(bench, defect).build(operator)
    wired.check_ready()
    workers = choose_jobs(wired, jobs)
    folder = make_run_folder(out)
    # A CI server that cancels a job is treated like Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with progress_bar(len(cases), live=wired.file.self_contained or not operator) as advance:
        results = run_campaign(cases, wired, folder, workers, advance)

    repeat = ["dmi-harness", "run", *map(str, paths or ())]
    repeat += ["--bench", bench] if bench != "virtual" else []
    repeat += ["--defect", defect] if defect else []
    print_summary(results, folder, shlex.join(repeat))
    raise typer.Exit(results.exit_code)


COMMANDS = (run,)
