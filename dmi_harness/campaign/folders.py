"""The folder of a run. A run never overwrites an earlier one."""

from datetime import datetime
from itertools import count
from pathlib import Path

from dmi_harness.evidence import layout
from dmi_harness.files.errors import InputError, Place

_WRITTEN = (layout.RECORD, layout.JOURNAL, layout.RESULTS, layout.JUNIT, layout.SUMS, layout.REPORT)


def refuse_used_folder(folder: Path) -> None:
    taken = [name for name in _WRITTEN if (folder / name).exists()]
    taken += [layout.TRACES] if any((folder / layout.TRACES).glob("*")) else []
    if layout.RECORD in taken:
        raise InputError(Place(str(folder)), "already holds a run", "Name another folder, or go on with --resume.")
    if taken:
        raise InputError(Place(str(folder)), f"already holds {taken[0]}", "Name another folder, or remove it.")


def make_run_folder(wanted: Path | None) -> Path:
    if wanted:
        refuse_used_folder(wanted)
    stamp = datetime.now().strftime("%Y%m%d-%H%M%S")
    for number in count(1):
        folder = wanted or Path("runs") / (stamp if number == 1 else f"{stamp}-{number}")
        try:
            (folder / layout.TRACES).mkdir(parents=True, exist_ok=wanted is not None)
        except OSError as error:
            if wanted or not (isinstance(error, FileExistsError) and folder.is_dir()):
                cause = f"cannot be created: {error.strerror}"
                raise InputError(Place(str(folder)), cause, "Name another folder with --out.") from None
        else:
            return folder
    raise AssertionError


def foreign_names(folder: Path) -> tuple[str, ...]:
    """What the user keeps in a folder that is about to take a run."""
    own = (layout.TRACES, layout.AS_RUN, layout.LOCK, layout.RECORD + layout.PARTIAL_SUFFIX)
    return tuple(sorted(path.name for path in folder.iterdir() if path.name not in own))
