"""The text of a file, in any of the encodings that editors save."""

import codecs
import re
import stat
from pathlib import Path

from .errors import InputError, Place

MAX_BYTES = 1_000_000

# Nearly any bytes decode as Windows-1252, but Western text has no such runs, and no UTF-8 pairs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def read_text(path: Path) -> str:
    place = Place(str(path))
    try:
        # A pipe or a device might never end, and could not be read again for the record of a run.
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(place, "is not a plain file", "Name a file.")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(place, f"cannot be read: {getattr(error, 'strerror', error)}", "Check the path.") from None
    if len(data) > MAX_BYTES:
        raise InputError(place, f"is larger than {MAX_BYTES} bytes", "Split it into several files.")
    return decode(data, str(path))


def decode(data: bytes, file: str) -> str:
    """With plain line ends, and without byte order marks: joined files have one at the start of each part."""
    marked = marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            place = Place(file, data[: error.start].decode(marked, "replace").count("\n") + 1)
            cause = f"this is not text in {marked.upper()}, as the file's start is"
            raise InputError(place, cause, "Save the file as UTF-8.") from None
        text = _western(data, file, error.start)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\n\ufeff", "\n").lstrip("\ufeff")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes give away."""
    if b"\0" in data[:2] and not data.startswith(codecs.BOM_UTF32_BE):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)


def _western(data: bytes, file: str, not_utf8_at: int) -> str:
    try:
        if not _NOT_WESTERN.search(data):
            return data.decode("cp1252")
    except UnicodeDecodeError:
        pass
    place = Place(file, data.count(b"\n", 0, not_utf8_at) + 1)
    raise InputError(place, "this text is neither UTF-8 throughout nor Windows-1252", "Save the file as UTF-8.")
