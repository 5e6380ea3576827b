import pytest

from tests.evidence.runs import SCENARIOS
from tests.support import write


@pytest.fixture
def no_report(monkeypatch):
    """The report has its own tests, and would take most of the time of these."""
    monkeypatch.setattr("dmi_harness.evidence.report.write_report", lambda folder: None)


@pytest.fixture
def scenario_file(tmp_path):
    return write(tmp_path / "scenarios.yaml", SCENARIOS)
