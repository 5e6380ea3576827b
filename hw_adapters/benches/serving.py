"""Puts the reference kernel on real ports."""

import threading
from collections.abc import Callable
from contextlib import ExitStack

from dmi_harness.bench.clock import Clock, RealClock
from dmi_harness.bench.host import KernelHost
from dmi_harness.defects import replacements_for
from dmi_harness.reference.kernel import Kernel
from hw_adapters.protocols import Link, Role
from hw_adapters.transports import Endpoint, create_transport
from hw_adapters.wire import WirePort

from .loading import LoadedBench


def kernel_builder(bench: LoadedBench, defect: str | None) -> Callable[[], Kernel]:
    file, replacements = bench.file, replacements_for(defect)
    return lambda: Kernel(file.reference, file.national_values, file.baseline, replacements)


def wire_port(bench: LoadedBench, link: Link, role: Role, end: Endpoint, clock: Clock, strict: bool = True) -> WirePort:
    """A port at which the harness plays `role`. Entering it opens it."""
    protocol = bench.protocols[link]
    assert protocol
    medium = end.medium if end.medium in protocol.media else "can"
    return WirePort(create_transport(end), protocol.codec(link, role, medium), clock, strict)


def serve_kernel(
    bench: LoadedBench,
    ends: dict[Link, Endpoint],
    defect: str | None,
    stop: threading.Event,
    on_ready: Callable[[], None],
) -> None:
    clock = RealClock()
    with ExitStack() as stack:
        ports = {
            link: stack.enter_context(wire_port(bench, link, "kernel", end, clock, strict=False))
            for link, end in ends.items()
        }
        host = KernelHost(kernel_builder(bench, defect), ports["dmi"], ports["train"])
        on_ready()
        while not stop.is_set():
            clock.wait_until(host.next_due_at)
            host.step(clock.now())
