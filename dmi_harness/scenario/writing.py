"""A case back into a scenario file."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from msgspec import structs

from dmi_harness.files.compact import compact
from dmi_harness.files.errors import InputError, Place

from .case import FORMAT, Case
from .loading import load_cases

_ROWS_REMARK = "# Name the FMEA rows that this covers, and check that 'expect' is what you mean to demand."


def scenario_text(case: Case, remarks: Sequence[str] = ()) -> str:
    lines = [f"format: {FORMAT}", f"id: {_flow(case.id)}", f"title: {_flow(case.title)}"]
    lines += [_ROWS_REMARK, f"rows: {_flow(list(case.rows))}", f"given: {_flow(compact(case.given))}"]
    lines += [f"control: {case.control}"] if case.control else []
    for key, items in (("steps", case.steps), ("expect", case.expect)):
        lines.append(f"{key}:")
        for item in items:
            pairs = [f"{name}: {_flow(value)}" for name, value in compact(item).items()]
            lines.append("  - " + "\n    ".join(pairs))
    # In a scenario a lone $ names a variable.
    body = "\n".join(lines).replace("$", "$$")
    return "".join(f"# {remark}".rstrip() + "\n" for remark in remarks) + body + "\n"


def _flow(value: Any) -> str:
    listed: str = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**6)
    return listed.strip()[1:-1]


def write_scenario(case: Case, path: Path, remarks: Sequence[str] = ()) -> None:
    """Nothing is written unless it reads back as the same case."""
    text = scenario_text(case, remarks)
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder) / "scenario.yaml"
        trial.write_text(text, encoding="utf-8")
        read = [structs.replace(located.case, id=case.id) for located in load_cases([trial])]
    if read != [case]:
        raise InputError(Place(str(path)), "the scenario would not read back as it was driven", "Please report this.")
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(Place(str(path)), f"cannot be written: {error.strerror}", "Choose another place.") from None
