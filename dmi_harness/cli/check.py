"""dmi-harness check, and dmi-harness schema"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from dmi_harness.files.errors import InputError

from .terminal import counted, print_json, say

_BENCH_KEYS = ("name", "dmi_link", "train_link", "reset", "baseline")


def check(paths: Annotated[list[Path], typer.Argument(help="Files, or folders of YAML files.")]) -> None:
    """Validate scenario, bench, protocol and deviation files without running them."""
    from dmi_harness.scenario.loading import load_cases, yaml_files

    scenario_files: list[Path] = []
    failed = False
    for path in yaml_files(paths):
        try:
            say(f"ok    {path}: {_check_file(path, scenario_files)}")
        except InputError as error:
            say(f"error {error}", "red")
            failed = True
    if len(scenario_files) > 1:
        load_cases(scenario_files)  # Ids must also differ between files.
    raise typer.Exit(2 if failed else 0)


def _check_file(path: Path, scenario_files: list[Path]) -> str:
    from dmi_harness.evidence.deviations import load_deviations
    from dmi_harness.files.tree import Mapping, read_documents
    from dmi_harness.scenario.loading import load_cases
    from hw_adapters.benches import load_bench_file
    from hw_adapters.protocols import load_protocol

    first = next(iter(read_documents(path)), None)
    if isinstance(first, Mapping) and not any(first.get(key) for key in ("steps", "given", "expect")):
        if first.get("protocol"):
            return f"protocol {load_protocol(str(path), Path()).name}"
        if first.get("deviations"):
            load_deviations(path)
            return "known deviations"
        if any(first.get(key) for key in _BENCH_KEYS):
            return f"bench {load_bench_file(str(path)).file.name}"
    cases = load_cases([path])
    scenario_files.append(path)
    return counted(len(cases), "case")


class FileKind(StrEnum):
    SCENARIO = "scenario"
    BENCH = "bench"
    PROTOCOL = "protocol"


def schema(kind: Annotated[FileKind, typer.Argument()] = FileKind.SCENARIO) -> None:
    """Print the JSON Schema of a kind of file, for an editor to check against."""
    from dmi_harness.files.schema import SchemaBuilder
    from dmi_harness.scenario.schema import scenario_schema
    from hw_adapters.benches.description import BenchFile
    from hw_adapters.protocols.described import protocol_schema

    builder = SchemaBuilder()
    bench = builder.document("dmi-harness bench, format 1", builder.of(BenchFile))
    print_json({"scenario": scenario_schema(), "bench": bench, "protocol": protocol_schema()}[kind])


COMMANDS = (check, schema)
