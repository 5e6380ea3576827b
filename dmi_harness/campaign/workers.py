"""Spreads work over processes, and stops them cleanly on Ctrl-C."""

import multiprocessing
import os
import signal
import threading
from _thread import interrupt_main
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing.connection import Connection
from typing import Any, TypeVar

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


def spread(
    work: Callable[[_Item], _Result], items: Sequence[_Item], jobs: int, batch: int = 1
) -> Generator[_Result, None, None]:
    """Yields results as they come, in any order. `work` must be picklable."""
    if jobs == 1 or len(items) <= batch:
        yield from map(work, items)
        return
    # Closing the pipe, or dying, tells every worker to stop.
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    batches = [items[start : start + batch] for start in range(0, len(items), batch)]
    pool = ProcessPoolExecutor(min(jobs, len(batches)), context, _start_worker, (lifeline,))
    finished = False
    try:
        for future in as_completed([pool.submit(_work_on, work, part) for part in batches]):
            yield from future.result()
        finished = True
    finally:
        if not finished:
            held.close()
        pool.shutdown(cancel_futures=True)
        held.close()
        lifeline.close()
