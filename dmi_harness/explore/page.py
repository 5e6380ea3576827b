"""The report of an exploration: one HTML file that needs nothing else."""

from collections import Counter
from functools import cache
from pathlib import Path

from jinja2 import Environment, StrictUndefined, Template

from dmi_harness.evidence import layout
from dmi_harness.evidence.storage import write_whole

from . import wording
from .plot import svg_plot
from .results import Exploration


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))


def _by_mode(result: Exploration) -> dict[str, tuple[int, int, int]]:
    """For each mode: its states, the pairs in them, and the faults injected."""
    states, pairs, injected = Counter[str](), Counter[str](), Counter[str]()
    for state, faults in result.covered.pairs.items():
        mode = state.split()[0]
        states[mode] += 1
        pairs[mode] += len(faults)
        injected[mode] += sum(faults.values())
    return {mode: (states[mode], pairs[mode], injected[mode]) for mode in states}


def write_page(folder: Path, result: Exploration) -> None:
    scenarios = {
        found.scenario: (folder / found.scenario).read_text(encoding="utf-8")
        for found in result.findings
        if found.scenario
    }
    page = _template().render(
        result=result, wording=wording, plot=svg_plot, scenarios=scenarios, modes=_by_mode(result)
    )
    write_whole(folder / layout.REPORT, [page.encode()])
