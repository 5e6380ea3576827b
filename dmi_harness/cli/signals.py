"""How a command that drives a bench is ended from outside."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def terminated_as_by_ctrl_c() -> Iterator[None]:
    """A CI server that cancels a job sends SIGTERM, and the bench must be left as safe as after Ctrl-C."""
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, handler)
