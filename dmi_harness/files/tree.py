"""YAML as a tree of text with line numbers.

Scalars stay text until a schema types them, so `ON`, `NO` and `010` are never retyped behind the
user's back, and no tag can construct an object.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from msgspec import Struct

from .errors import InputError, Place
from .text import read_text

MAX_DEPTH = 30

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Pasted from a document, they look like spaces; a text with one would never equal the same text without.
_NO_BREAK_SPACE = re.compile("[\xa0\u2007\u202f]")
_QUOTED = re.compile(r"""(?<!\w)(?:"[^"]*"|'[^']*')""")
_COMMENT = re.compile(r"(?:^|\s)#")
_CUT_ROW = re.compile(r"\b(?:in|out)\s+#\s*\d", re.IGNORECASE)
_NEXT_SCENARIO = " A line '---' starts the next scenario."


class Scalar(Struct, frozen=True):
    place: Place
    text: str
    quoted: bool = False

    @property
    def is_null(self) -> bool:
        return not self.quoted and self.text.lower() in ("", "~", "null")


class Sequence(Struct, frozen=True):
    place: Place
    items: tuple["Node", ...]


class Mapping(Struct, frozen=True):
    place: Place
    pairs: tuple[tuple[Scalar, "Node"], ...]

    def get(self, key: str) -> "Node | None":
        for name, value in self.pairs:
            if name.text.lower() == key:
                return value
        return None

    def without(self, key: str) -> "Mapping":
        return Mapping(self.place, tuple(pair for pair in self.pairs if pair[0].text.lower() != key))


Node = Scalar | Sequence | Mapping


def read_documents(path: Path) -> list[Node]:
    """The documents of a YAML file, without the empty ones."""
    return parse_documents(read_text(path), str(path))


def read_document(path: Path) -> Node:
    documents = read_documents(path)
    if not documents:
        raise InputError(Place(str(path)), "is empty", "Write its content, or leave the file out.")
    if len(documents) > 1:
        raise InputError(documents[1].place, "a second document starts here", "Keep one to a file.")
    return documents[0]


def parse_documents(text: str, file: str) -> list[Node]:
    if forbidden := _FORBIDDEN.search(text):
        place = Place(file, text.count("\n", 0, forbidden.start()) + 1)
        cause = f"this line holds the character U+{ord(forbidden[0]):04X}, which is not text"
        raise InputError(place, cause, "Remove it and save the file as UTF-8.")
    text = _NO_BREAK_SPACE.sub(" ", text)
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if "#" in line and _cuts_a_row_id(line):
            cause = "a space before '#' starts a comment, which cuts this row id short"
            raise InputError(Place(file, number), cause, 'Write it like "in#20/2", in quotes.')
    try:
        events = yaml.parse(text, Loader=_LOADER)
        nodes = [
            _build(next(events), events, file, 0) for event in events if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, lines, file) from None
    except (yaml.YAMLError, ValueError) as error:
        cause = f"not valid YAML: {str(error).splitlines()[0]}"
        raise InputError(Place(file), cause, "Check its escapes and directives.") from None
    return [node for node in nodes if not (isinstance(node, Scalar) and node.is_null)]


def _cuts_a_row_id(line: str) -> bool:
    if not _CUT_ROW.search(line):
        return False
    bare = _QUOTED.sub("''", line)
    comment, row = _COMMENT.search(bare), _CUT_ROW.search(bare)
    return bool(comment and row and row.start() < comment.end())


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str], file: str) -> InputError:
    mark = error.problem_mark or error.context_mark
    index = min(mark.line, len(lines) - 1) if mark else 0
    place = Place(file, index + 1)
    if "\t" in lines[index]:
        return InputError(place, "this line holds a tab", "Indent with spaces.")
    if lines[index].lstrip().startswith("```"):
        return InputError(place, "this line is a Markdown fence", "Remove it, and the other one.")
    start = f" (in what starts on line {error.context_mark.line + 1})" if error.context_mark else ""
    remedy = "Check the indentation, brackets and quotes; quote text that holds ': '."
    return InputError(place, f"not valid YAML: {error.problem}{start}", remedy)


def _build(event: Any, events: Iterator[Any], file: str, depth: int) -> Node:
    place = Place(file, event.start_mark.line + 1)
    if depth > MAX_DEPTH:
        raise InputError(place, f"nested more than {MAX_DEPTH} deep", "Flatten it.")
    if isinstance(event, yaml.AliasEvent):
        raise InputError(place, "YAML aliases are not supported", "Write the value out; quote a leading '*'.")
    if event.tag is not None:
        raise InputError(place, f"the YAML tag {event.tag} is not supported", "Remove it.")
    if isinstance(event, yaml.ScalarEvent):
        return Scalar(place, event.value, bool(event.style))
    children: list[Node] = []
    # The children that follow the one before with a comma and no space.
    tight, end = [], None
    while not isinstance(child := next(events), yaml.CollectionEndEvent):
        if event.flow_style:
            if child.start_mark.index - 1 == end:
                tight.append(len(children))
            end = child.end_mark.index
        children.append(_build(child, events, file, depth + 1))
    if isinstance(event, yaml.SequenceStartEvent):
        # [10,20,30] is plainly a list; [7,5, 10] is not.
        if 0 < len(tight) < len(children) - 1:
            for index in tight:
                _refuse_split_number(children[index - 1], children[index])
        return Sequence(place, tuple(children))
    pairs = list(zip(children[::2], children[1::2], strict=True))
    for (_, before), (key, value) in pairwise(pairs if event.flow_style else ()):
        if isinstance(value, Scalar) and not value.text:
            _refuse_split_number(before, key)
    return mapping(place, pairs)


def _refuse_split_number(left: Node, right: Node) -> None:
    if not (isinstance(left, Scalar) and isinstance(right, Scalar)) or left.quoted or right.quoted:
        return
    if left.text.lstrip("+-").isdigit() and right.text[:1].isdigit():
        cause = f"the comma in {left.text},{right.text} splits a number in two"
        remedy = f"Write a decimal point, {left.text}.{right.text}; between two values, put a space after the comma."
        raise InputError(right.place, cause, remedy)


def mapping(place: Place, pairs: list[tuple[Node, Node]]) -> Mapping:
    """A mapping whose keys are text and differ in more than letter case."""
    seen: dict[str, tuple[Scalar, Node]] = {}
    for key, value in pairs:
        if not isinstance(key, Scalar):
            raise InputError(key.place, "a key must be plain text", "Check the brackets.")
        if earlier := seen.get(key.text.lower()):
            cause = f"'{key.text}' is given twice, first on line {earlier[0].place.line}"
            raise InputError(
                key.place, cause, "Keep one of them." + (_NEXT_SCENARIO if key.text.lower() == "id" else "")
            )
        seen[key.text.lower()] = (key, value)
    return Mapping(place, tuple(seen.values()))
