"""Simulated and real time, in seconds since the case began."""

import threading
import time
from typing import Protocol


class Clock(Protocol):
    @property
    def simulated(self) -> bool: ...

    def now(self) -> float: ...

    def wait_until(self, deadline: float) -> bool:
        """Returns True at the deadline, or False earlier if something has arrived on a port."""


class SimulatedClock:
    simulated = True

    def __init__(self) -> None:
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def wait_until(self, deadline: float) -> bool:
        self._now = deadline
        return True


class RealClock:
    """One monotonic host clock. `perf_counter` is the only one that is fine-grained on Windows too."""

    simulated = False

    def __init__(self) -> None:
        self._start = time.perf_counter()
        self._arrived = threading.Event()

    def now(self) -> float:
        return round(time.perf_counter() - self._start, 6)

    def wake(self) -> None:
        self._arrived.set()

    def wait_until(self, deadline: float) -> bool:
        remaining = deadline - self.now()
        if remaining > 0 and self._arrived.wait(remaining):
            self._arrived.clear()
            return False
        return True
