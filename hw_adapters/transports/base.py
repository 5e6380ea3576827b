"""What every transport offers."""

from typing import Literal, NamedTuple, Protocol

Medium = Literal["stream", "can", "can-fd"]


class Frame(NamedTuple):
    """A CAN frame, or without an id, some bytes of a stream."""

    data: bytes
    can_id: int | None = None
    extended: bool = False
    fd: bool = False


class Transport(Protocol):
    """One thread may read while another writes.

    Every failure is a BenchError that names the port and the cause. Only a peer that closes its
    connection is DeviceLost.
    """

    @property
    def name(self) -> str: ...

    def open(self) -> None: ...

    def read(self, timeout_s: float) -> Frame | None:
        """What has arrived, as soon as anything has; never the echo of what was written."""

    def write(self, frame: Frame) -> None: ...

    def close(self) -> None:
        """May be called twice, or without `open`."""
