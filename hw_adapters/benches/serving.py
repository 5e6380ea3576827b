"""Runs the reference kernel on real ports."""

from collections.abc import Callable

from dmi_harness.bench.clock import RealClock
from dmi_harness.bench.host import KernelHost
from dmi_harness.bench.ports import Port
from dmi_harness.defects import replacements_for
from dmi_harness.reference.kernel import Kernel

from .loading import LoadedBench


def kernel_builder(bench: LoadedBench, defect: str | None) -> Callable[[], Kernel]:
    file, replacements = bench.file, replacements_for(defect)
    return lambda: Kernel(file.reference, file.national_values, file.baseline, replacements)


def serve_kernel(
    build: Callable[[], Kernel], dmi: Port, train: Port, clock: RealClock, stop: Callable[[], bool]
) -> None:
    host = KernelHost(build, dmi, train)
    while not stop():
        clock.wait_until(host.next_due_at)
        host.step(clock.now())
