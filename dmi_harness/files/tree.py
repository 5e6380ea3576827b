"""YAML as a tree of text with line numbers.

Scalars stay text until a schema types them, so `ON`, `NO` and `010` are never retyped behind the
user's back, and no tag can construct an object.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from .errors import InputError, Place

MAX_BYTES = 1_000_000
MAX_DEPTH = 30

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# Nearly any bytes decode as Windows-1252, but Western text has no such runs, and no UTF-8 pairs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]")
_ROW_CUT_BY_COMMENT = re.compile(r"""^[^"'#]*\b(?:in|out) +#\s*\d""", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Scalar:
    place: Place
    text: str
    quoted: bool = False

    @property
    def is_null(self) -> bool:
        return not self.quoted and self.text.lower() in ("", "~", "null")


@dataclass(frozen=True, slots=True)
class Sequence:
    place: Place
    items: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Mapping:
    place: Place
    pairs: tuple[tuple[Scalar, "Node"], ...]

    def get(self, key: str) -> "Node | None":
        return next((value for name, value in self.pairs if name.text.lower() == key), None)

    def without(self, key: str) -> "Mapping":
        return Mapping(self.place, tuple(pair for pair in self.pairs if pair[0].text.lower() != key))


Node = Scalar | Sequence | Mapping


def read_text(path: Path) -> str:
    """The text of a file in any of the encodings that editors save."""
    place = Place(str(path))
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(place, f"cannot be read: {error.strerror}", "Check the path.") from None
    if len(data) > MAX_BYTES:
        raise InputError(place, f"is larger than {MAX_BYTES} bytes", "Split it into several files.")
    for encoding in _likely_encodings(data):
        if encoding == "cp1252" and (odd := _NOT_WESTERN.search(data)):
            line = Place(str(path), data.count(b"\n", 0, odd.start()) + 1)
            raise InputError(line, "this text is neither UTF-8 throughout nor Windows-1252", "Save the file as UTF-8.")
        try:
            return data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
        except UnicodeError:
            continue
    raise InputError(place, "is not text in UTF-8, UTF-16 or Windows-1252", "Save it as UTF-8.")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ("utf-32",)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ("utf-16",)
    if b"\0" in data[:2]:
        return ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    return ("utf-8-sig", "cp1252")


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
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if "#" in line and _ROW_CUT_BY_COMMENT.match(line):
            cause = "a space before '#' starts a comment, which cuts this row id short"
            raise InputError(Place(file, number), cause, 'Write it like "in#20/2", in quotes.')
    try:
        events = yaml.parse(text, Loader=_LOADER)
        nodes = [
            _build(next(events), events, file, 0) for event in events if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, lines, file) from None
    except yaml.YAMLError as error:
        cause = f"holds a character that YAML forbids ({str(error).splitlines()[0]})"
        raise InputError(Place(file), cause, "Remove it and save the file as UTF-8.") from None
    return [node for node in nodes if not (isinstance(node, Scalar) and node.is_null)]


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str], file: str) -> InputError:
    mark = error.problem_mark or error.context_mark
    index = min(mark.line, len(lines) - 1) if mark else 0
    place = Place(file, index + 1)
    if "\t" in lines[index]:
        return InputError(place, "this line holds a tab", "Indent with spaces.")
    if any("\xa0" in line for line in lines[max(0, index - 1) : index + 1]):
        return InputError(place, "this line or the one above holds a no-break space", "Use plain spaces.")
    start = f" (in what starts on line {error.context_mark.line + 1})" if error.context_mark else ""
    remedy = "Check the indentation, brackets and quotes; quote text that holds ': '."
    return InputError(place, f"not valid YAML: {error.problem}{start}", remedy)


def _build(event: Any, events: Iterator[Any], file: str, depth: int) -> Node:
    place = Place(file, event.start_mark.line + 1)
    if depth > MAX_DEPTH:
        raise InputError(place, f"nested more than {MAX_DEPTH} deep", "Flatten it.")
    if isinstance(event, yaml.AliasEvent):
        raise InputError(place, "YAML aliases are not supported", "Write the value out.")
    if event.tag is not None:
        raise InputError(place, f"the YAML tag {event.tag} is not supported", "Remove it.")
    if isinstance(event, yaml.ScalarEvent):
        return Scalar(place, event.value, quoted=bool(event.style))
    children = []
    while not isinstance(child := next(events), yaml.CollectionEndEvent):
        children.append(_build(child, events, file, depth + 1))
    if isinstance(event, yaml.SequenceStartEvent):
        return Sequence(place, tuple(children))
    return mapping(place, list(zip(children[::2], children[1::2], strict=True)))


def mapping(place: Place, pairs: list[tuple[Node, Node]]) -> Mapping:
    """A mapping whose keys are text and differ in more than letter case."""
    seen: dict[str, tuple[Scalar, Node]] = {}
    for key, value in pairs:
        if not isinstance(key, Scalar):
            raise InputError(key.place, "a key must be plain text", "Check the brackets.")
        if earlier := seen.get(key.text.lower()):
            cause = f"'{key.text}' is given twice, first on line {earlier[0].place.line}"
            raise InputError(key.place, cause, "Keep one of them.")
        seen[key.text.lower()] = (key, value)
    return Mapping(place, tuple(seen.values()))
