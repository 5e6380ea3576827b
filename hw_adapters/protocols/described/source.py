"""Finds the line that a value of the description came from."""

from typing import NamedTuple

from dmi_harness.files.errors import InputError, Place
from dmi_harness.files.tree import Mapping, Node, Sequence


class Source(NamedTuple):
    """`source / "messages" / name` descends. Where the file has no such key, it stays at the parent."""

    node: Node
    place: Place

    def __truediv__(self, key: str | int) -> "Source":
        if isinstance(self.node, Sequence) and isinstance(key, int):
            return Source(self.node.items[key], self.node.items[key].place)
        for name, value in self.node.pairs if isinstance(self.node, Mapping) else ():
            if name.text.lower() == str(key).lower():
                return Source(value, name.place)
        return self

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(self.place, cause, remedy)
