"""Finds the YAML files in folders. None is passed over in silence, or a run would pass without its cases."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from .errors import InputError, Place
from .text import MAX_BYTES

MAX_FILES = 5000
MAX_TOTAL_BYTES = 10_000_000
MAX_ENTRIES = 100_000


def yaml_files(paths: Iterable[Path]) -> list[Path]:
    """The files named, and the YAML files in the folders named, each once."""
    files: dict[str, Path] = {}
    total_bytes = 0
    for path in paths:
        found = sorted(_below(path)) if os.path.isdir(path) else [path]
        if not found:
            raise InputError(Place(str(path)), "holds no .yaml file", "Name a file, or a folder of them.")
        for file in found:
            identity, size = str(file), 0
            # Whoever reads the file says what is wrong with it.
            with suppress(OSError, ValueError):
                identity, size = os.path.realpath(file), min(file.stat().st_size, MAX_BYTES)
            total_bytes += 0 if identity in files else size
            files.setdefault(identity, file)
            if len(files) > MAX_FILES or total_bytes > MAX_TOTAL_BYTES:
                cause = f"more than {MAX_FILES} YAML files, or {MAX_TOTAL_BYTES} bytes of them, are given"
                raise InputError(Place(str(path)), cause, "Name fewer at a time.")
    return list(files.values())


def _below(top: Path) -> Iterator[Path]:
    """Follows links. Hidden names are those of version control, editors and macOS."""
    waiting, visited, count = [top], set(), 0
    while waiting:
        folder = waiting.pop()
        if (real := os.path.realpath(folder)) in visited:
            continue
        visited.add(real)
        try:
            names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
        except OSError as error:
            raise InputError(Place(str(folder)), f"cannot be read: {error.strerror}", "Check its rights.") from None
        if (count := count + len(names)) > MAX_ENTRIES:
            cause = f"holds more than {MAX_ENTRIES} files and folders"
            raise InputError(Place(str(top)), cause, "Name the folder that the YAML files are in.")
        for name in names:
            if os.path.isdir(os.path.join(folder, name)):
                waiting.append(folder / name)
            elif name.lower().endswith((".yaml", ".yml")):
                yield folder / name
