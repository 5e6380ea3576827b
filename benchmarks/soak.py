"""Soaks the native protocol on ptys, with noise and reconnections: python benchmarks/soak.py --minutes 20

For serial and for slcan, the reference kernel runs in a process of its own. Each end of each link harms what it
sends in seeded bursts, and closes and reopens its port. The harness enters one running number after the other, and
repeats each until the display shows it. Exits 1 unless:

- from a direction's first message on, each one was received once and in order, or else was lost to a recorded burst
  or reconnection, and its receiver counted damage or a gap;
- the display showed every number in turn, and no other;
- at the end no process has more descriptors or threads than in the first half, or over 1 MiB more memory than
  after a fifth of the time.

`--sabotage` plants faults, to show that it can fail. Linux only.
"""

import argparse
import os
import random
import select
import sys
import tempfile
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import Literal, NamedTuple, get_args

import msgspec

from dmi_harness.bench.clock import RealClock
from dmi_harness.bench.errors import BenchError, DeviceLost
from dmi_harness.bench.host import KernelHost
from dmi_harness.bench.ports import Arrival
from dmi_harness.etcs.display import Display
from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.messages import Message
from dmi_harness.etcs.national import NationalValues
from dmi_harness.etcs.train import Cab, Odometry
from dmi_harness.reference.guard import KernelGuard
from dmi_harness.reference.kernel import Kernel
from dmi_harness.reference.kernel.config import KernelConfig
from hw_adapters.benches.processes import started
from hw_adapters.protocols import Link, Role
from hw_adapters.protocols.datagrams import Datagram
from hw_adapters.protocols.native import NativeProtocol
from hw_adapters.transports import Frame, create_transport
from hw_adapters.transports.pty_cable import PtyCable, loopback_endpoint
from hw_adapters.wire import WirePort

Wire = Literal["serial", "can"]
Cause = Literal["noise", "reconnection"]
LINKS: tuple[Link, ...] = ("dmi", "train")
TICK_S = 0.05
INPUT_S = 0.25
# Some pauses are longer than the guard's life sign, so that the link is lost and found again.
LONGEST_S, MEAN_CALM_S = 3.0, 12.0
REOPENING_S = 0.5
PATIENCE_S = 10.0
SLACK_KIB = 1024


class Loss(NamedTuple):
    """The messages from `first` up to `end` never came."""

    first: int
    end: int
    noticed: bool
    # How long the receiver had its port closed meanwhile.
    closed_s: float


class Ledger(msgspec.Struct):
    """What one end of one link sent and heard. Messages are numbered by their sequence number, without its wrap."""

    sent: int = 0
    harmed: dict[int, Cause] = {}
    disturbances: list[Cause] = []
    first: int | None = None
    next: int = 0
    received: int = 0
    out_of_order: int = 0
    losses: list[Loss] = []


def plan(rng: random.Random, seconds: float) -> Iterator[tuple[float, float, Cause]]:
    """A short run is a scale model of a long one. It ends calm, so that the last loss can be noticed."""
    scale, at = min(1.0, seconds / 60), min(2.0, seconds / 4)
    causes: list[Cause] = ["noise", "reconnection"]
    while True:
        for cause in rng.sample(causes, len(causes)):
            start = at + rng.uniform(0, 2 * MEAN_CALM_S) * scale
            if (at := start + rng.uniform(0.2, max(0.3, LONGEST_S * scale))) > seconds:
                return
            yield start, at, cause


def noisy(frames: list[Frame], rng: random.Random) -> list[Frame]:
    """Bits are flipped, and bytes or CAN frames are lost, doubled or made up."""
    frames, at = list(frames), rng.randrange(len(frames))
    frame = frames[at]
    data, cut = frame.data, rng.randrange(len(frame.data))
    flipped = data[:cut] + bytes([data[cut] ^ 1 << rng.randrange(8)]) + data[cut + 1 :]
    junk = rng.randbytes(8 if frame.can_id else rng.choice((3, 40, 5000)))
    junk = junk.replace(b"\0", b"\1") if rng.random() < 0.5 else junk
    instead = rng.choice(([], [flipped], [data[:cut]], [data[cut:]], [junk, data], [data, junk], [data[:cut], data]))
    frames[at : at + 1] = [frame._replace(data=each) for each in instead]
    return frames


