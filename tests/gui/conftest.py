"""GUI tests need no display, and fail rather than skip where Qt cannot be loaded."""

import os

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from dmi_harness.gui.dmi.canvas import load_font


@pytest.fixture(autouse=True, scope="session")
def _font(qapp):
    load_font()
