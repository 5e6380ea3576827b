"""How soon `explore` finds the seeded defects that depend on history."""

import statistics
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from dmi_harness.campaign.workers import spread, usable_cores
from dmi_harness.defects import DEFECTS
from dmi_harness.explore.results import Exploration
from dmi_harness.explore.session import Explorer, Plan, make_exploration_folder
from hw_adapters.benches import BenchChoice

from .figures import Figure

_BUDGET_S = 120
_SEEDS = (1, 2, 3)


def _explore(task: tuple[str, int]) -> Exploration:
    """As `explore --first --jobs 1` does, measuring included."""
    defect, seed = task
    with tempfile.TemporaryDirectory() as name:
        plan = Plan(_BUDGET_S, seed=seed, first=True)
        return Explorer(BenchChoice(defect=defect).build(), make_exploration_folder(Path(name)), plan).run()


def history_defects(names: Sequence[str] = (), seeds: Sequence[int] = _SEEDS) -> Iterator[Figure]:
    """Only a confirmed breach of the defect's own barrier counts."""
    names = names or [name for name, defect in DEFECTS.items() if defect.needs_history]
    missed, seconds, steps = [], [], []
    for done in spread(_explore, [(name, seed) for name in names for seed in seeds], usable_cores()):
        assert done.defect
        if own := [f for f in done.findings if f.confirmed and f.barrier is DEFECTS[done.defect].barrier]:
            seconds.append(done.wall_s)
            steps.append(own[0].steps)
        else:
            missed.append(f"{done.defect} with the seed {done.seed}")
    detail = "; ".join([f"{len(names)} defects, each with {len(seeds)} seeds", *sorted(missed)])
    yield Figure("Searches that missed their defect", len(missed), at_most=0, detail=detail)
    if seconds:
        median = f"median {statistics.median(seconds):.0f} s"
        yield Figure("The longest search, with shrinking", max(seconds), "s", at_most=_BUDGET_S, detail=median)
        yield Figure("The longest finding", max(steps), "steps", at_most=12)
