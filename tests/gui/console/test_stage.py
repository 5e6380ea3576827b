"""What the stage shows of a trace, down to the pixels."""

import pytest
from PySide6.QtGui import QColor

from dmi_harness.gui.console import theme
from dmi_harness.gui.console.stage import Stage
from tests.live.playbacks import first, playback_of


@pytest.fixture
def stage(qtbot):
    stage = Stage()
    qtbot.addWidget(stage)
    stage.resize(1000, 700)
    stage.show()
    return stage


def columns_with(widget, colour):
    image, wanted = widget.grab().toImage(), QColor(colour).rgb()
    return [x for x in range(image.width()) if any(image.pixel(x, y) == wanted for y in range(image.height()))]


def test_the_fault_is_drawn_on_its_side_of_the_rectangles_edge(stage):
    offsets = []
    for case in ("os-ack-inserted-before-far-end-FS", "os-ack-inserted-inside-far-end-FS"):
        stage.put_on(playback := playback_of(case))
        stage.seek(first(playback, "fault") - 3)
        assert not columns_with(stage.plot, theme.ORANGE)
        edge = columns_with(stage.plot, theme.YELLOW)[0]
        stage.seek(playback.steps[1])
        fault = columns_with(stage.plot, theme.ORANGE)
        offsets.append(fault[len(fault) // 2] - edge)
    assert offsets[0] < 0 < offsets[1]


def test_a_false_display_is_shown_beside_the_true_one(stage):
    displays = stage.displays
    stage.put_on(playback := playback_of("speed-shown-corrupted-SR"))
    stage.seek(first(playback, "brake"))
    shown, sent = (view.model.display.speed_kmh for view in (displays.drivers, displays.kernels))
    assert sent - shown == 8
    assert displays.difference.text() == f"Falsified: speed (km/h): shown {shown}, sent {sent}"
    assert displays.drivers.grab().toImage() != displays.kernels.grab().toImage()
    stage.seek(playback.steps[0])
    assert displays.difference.text() == ""


@pytest.mark.parametrize(
    ("defect", "after_s", "figure", "remark"),
    [
        (None, 2, "3.0 s", "left to ack OS"),
        (None, 5.5, "5.0 s", "until the brake came"),
        ("no-brake", 7, "+2.0 s", "and no service brake"),
    ],
)
def test_the_countdown(stage, defect, after_s, figure, remark):
    stage.put_on(playback := playback_of("os-ack-deleted-FS", defect))
    stage.seek(first(playback, "mode") + after_s)
    assert stage.brakes.reading[:2] == (figure, remark)
