"""Which cases a command is about."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from dmi_harness.files.errors import InputError, suggest
from dmi_harness.files.shipped import SCENARIOS
from dmi_harness.fmea.catalogue import find_event, find_rows
from dmi_harness.scenario.case import Case
from dmi_harness.scenario.loading import load_cases


def select_cases(
    paths: Sequence[Path] = (), rows: Sequence[str] = (), events: Sequence[str] = (), globs: Sequence[str] = ()
) -> list[Case]:
    """A case must match one value of each filter that is given. With no path, the shipped scenarios."""
    cases = [located.case for located in load_cases(paths or [SCENARIOS])]
    for glob in globs:
        if not any(_matches(case, glob) for case in cases):
            raise InputError(None, f"no case matches '{glob}'", suggest(glob, (case.id for case in cases)))
    for names, find in ((rows, find_rows), (events, find_event)):
        if names:
            wanted = {row.id for name in names for row in find(name)}
            cases = [case for case in cases if wanted.intersection(case.rows)]
    cases = [case for case in cases if not globs or any(_matches(case, glob) for glob in globs)]
    if not cases:
        raise InputError(
            None, "no case matches all of the filters", "Drop one; 'dmi-harness rows' shows what is covered."
        )
    return cases


def _matches(case: Case, glob: str) -> bool:
    return fnmatchcase(case.id.lower(), glob.lower())
