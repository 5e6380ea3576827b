"""Speed and memory in simulated time."""

import statistics
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from dmi_harness.campaign.selection import select_cases
from dmi_harness.evidence.results import read_results

from .commands import Cost, cost_of
from .figures import Figure

_STARTS = 9
_GROWTH = 10
# What counts as nearly flat, for ten times the work.
_MEMORY_GROWTH = 1.5
_LAPS = 5
# About a minute, in which most monitors have something to judge.
_LAP = """
  - trackside: {mode_profile: OS, starts_m: 0, length_m: 100}
  - wait: {brake: service}
  - driver: ack_os
  - wait: {mode: FS}
  - drive: {speed_kmh: 60}
  - trackside: {text: {duration_s: 3, plain: Lap, ack: true}}
  - driver: ack_plain_text
  - reach: {mode: PT}
  - reach: {mode: FS, speed_kmh: 25}"""
_LONG_CASE = """
id: laps
title: One eventful minute after the other
given: {mode: FS, speed_kmh: 25}
expect:
  - refused: ack_sh
steps:
  - inject: {insert: ack_sh}"""


class Run(NamedTuple):
    cost: Cost
    cases: int
    simulated_s: float
    # From the first case to the last verdict; the cost also has the start and the report.
    running_s: float

    def __str__(self) -> str:
        return f"{self.simulated_s:.0f} s simulated in {self.cost.seconds:.1f} s and {self.cost.megabytes:.0f} MB"


def _run(*arguments: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        cost = cost_of("run", *arguments, "--out", folder)
        results = read_results(Path(folder))
    return Run(cost, len(results.cases), sum(case.duration_s for case in results.cases), results.wall_s)


def _growth(what: str, small: Run, large: Run, factor: float) -> Iterator[Figure]:
    detail = f"{small}; {large}"
    yield Figure(
        f"Time at {factor:.1f} times {what}", large.cost.seconds / small.cost.seconds, "x", factor, None, detail
    )
    memory = large.cost.megabytes / small.cost.megabytes
    yield Figure(f"Memory at {factor:.1f} times {what}", memory, "x", _MEMORY_GROWTH)


def start_up() -> Iterator[Figure]:
    seconds = statistics.median(cost_of("--help").seconds for _ in range(_STARTS))
    yield Figure("--help", seconds, "s", at_most=0.3, detail=f"the median of {_STARTS} starts")


def campaign(paths: Sequence[Path] = ()) -> Iterator[Figure]:
    alone = _run(*paths, "--jobs", 1)
    speed, detail = alone.simulated_s / alone.running_s, f"with start-up and report, {alone}"
    yield Figure("Simulated time on one core", speed, "x real time", at_least=1000, detail=detail)
    whole = _run(*paths, "--jobs", 2)
    yield Figure("The campaign with --jobs 2", whole.cost.seconds, "s", at_most=60, detail=f"{whole.cases} cases")
    yield Figure("Its largest process", max(whole.cost.megabytes, alone.cost.megabytes), "MB", at_most=300)
    tenth = _run(*paths, "--jobs", 2, *(f"--case={case.id}" for case in select_cases(paths)[::_GROWTH]))
    yield from _growth("the cases", tenth, whole, whole.cases / tenth.cases)


def long_trace(laps: int = _LAPS) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        runs = []
        for count in (laps, laps * _GROWTH + 3):
            (path := Path(folder) / "laps.yaml").write_text(_LONG_CASE + _LAP * count, encoding="utf-8")
            runs.append(_run(path, "--jobs", 1))
    short, long = runs
    yield from _growth("the trace", short, long, long.simulated_s / short.simulated_s)
