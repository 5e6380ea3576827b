"""The report of a stored run: report.html, its PDF, and the matrix as a table."""

from pathlib import Path


def write_report(folder: Path) -> None:
    """Writes report.html from the run's results.json and its traces."""
    import msgspec
    from markupsafe import Markup

    from dmi_harness.evidence.results import Results

    results = msgspec.json.decode((folder / "results.json").read_bytes(), type=Results)
    lines = (Markup("<tr><td>{}<td>{}<td>{}").format(case.id, case.verdict, case.reason) for case in results.cases)
    page = f"<!doctype html><meta charset=utf-8><title>Report</title><table>{''.join(lines)}</table>"
    (folder / "report.html").write_text(page, encoding="utf-8")
