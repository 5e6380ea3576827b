import pytest

from tests.gui.dmi.driving import Driver


@pytest.fixture
def driver(qtbot):
    return Driver(qtbot)
