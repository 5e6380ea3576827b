"""Reads a description and checks it as a whole."""

from itertools import combinations
from pathlib import Path

from dmi_harness.files.tree import read_document
from dmi_harness.files.typed import check_format, read_as
from hw_adapters.protocols.base import WireProtocol
from hw_adapters.transports import Medium

from .layout import Layout
from .protocol import DescribedProtocol
from .source import Source
from .stream_setup import set_up_stream
from .syntax import FORMAT, Description


def load_description(path: Path) -> WireProtocol:
    tree = read_document(path)
    check_format(tree, FORMAT)
    description, source = read_as(tree, Description), Source(tree, tree.place)
    tables = {name.lower(): (table, source / "tables" / name) for name, table in description.tables.items()}
    layouts = [Layout(name, spec, source / "messages" / name) for name, spec in description.messages.items()]
    medium: Medium = "stream"
    if description.serial:
        carrier_for = set_up_stream(description.serial, layouts, tables, source / "serial")
    else:
        # cantools takes long to import.
        from .can_setup import set_up_bus

        assert description.can
        carrier_for, fd = set_up_bus(description.can, layouts, tables, source / "can", path.parent)
        medium = "can-fd" if fd else "can"
    _check_distinct(layouts, on_one_bus=medium != "stream")
    protocol = DescribedProtocol(description.protocol, medium, layouts, carrier_for)
    protocol.coverage.check(source / "messages")
    return protocol


def _check_distinct(layouts: list[Layout], on_one_bus: bool) -> None:
    """Each direction of a serial line has ids of its own. On a bus, both directions share them."""
    for one, other in combinations(layouts, 2):
        meet = one.sender == other.sender or (on_one_bus and one.sender[0] == other.sender[0])
        if meet and one.key == other.key and not _differ_in_a_constant(one, other):
            cause = f"the messages {one.name} and {other.name} cannot be told apart"
            raise other.source.error(cause, "Give them different ids, or different constants in the same place.")


def _differ_in_a_constant(one: Layout, other: Layout) -> bool:
    return any(
        slot.footprint == its_slot.footprint and raw != its_raw
        for slot, raw in one.constants
        for its_slot, its_raw in other.constants
    )
