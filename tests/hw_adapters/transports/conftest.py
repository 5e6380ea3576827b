import time
from types import SimpleNamespace

import pytest
from serial import rfc2217
from serial.urlhandler import protocol_socket

from tests.hw_adapters.transports.rigs import Rig


def pytest_itemcollected(item):
    # pyserial's rfc2217:// client names its thread in the old way.
    item.add_marker(pytest.mark.filterwarnings("ignore::DeprecationWarning:serial.rfc2217"))


@pytest.fixture
def rig(monkeypatch):
    # pyserial pauses 0.3 s after closing a URL, and 50 ms at each step of negotiating.
    hurried = SimpleNamespace(sleep=lambda seconds: time.sleep(min(seconds, 0.002)))
    monkeypatch.setattr(protocol_socket, "time", hurried)
    monkeypatch.setattr(rfc2217, "time", hurried)
    with Rig() as equipment:
        yield equipment
