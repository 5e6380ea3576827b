"""Writes files that survive a power cut, and reads them back with errors fit to print."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import msgspec

from dmi_harness.files.errors import InputError, Place

from .layout import PARTIAL_SUFFIX

_T = TypeVar("_T")


def write_whole(path: Path, parts: Iterable[bytes]) -> None:
    """Through a temporary file, so that a reader never finds half of it."""
    partial = path.with_name(path.name + PARTIAL_SUFFIX)
    try:
        with partial.open("wb") as file:
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    sync_folder(path.parent)


def sync_file(path: Path) -> None:
    # Windows flushes only a file that is open for writing.
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    """Makes new names durable. Windows cannot open a folder, and its file system logs them itself."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_json(path: Path, value: object) -> None:
    write_whole(path, (msgspec.json.format(msgspec.json.encode(value), indent=1), b"\n"))


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(Place(str(path)), f"cannot be read: {error.strerror}", "Check the path.") from None


class _Versioned(msgspec.Struct):
    format: object = None


def read_json(path: Path, kind: type[_T], known_format: int) -> _T:
    data, place = read_bytes(path), Place(str(path))
    try:
        if (stated := msgspec.json.decode(data, type=_Versioned).format) != known_format:
            cause = f"its format is {stated}, and this version reads format {known_format}"
            raise InputError(place, cause, "Use the version of dmi-harness that wrote it.")
        return msgspec.json.decode(data, type=kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(place, f"is damaged ({error})", "Use the file as the run wrote it.") from None