class End:
    """A port that is abused according to its plan, and keeps a ledger."""

    def __init__(self, wire: Wire, path: str, link: Link, role: Role, clock: RealClock, run: "Run") -> None:
        self._endpoint, self._clock = loopback_endpoint(wire, path), clock
        self.codec = NativeProtocol().codec(link, role, self._endpoint.medium)
        self.guard = KernelGuard() if (link, role) == ("dmi", "kernel") else None
        if self.guard:
            self.codec.defend(self.guard)
        self._rng = random.Random(f"{run.seed} {wire} {link} {role}")
        self._plan = deque(plan(self._rng, run.seconds))
        self._sabotage, self._seconds = run.sabotage, run.seconds
        self.ledger, self.silent = Ledger(), False
        # Entries wait on disk, or the ledger itself would look like a leak.
        self.journal = tempfile.TemporaryFile()  # noqa: SIM115
        self._cause: Cause | None = None
        self._opened, self._port = ExitStack(), self._new_port()
        self._closed_at = self._closed_s = 0.0
        self._left_unfinished = False
        self._complaints = 0
        self._leaked: list[object] = []

    def _new_port(self) -> WirePort:
        port = WirePort(create_transport(self._endpoint), self.codec, self._clock, strict=False)
        port.intercept = self._emit
        return port

    def open(self) -> None:
        self._port = self._opened.enter_context(self._new_port())

    def close(self) -> None:
        self._opened.close()

    def _note(self, key: str, entry: object) -> None:
        self.journal.write(msgspec.json.encode([key, entry]) + b"\n")

    def whole_ledger(self) -> Ledger:
        self.journal.seek(0)
        entries = [msgspec.json.decode(line) for line in self.journal]
        self.ledger.harmed = dict(entry for key, entry in entries if key == "harmed")
        self.ledger.losses = [Loss(*entry) for key, entry in entries if key == "lost"]
        return self.ledger

    def _follow_plan(self, now: float) -> None:
        if self._cause and now >= self._plan[0][1]:
            if self._cause == "reconnection":
                self.open()
                self._closed_s += self._clock.now() - self._closed_at
            self._cause = None
            self._plan.popleft()
        elif not self._cause and self._plan and now >= self._plan[0][0]:
            self._cause = self._plan[0][2]
            self.ledger.disturbances.append(self._cause)
            if self._cause == "reconnection":
                self.close()
                self._closed_at = now

    def receive(self, now: float) -> Sequence[Arrival]:
        self._follow_plan(now)
        if self._cause == "reconnection":
            self._emit(self.codec.tick(now), None, now)
            return ()
        arrivals = self._port.receive(now)
        if numbers := [arrival.frame.sequence for arrival in arrivals if isinstance(arrival.frame, Datagram)]:
            complaints = self.guard.errors if self.guard else self.codec.damaged
            self._enter(numbers, 0 if self._sabotage else complaints - self._complaints)
            self._complaints = complaints
        return arrivals

    def _enter(self, numbers: list[int], complaints: int) -> None:
        """Each gap needs a complaint of its own, made since the last message."""
        ledger = self.ledger
        if ledger.first is None:
            ledger.first = ledger.next = numbers[0]
        for number in numbers:
            if (missed := (number - ledger.next) & 0xFFFF) >= 0x8000:
                ledger.out_of_order += 1
                continue
            if missed:
                self._note("lost", Loss(ledger.next, ledger.next + missed, complaints > 0, self._closed_s))
                complaints -= 1
            ledger.next += missed + 1
            ledger.received += 1
            self._closed_s = 0.0

    def send(self, message: Message, now: float) -> None:
        self._emit(self.codec.encode(message, now), message, now)

    def forward(self, arrival: Arrival, messages: Sequence[Message], now: float) -> None:
        raise NotImplementedError("nothing is relayed here")

    def _emit(self, frames: list[Frame], message: Message | None, now: float) -> None:
        """Every message of this run is one datagram."""
        if self.silent or not frames:
            return
        number, self.ledger.sent = self.ledger.sent, self.ledger.sent + 1
        if self._cause == "reconnection":
            self._note("harmed", (number, "reconnection"))
            return
        is_hit = self._cause == "noise" and self._rng.random() < 0.7
        # Noise that took a frame's end takes the next frame along. No other frame is excused.
        if is_hit or self._left_unfinished:
            self._note("harmed", (number, "noise"))
        frames = noisy(frames, self._rng) if is_hit else frames
        if self._sabotage and number % 8 == 7 and now < self._seconds:
            frames = []
            self._leaked += [os.dup(0), b"\1" * 1024 * SLACK_KIB] if len(self._leaked) < 40 else []
        if written := b"".join(frame.data for frame in frames):
            self._left_unfinished = written[-1] != 0
        self._port.write(frames)


class Run(NamedTuple):
    seconds: float
    seed: int
    sabotage: bool


def opened_ends(stack: ExitStack, wire: Wire, paths: list[str], role: Role, clock: RealClock, run: Run) -> list[End]:
    ends = [End(wire, path, link, role, clock, run) for link, path in zip(LINKS, paths, strict=True)]
    for end in ends:
        stack.enter_context(end.journal)
        stack.callback(end.close)
        end.open()
    return ends


