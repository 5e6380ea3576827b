"""Spreads work over processes, and stops them cleanly on Ctrl-C."""

import multiprocessing
import os
import signal
import threading
from _thread import interrupt_main
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from itertools import islice
from math import ceil
from multiprocessing.connection import Connection
from typing import Any, Self, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_stopping = threading.Event()
_busy = threading.Event()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_interrupt(*_: Any) -> None:
    """Only work in hand is interrupted, and only once, so that its clean-up is left in peace."""
    _stopping.set()
    if _busy.is_set():
        _busy.clear()
        raise KeyboardInterrupt


def _start_worker(lifeline: Connection) -> None:
    def follow_parent() -> None:
        lifeline.poll(None)
        interrupt_main()
        parent = multiprocessing.parent_process()
        if parent:
            parent.join()
            # The parent was killed: nobody is left to end this process once it has cleaned up.
            threading.Event().wait(5)
            os._exit(1)

    signal.signal(signal.SIGINT, _on_interrupt)
    threading.Thread(target=follow_parent, daemon=True).start()


def _work_on(work: Callable[[_Item], _Result], batch: Sequence[_Item]) -> list[_Result]:
    results: list[_Result] = []
    try:
        _busy.set()
        for item in batch:
            if not _stopping.is_set():
                results.append(work(item))
        _busy.clear()
    except KeyboardInterrupt:
        pass
    return results


class Workers:
    """Processes that stay for many tasks. With one job there are none, and the work is done here."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        if self._jobs > 1:
            # Closing the pipe, or dying, tells every worker to stop.
            context = multiprocessing.get_context("spawn")
            self._lifeline, self._held = context.Pipe(duplex=False)
            self._pool = ProcessPoolExecutor(self._jobs, context, _start_worker, (self._lifeline,))
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if self._pool:
            if failure:
                self._held.close()
            self._pool.shutdown(cancel_futures=True)
            self._held.close()
            self._lifeline.close()

    def map(self, work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
        """In the order of the items. `work` must be picklable."""
        if self._pool is None:
            return [work(item) for item in items]
        futures = [self._pool.submit(_work_on, work, [item]) for item in items]
        if len(results := [result for future in futures for result in future.result()]) < len(items):
            raise KeyboardInterrupt
        return results

    def each(self, work: Callable[[_Item], _Result], items: Sequence[_Item], batch: int) -> Iterator[_Result]:
        """In any order. Only a few batches are under way at a time, so that memory does not grow with the items."""
        if self._pool is None:
            yield from map(work, items)
            return
        batches = (items[start : start + batch] for start in range(0, len(items), batch))
        running: set[Future[list[_Result]]] = set()
        while True:
            running |= {
                self._pool.submit(_work_on, work, part) for part in islice(batches, 3 * self._jobs - len(running))
            }
            if not running:
                return
            done, running = wait(running, return_when=FIRST_COMPLETED)
            for future in done:
                yield from future.result()


def spread(
    work: Callable[[_Item], _Result], items: Sequence[_Item], jobs: int, batch: int = 1
) -> Generator[_Result, None, None]:
    """Yields results as they come, in any order. `work` must be picklable."""
    with Workers(max(1, min(jobs, ceil(len(items) / batch)))) as workers:
        yield from workers.each(work, items, batch)
