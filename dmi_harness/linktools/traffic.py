"""Trace records as lines for a person."""

import msgspec

from dmi_harness.scenario.conditions import describe
from dmi_harness.trace import records as r


def traffic_line(record: r.Record) -> str | None:
    """None for what is not a message, and for the display's clock ticking."""
    if isinstance(record, r.Sent):
        changes = {name: value for name, value in record.changes.items() if name != "clock_s"}
        way, text = "kernel > DMI  ", describe(changes) if changes else ""
    elif isinstance(record, r.FromDmi):
        way, text = "DMI > kernel  ", str(record.input)
    elif isinstance(record, r.ToKernel) and record.source != "dmi":
        way, text = f"{record.source} > kernel", str(record.input)
    elif isinstance(record, r.ToTrain):
        way, text = "kernel > train", _fields(record.outputs)
    elif isinstance(record, r.FromTrain):
        way, text = "train > kernel", _fields(record.message)
    elif isinstance(record, r.FaultEvent):
        way, text = f"fault {record.event}", record.text
    else:
        return None
    return f"{record.t:8.3f}  {way:<16} {text}" if text else None


def _fields(message: msgspec.Struct) -> str:
    fields = msgspec.to_builtins(message)
    return f"{fields.pop('type')} {describe(fields)}"