def drain(ends: list[End], sent: list[int], clock: RealClock) -> None:
    """Sends no more, and waits for all that the other side has sent."""
    deadline = clock.now() + PATIENCE_S
    for end, count in zip(ends, sent, strict=True):
        end.silent = True
        while end.ledger.next < count and clock.now() < deadline:
            time.sleep(TICK_S)
            end.receive(clock.now())


def serve(order: str) -> None:
    """The kernel's process. It answers the first line on stdin by opening its ports, and the second with ledgers."""
    wire, paths, run = msgspec.json.decode(order, type=tuple[Wire, list[str], Run])
    print("ready", flush=True)
    sys.stdin.readline()
    clock = RealClock()
    with ExitStack() as stack:
        dmi, train = ends = opened_ends(stack, wire, paths, "kernel", clock, run)
        host = KernelHost(lambda: Kernel(KernelConfig(), NationalValues()), dmi, train, dmi.guard)
        print("open", flush=True)
        while not select.select([sys.stdin], [], [], TICK_S)[0]:
            host.step(clock.now())
        drain(ends, msgspec.json.decode(sys.stdin.readline(), type=list[int]), clock)
        print(msgspec.json.encode([end.whole_ledger() for end in ends]).decode(), flush=True)


class Bench:
    """The harness's side of one kernel."""

    def __init__(self, stack: ExitStack, wire: Wire, run: Run) -> None:
        self.wire, self._stack, self._run = wire, stack, run
        self._cables = [stack.enter_context(PtyCable()) for _ in LINKS]
        order = msgspec.json.encode([wire, [cable.ends[1] for cable in self._cables], run]).decode()
        self.child = stack.enter_context(started([sys.executable, __file__, "--serve", order], Path.cwd(), piped=True))
        self.shown = self.strays = self.entries = 0
        self._input_at = self._train_at = 0.0

    def hear(self) -> bytes:
        assert self.child.process.stdout
        if not (line := self.child.process.stdout.readline()):
            self.child.process.wait()
            self.child.step(0)
        return line

    def _tell(self, line: bytes) -> None:
        assert self.child.process.stdin
        os.write(self.child.process.stdin.fileno(), line + b"\n")

    def start(self, clock: RealClock) -> None:
        paths = [cable.ends[0] for cable in self._cables]
        self._ends = opened_ends(self._stack, self.wire, paths, "peer", clock, self._run)
        self._tell(b"")
        self.hear()

    def step(self, now: float) -> None:
        dmi, train = self._ends
        self.child.step(now)
        train.receive(now)
        for message in (message for arrival in dmi.receive(now) for message in arrival.messages):
            if isinstance(message, Display) and (number := message.running_number or 0) != self.shown:
                self.strays += number != self.shown + 1
                self.shown = number
        if now >= self._train_at:
            self._train_at = now + 2 * TICK_S
            train.send(Cab(), now)
            train.send(Odometry(), now)
        if now >= self._input_at:
            self._input_at, self.entries = now + INPUT_S, self.entries + 1
            dmi.send(Input(InputName.RUNNING_NUMBER, {"running_number": self.shown + 1}), now)

    def finish(self, clock: RealClock) -> Iterator[tuple[str, Ledger, Ledger]]:
        """Each direction, with the ledgers of its sender and its receiver."""
        self._tell(msgspec.json.encode([end.ledger.sent for end in self._ends]))
        kernels = msgspec.json.decode(self.hear(), type=list[Ledger])
        drain(self._ends, [ledger.sent for ledger in kernels], clock)
        for link, end, kernel in zip(LINKS, self._ends, kernels, strict=True):
            own = end.whole_ledger()
            yield f"{self.wire} {link} to kernel", own, kernel
            yield f"{self.wire} {link} from kernel", kernel, own


def audit(name: str, sender: Ledger, receiver: Ledger, seconds: float) -> Iterator[str]:
    """Prints one direction's account, and yields what is wrong with it."""
    lost: dict[int, Cause | None] = {}
    for loss in receiver.losses:
        lost |= {number: sender.harmed.get(number) for number in range(loss.first, loss.end)}
        # A closed port excuses only as many messages as are sent in that time.
        excused = round((loss.closed_s + REOPENING_S) * sender.sent / seconds) if loss.closed_s else 0
        lost |= dict.fromkeys([n for n in range(loss.first, loss.end) if not lost[n]][:excused], "reconnection")
    lost |= dict.fromkeys(range(receiver.next, sender.sent))
    causes, events = Counter(lost.values()), Counter(sender.disturbances)
    figures = (sender.sent, receiver.first or 0, receiver.received, causes["noise"], causes["reconnection"])
    print(row(name, *figures, causes[None], events["noise"], events["reconnection"]))
    if not receiver.received:
        yield f"{name}: nothing was received"
    if causes[None]:
        yield f"{name}: {causes[None]} lost for no recorded cause, from {next(n for n in lost if not lost[n])} on"
    if unnoticed := [loss for loss in receiver.losses if not loss.noticed]:
        yield f"{name}: {len(unnoticed)} gaps were not noticed, from message {unnoticed[0].first} on"
    if receiver.out_of_order or receiver.next > sender.sent:
        yield f"{name}: messages came twice, out of order, or without being sent"


