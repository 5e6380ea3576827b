"""The messages of a trace as a person reads them, with what each fault did to them."""

from typing import Literal, NamedTuple

from dmi_harness.etcs.track import BaliseGroup
from dmi_harness.etcs.train import Cab, Outputs
from dmi_harness.files.compact import compact
from dmi_harness.scenario.conditions import describe
from dmi_harness.trace import records as r

Tampering = Literal["deleted", "inserted", "corrupted", "repeated", "delayed", "resequenced"]

_TAMPERING: dict[str, Tampering] = {
    "delete": "deleted", "insert": "inserted", "corrupt": "corrupted",
    "repeat": "repeated", "delay": "delayed", "resequence": "resequenced",
}  # fmt: skip
# These change with every metre or second, and would bury the rest.
_ROUTINE = ("_m", "_s", "_kmh", "enabled")
_TO_KERNEL, _TO_DMI = "DMI > kernel", "kernel > DMI"


class Entry(NamedTuple):
    t: float
    way: str
    text: str
    tampering: Tampering | None = None
    routine: bool = False


def target_of(event: r.FaultEvent) -> tuple[str, Tampering | None]:
    """What a fault strikes, and what it does to it."""
    action, _, rest = event.text.partition(" ")
    return rest.partition(" ")[0], _TAMPERING.get(action)


class MessageLog:
    """An entry may still be marked after it has been added, since the fault is recorded after its message."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._last_input = -1
        self._striking: Tampering | None = None
        self._display_faults: dict[str, Tampering | None] = {}
        self._false_fields: set[str] = set()

    def add(self, record: r.Record) -> None:
        t, add = record.t, self.entries.append
        if isinstance(record, r.Sent):
            notable = {name: value for name, value in record.changes.items() if not _is_routine(name, value)}
            if notable:
                add(Entry(t, _TO_DMI, _pairs(notable)))
            if rest := {name: value for name, value in record.changes.items() if name not in notable}:
                add(Entry(t, _TO_DMI, _pairs(rest), routine=True))
        elif isinstance(record, r.Falsified):
            self._add_falsified(record)
        elif isinstance(record, r.FromDmi):
            self._last_input = len(self.entries)
            add(Entry(t, _TO_KERNEL, str(record.input)))
        elif isinstance(record, r.ToKernel):
            self._add_delivery(record)
        elif isinstance(record, r.FaultEvent):
            self._add_fault(record)
        elif isinstance(record, r.ToTrain):
            add(Entry(t, "kernel > train", _commands(record.outputs)))
        elif isinstance(record, r.FromTrain):
            add(_from_train(record))
        elif text := _remark(record):
            add(Entry(t, "bench", text, routine=isinstance(record, r.Note)))

    def _add_fault(self, event: r.FaultEvent) -> None:
        target, tampering = target_of(event)
        if event.event != "delivered":
            self.entries.append(Entry(event.t, "bench", f"fault {event.event}: {event.text}"))
        if target.startswith("display."):
            if event.event == "armed":
                self._display_faults[target.removeprefix("display.")] = tampering
        elif event.event == "delivered":
            self._striking = tampering
            if tampering == "deleted":
                self._mark_last_input(tampering, "")

    def _add_delivery(self, given: r.ToKernel) -> None:
        if given.source == "harness":
            self.entries.append(Entry(given.t, "bench > kernel", str(given.input)))
        elif given.source == "fault" and self._striking == "corrupted":
            self._mark_last_input("corrupted", f" became {given.input}")
        elif given.source == "fault":
            self.entries.append(Entry(given.t, _TO_KERNEL, str(given.input), "inserted"))

    def _mark_last_input(self, tampering: Tampering, remark: str) -> None:
        if self._last_input >= 0:
            entry = self.entries[self._last_input]
            self.entries[self._last_input] = entry._replace(text=entry.text + remark, tampering=tampering)

    def _add_falsified(self, record: r.Falsified) -> None:
        for name, value in record.fields.items():
            tampering, lasts = self._display_faults.get(name) or "corrupted", name in self._false_fields
            self.entries.append(Entry(record.t, _TO_DMI, f"{name} shown as {describe(value)}", tampering, lasts))
        for name in sorted(self._false_fields - record.fields.keys()):
            self.entries.append(Entry(record.t, _TO_DMI, f"{name} is true again"))
        self._false_fields = set(record.fields)


def _is_routine(name: str, value: object) -> bool:
    return name.endswith(_ROUTINE) or (name == "supervision" and value not in ("warning", "intervention"))


def _pairs(fields: dict[str, object]) -> str:
    return describe(fields)[1:-1]


def _commands(outputs: Outputs) -> str:
    commands = [name.replace("_", " ") for name, value in compact(outputs).items() if value is True]
    return ", ".join(commands or ["no brake"]) + (f" (in {outputs.mode})" if outputs.mode else "")


def _from_train(record: r.FromTrain) -> Entry:
    message = record.message
    if isinstance(message, BaliseGroup):
        packets = ", ".join(str(packet.__struct_config__.tag).replace("_", " ") for packet in message.packets)
        return Entry(record.t, "track > kernel", f"balise group {message.id}: {packets or 'empty'}")
    stated = {"desk_open": message.desk_open, "direction": message.direction} if isinstance(message, Cab) else {}
    fields = _pairs(stated | compact(message)) or "nothing to report"
    return Entry(record.t, "train > kernel", f"{message.__struct_config__.tag}: {fields}")


def _remark(record: r.Record) -> str | None:
    if isinstance(record, r.Note):
        return record.text
    if isinstance(record, r.Phase):
        return f"phase: {record.name}"
    if isinstance(record, r.Abort):
        return f"ended early: {record.text}"
    if isinstance(record, r.Check):
        return f"{record.question} {'Yes' if record.answer else 'No'}"
    return f"held up for {record.seconds * 1000:.0f} ms" if isinstance(record, r.Stall) else None
