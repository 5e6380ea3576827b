"""Exploring in the console, by clicks."""

import json

import pytest

from dmi_harness.files.shipped import SCENARIOS
from dmi_harness.gui.console import ConsoleWindow
from dmi_harness.gui.console.parts import OneLine
from hw_adapters.benches import BenchChoice


@pytest.fixture
def window(qtbot, tmp_path):
    scenarios = SCENARIOS / "acknowledgements" / "areas-missing.yaml"
    window = ConsoleWindow([scenarios], BenchChoice("virtual", "rectangle-too-high"), tmp_path)
    qtbot.addWidget(window)
    window.show()
    return window


def test_an_exploration_is_stopped_and_its_finding_is_played(window, qtbot, tmp_path):
    def until(condition):
        qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    panel, view, stage = window.exploring, window.exploration, window.stage
    window.tabs.setCurrentWidget(panel)
    panel.seconds.setValue(3600)
    panel.start.click()
    until(panel.findings.count)
    assert not panel.run.isEnabled()
    window.toolbar.stop.click()
    until(lambda: not window.worker.busy)

    (folder,) = tmp_path.iterdir()
    stored = json.loads((folder / "explore.json").read_text())
    assert stored["interrupted"]
    assert f"of 3600 s used, in {stored['runs']} runs" in panel.spent.text()
    assert (view.summary.badge.text(), len(view.cards)) == ("BREACHED", 4)
    assert view.cards[0].findChild(OneLine, "differs").text() == "accepted up to"
    assert window.layout().totalMinimumSize().height() <= 700

    panel.replay.click()
    until(stage.verdict.isVisible)
    assert (stage.verdict.badge.text(), view.isVisible()) == ("BREACHED", False)
    window.toolbar.defect.setCurrentIndex(0)
    window.toolbar.speeds.setCurrentText("Flat out")
    panel.run.click()
    until(lambda: stage.verdict.badge.text() in ("HELD", "RESIDUAL"))
    until(lambda: not window.worker.busy)

    panel.plots.click()
    (folder / "explore.json").write_text("{")
    window.open_run(folder)
    until(window.problems.isVisible)
    assert "explore.json: is damaged" in window.problems.text.text()
    assert view.isVisible()