def row(name: str, *cells: object) -> str:
    return f"{name:26}" + "".join(f"{cell:>13}" for cell in cells)


class Usage(NamedTuple):
    rss_kib: int
    descriptors: int
    threads: int


def usage(pid: int) -> Usage:
    folder = Path("/proc", str(pid))
    pages = int((folder / "statm").read_text().split()[1])
    return Usage(pages * os.sysconf("SC_PAGE_SIZE") // 1024, *(len(os.listdir(folder / it)) for it in ("fd", "task")))


def growth(name: str, samples: list[Usage]) -> Iterator[str]:
    """A closed port lowers the counts, so the last sample, with all open, is held against the highest early one."""
    start = Usage(*map(max, zip(*samples[: len(samples) // 2], strict=True)))
    warm, end = samples[len(samples) // 5], samples[-1]
    rss = " ".join(str(kib) for kib, _ in groupby(sample.rss_kib for sample in samples[len(samples) // 5 :]))
    print(f"{name}: descriptors {start[1]} to {end[1]}, threads {start[2]} to {end[2]}, RSS in KiB {rss}")
    if end.descriptors > start.descriptors or end.threads > start.threads:
        yield f"{name}: descriptors or threads grew"
    if end.rss_kib > warm.rss_kib + SLACK_KIB:
        yield f"{name}: memory grew by {end.rss_kib - warm.rss_kib} KiB"


def soak(run: Run, wires: Sequence[Wire]) -> Iterator[str]:
    """Yields each failure."""
    with ExitStack() as stack:
        benches = [Bench(stack, wire, run) for wire in wires]
        for bench in benches:
            bench.hear()
        clock = RealClock()
        for bench in benches:
            bench.start(clock)
        pids = {"harness": os.getpid()} | {f"{bench.wire} kernel": bench.child.process.pid for bench in benches}
        samples: list[list[Usage]] = []
        began = clock.now()

        def step() -> None:
            time.sleep(TICK_S)
            for bench in benches:
                bench.step(clock.now())

        def settle() -> Iterator[str]:
            goals, deadline = {bench: bench.shown + 3 for bench in benches}, clock.now() + PATIENCE_S
            while (behind := [bench for bench in benches if bench.shown < goals[bench]]) and clock.now() < deadline:
                step()
            yield from (f"{bench.wire}: the kernel obeys no more inputs" for bench in behind)

        for share in range(21):
            while clock.now() < began + run.seconds * share / 20:
                step()
            if share == 20:
                yield from settle()
            samples.append([usage(pid) for pid in pids.values()])
        print(
            row("", "sent", "too early", "received", "lost: noise", "closed port", "unexplained", "bursts", "reopened")
        )
        for bench in benches:
            for direction in bench.finish(clock):
                yield from audit(*direction, run.seconds)
        for bench in benches:
            print(f"{bench.wire}: {bench.shown} running numbers shown in turn, from {bench.entries} entries")
            if bench.strays:
                yield f"{bench.wire}: {bench.strays} numbers were shown out of turn"
        for name, column in zip(pids, zip(*samples, strict=True), strict=True):
            yield from growth(name, list(column))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--wire", choices=get_args(Wire), help="only this one")
    parser.add_argument("--sabotage", action="store_true", help="drop messages, hide damage, and leak")
    parser.add_argument("--serve", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.serve:
        serve(given.serve)
        return 0
    if not 0 < given.minutes < 100_000:
        parser.error("--minutes takes a positive number")
    run = Run(given.minutes * 60, given.seed, given.sabotage)
    try:
        failures = list(soak(run, [given.wire] if given.wire else get_args(Wire)))
    except (BenchError, DeviceLost) as error:
        failures = [str(error)]
    print(f"{sum(os.times()[:4]):.0f} s of processor time in {run.seconds:.0f} s, on ptys, with seed {run.seed}")
    print(*(f"FAILED {failure}" for failure in failures), sep="\n", end="\n" if failures else "passed\n")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
