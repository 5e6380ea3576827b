"""The mock DMI on a port, worked by typing."""

import queue
import sys
import threading
from collections.abc import Callable
from math import inf

from dmi_harness.bench.usual import usual_input
from dmi_harness.etcs.display import Display, changed_fields
from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.train import TrainData
from dmi_harness.files.errors import InputError
from dmi_harness.files.tree import parse_documents
from dmi_harness.files.typed import convert
from dmi_harness.reference.dmi import DmiModel
from dmi_harness.scenario.faults import input_data_type
from dmi_harness.trace.records import Sent
from hw_adapters.wire import WirePort

from .sessions import Session
from .traffic import traffic_line


def parse_input(line: str) -> Input:
    """Such as `ack_os`, or `train_data {max_speed_kmh: 80}`."""
    word, _, rest = line.strip().partition(" ")
    name: InputName = convert(parse_documents(word, "input")[0], InputName, "the input")
    try:
        data = [convert(node, input_data_type(name), "the data") for node in parse_documents(rest, "input")]
    except ValueError as error:
        raise InputError(None, *error.args) from None
    return usual_input(TrainData(), name, next(iter(data), None))


def typed_lines() -> queue.SimpleQueue[str]:
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()

    def read() -> None:
        for line in sys.stdin:
            if line.strip(" \t\r\n#~"):
                lines.put(line)

    threading.Thread(target=read, daemon=True).start()
    return lines


def serve_dmi(session: Session, port: WirePort, lines: queue.SimpleQueue[str], say: Callable[[str], None]) -> None:
    model = DmiModel()

    def step(now: float) -> None:
        for arrival in port.receive(now):
            for message in arrival.messages:
                if isinstance(message, Display):
                    if line := traffic_line(Sent(now, changed_fields(model.display, message), 0.0)):
                        say(line)
                    model.show(message, now)
        while not lines.empty():
            try:
                given = parse_input(lines.get())
            except InputError as error:
                say(str(error))
                continue
            if model.touch(given.name, now):
                port.send(given, now)
            else:
                say(f"{given.name} is not offered now.")

    session.run(step, inf)
