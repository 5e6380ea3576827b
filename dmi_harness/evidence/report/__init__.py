"""The report of a stored run: report.html, its PDF, and the matrix as a table."""

from pathlib import Path

from dmi_harness.evidence import layout
from dmi_harness.evidence.storage import write_whole


def write_report(folder: Path) -> None:
    """Writes report.html from the run's results.json and its traces."""
    # Here, so that the workers of a run do not load the templates' machinery.
    from .contents import gather
    from .page import render

    write_whole(folder / layout.REPORT, render(gather(folder)))
