"""Steps from text, and a case back into a scenario file."""

import re
import tempfile
from pathlib import Path
from typing import Any

import yaml
from msgspec import structs

from dmi_harness.files.compact import compact
from dmi_harness.files.errors import InputError, Place
from dmi_harness.files.tree import parse_documents
from dmi_harness.files.typed import read_as
from dmi_harness.scenario.case import FORMAT, Case
from dmi_harness.scenario.loading import load_cases
from dmi_harness.scenario.steps import Step


def parse_step(text: str) -> Step:
    """One step, spelt as in a scenario file."""
    try:
        documents = parse_documents(text.strip().removeprefix("- "), "the step")
        if len(documents) != 1:
            raise InputError(None, "there is no step", "Write one, such as inject: {delete: ack_os}.")
        return read_as(documents[0], Step)
    except InputError as error:
        raise InputError(None, error.cause, error.remedy) from None


def scenario_text(case: Case) -> str:
    lines = [f"format: {FORMAT}", f"id: {_flow(case.id)}", f"title: {_flow(case.title)}"]
    lines += ["# Name the FMEA rows that this covers, and check that 'expect' is what you mean to demand.", "rows: []"]
    lines.append(f"given: {_flow(compact(case.given))}")
    for key, items in (("steps", case.steps), ("expect", case.expect)):
        lines.append(f"{key}:")
        for item in items:
            pairs = [f"{name}: {_flow(value)}" for name, value in compact(item).items()]
            lines.append("  - " + "\n    ".join(pairs))
    # In a scenario a lone $ names a variable.
    return "\n".join(lines).replace("$", "$$") + "\n"


def _flow(value: Any) -> str:
    listed: str = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**6)
    return listed.strip()[1:-1]


def save_scenario(case: Case, path: Path) -> None:
    """The id is the file's name. Nothing is written unless it reads back as the same case."""
    name = re.sub(r"[^A-Za-z0-9_.-]+", "-", path.stem).strip("-_.")[:100] or case.id
    text = scenario_text(structs.replace(case, id=name))
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder) / "scenario.yaml"
        trial.write_text(text, encoding="utf-8")
        read = [structs.replace(located.case, id=case.id) for located in load_cases([trial])]
    if read != [case]:
        raise InputError(Place(str(path)), "the session would not read back as it was driven", "Please report this.")
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(Place(str(path)), f"cannot be written: {error.strerror}", "Choose another place.") from None
