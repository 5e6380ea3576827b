"""A link within this process, for running a codec in simulated time."""

from collections import deque

from .base import Frame


class MemoryTransport:
    name = "memory"

    def __init__(self, peer: "MemoryTransport | None" = None) -> None:
        self._inbox: deque[Frame] = deque()
        self.peer: MemoryTransport = peer or MemoryTransport(self)

    def open(self) -> None:
        pass

    def read(self, timeout_s: float) -> Frame | None:
        """Never waits: simulated time cannot pass here."""
        return self._inbox.popleft() if self._inbox else None

    def write(self, frame: Frame) -> None:
        self.peer._inbox.append(frame)

    def close(self) -> None:
        self._inbox.clear()
