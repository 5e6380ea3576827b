"""Loads scenario files into cases."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct, structs

from dmi_harness.files.errors import InputError, Place, suggest
from dmi_harness.files.tree import Mapping, Node, read_documents
from dmi_harness.files.typed import check_format, convert, read_as
from dmi_harness.fmea.catalogue import find_rows

from .capabilities import CAPABILITIES
from .case import FORMAT, Case
from .templates import Setups, as_list, combinations, variants

MAX_CASES_PER_FILE = 5000

_PAST_TENSE = {
    "delete": "deleted", "insert": "inserted", "corrupt": "corrupted",
    "repeat": "repeated", "delay": "delayed", "resequence": "resequenced", "masquerade": "masqueraded",
}  # fmt: skip


class Located(NamedTuple):
    case: Case
    place: Place


class _SetupName(Struct):
    setup: str
    format: int = FORMAT


def yaml_files(paths: Iterable[Path]) -> list[Path]:
    """The files named, and the YAML files in the folders named, each once."""
    files: dict[Path, Path] = {}
    for path in paths:
        found = [path]
        if path.is_dir():
            found = sorted(file for file in path.rglob("*") if file.suffix.lower() in (".yaml", ".yml"))
            if not found:
                raise InputError(Place(str(path)), "holds no .yaml file", "Name a file, or a folder of them.")
        files |= {file.resolve(): file for file in found}
    return list(files.values())


def load_cases(paths: Iterable[Path]) -> list[Located]:
    """Every case of these files and folders. Ids are unique whatever their case, as file names must be."""
    cases: dict[str, Located] = {}
    for file in yaml_files(paths):
        for located in _cases_of(file):
            earlier = cases.setdefault(located.case.id.lower(), located)
            if earlier is not located:
                cause = f"the case id '{located.case.id}' is already taken at {earlier.place}"
                remedy = "Change the id; with 'each', put a variable in it."
                raise InputError(located.place, cause, remedy)
    return list(cases.values())


def _cases_of(file: Path) -> Iterator[Located]:
    scenarios, setups = _split(read_documents(file))
    if not scenarios:
        raise InputError(Place(str(file)), "holds no scenario", "Write one, or leave the file out.")
    count = 0
    for scenario in scenarios:
        for variant in variants(scenario, setups):
            for tree, listed in combinations(variant):
                if (count := count + 1) > MAX_CASES_PER_FILE:
                    cause = f"the file expands to more than {MAX_CASES_PER_FILE} cases"
                    raise InputError(scenario.place, cause, "Shorten the lists, or split the file.")
                yield Located(_case(tree, listed), scenario.place)


def _split(documents: list[Node]) -> tuple[list[Mapping], Setups]:
    scenarios: list[Mapping] = []
    setups: Setups = {}
    for document in documents:
        if not isinstance(document, Mapping):
            remedy = "Start with 'id:', and put a line '---' between scenarios."
            raise InputError(document.place, "this is not a scenario", remedy)
        check_format(document, FORMAT)
        if document.get("setup") is None:
            scenarios.append(document)
            continue
        name, steps = read_as(document.without("steps"), _SetupName).setup.lower(), document.get("steps")
        if not as_list(steps) or name in setups:
            cause = f"the setup '{name}' " + ("is defined twice" if name in setups else "has no steps")
            raise InputError(document.place, cause, "Give each setup its own name and a list of 'steps'.")
        assert steps
        setups[name] = steps
    return scenarios, setups


def _case(tree: Mapping, listed: frozenset[str]) -> Case:
    case = read_as(tree, Case)
    for node, need in zip(as_list(tree.get("needs")), case.needs, strict=True):
        if need not in CAPABILITIES:
            raise InputError(node.place, f"there is no capability '{need}'", suggest(need, sorted(CAPABILITIES)))
    rows = tuple(_row_id(node) for node in as_list(tree.get("rows")))
    return structs.replace(case, id=_case_id(case, listed), rows=rows)


def _row_id(node: Node) -> str:
    name = convert(node, str, "a row")
    rows = find_rows(name, node.place)
    if len(rows) > 1:
        remedy = f"Name one of: {', '.join(row.id for row in rows)}."
        raise InputError(node.place, f"'{name}' has {len(rows)} rows", remedy)
    return rows[0].id


def _case_id(case: Case, listed: frozenset[str]) -> str:
    """Built from values, never from positions, so that adding to a list renames nothing."""
    given = case.given
    parts = [case.id]
    parts += [_PAST_TENSE[case.faults[0].action]] if "inject" in listed else []
    parts += [given.mode]
    parts += [f"L{given.in_level}"] if "level" in listed else []
    parts += [f"{given.speed_kmh:g}kmh"] if "speed_kmh" in listed else []
    parts += [given.history] if given.history != "fresh" else []
    return "-".join(parts)
