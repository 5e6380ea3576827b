"""dmi-harness init"""

import os
from pathlib import Path
from typing import Annotated

import typer

from dmi_harness.files.errors import InputError, Place
from dmi_harness.files.shipped import ASSETS

from .terminal import command_line, say

_BENCH = Path("bench.yaml")
_SAMPLE = Path("scenarios", "sample.yaml")


def init(folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="It is made if need be.")] = Path()) -> None:
    """Start a lab's own folder, with a bench file and a sample scenario. No file is overwritten."""
    sources = {name: ASSETS / "lab" / name for name in (_BENCH, _SAMPLE)}
    sources |= {Path("schemas", path.name): path for path in sorted((ASSETS / "schemas").glob("*.json"))}
    _make_folders(sorted({(folder / name).parent for name in sources}))
    others = [name for name, source in sources.items() if not _provide(folder / name, source.read_bytes())]
    if any(name.suffix == ".json" for name in others):
        say("For the schemas of this version, delete the kept ones and run init again.")
    if str(folder).startswith("-"):
        folder = folder.absolute()
    # A bench file that was there already may lead to real equipment.
    if _BENCH in others or _SAMPLE in others:
        say("Next: " + command_line(["dmi-harness", "check", folder / _BENCH, folder / _SAMPLE.parent]), "bold")
    else:
        run = ["dmi-harness", "run", folder / _SAMPLE.parent, "--bench", folder / _BENCH]
        say(f"Next: {command_line(run)}", "bold")


def _make_folders(folders: list[Path]) -> None:
    for folder in folders:
        if os.path.lexists(folder) and not os.path.isdir(folder):
            raise InputError(Place(str(folder)), "is in the way, as it is no folder", "Name another folder.")
    for folder in folders:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(Place(str(folder)), f"cannot be made: {error.strerror}", "Name another folder.") from None


def _provide(path: Path, content: bytes) -> bool:
    """Whether the file now has this content."""
    created = False
    try:
        with path.open("xb") as file:
            created = True
            file.write(content)
    except OSError as error:
        if created:
            # The next init would keep half a file.
            path.unlink()
        elif os.path.lexists(path):
            same = os.path.isfile(path) and os.access(path, os.R_OK) and path.read_bytes() == content
            say(f"kept  {path}" + ("" if same else ", which differs from the one that init writes"))
            return same
        raise InputError(Place(str(path)), f"cannot be written: {error.strerror}", "Name another folder.") from None
    say(f"wrote {path}")
    return True


COMMANDS = (init,)
