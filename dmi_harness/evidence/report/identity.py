"""What names a stored run, and whether its files are still as it left them."""

from dataclasses import dataclass, field
from pathlib import Path

from dmi_harness.evidence import layout
from dmi_harness.evidence.hashes import check_sums, run_digest
from dmi_harness.evidence.record import RunRecord, read_record
from dmi_harness.evidence.storage import read_bytes
from dmi_harness.files.errors import InputError


@dataclass
class Identity:
    record: RunRecord | None = None
    # Of SHA256SUMS, which in turn covers every other file. None if the run has none.
    sha256: str | None = None
    sums: dict[str, str] = field(default_factory=dict)
    # What is wrong, by file name.
    damage: dict[str, str] = field(default_factory=dict)

    @property
    def main_sums(self) -> dict[str, str]:
        """A trace's hash is shown with its case, and a copy's with its original."""
        return {name: digest for name, digest in self.sums.items() if "/" not in name or name == layout.CASES}


def file_of(folder: Path, name: str) -> Path | None:
    """None for a name that leads out of the run's folder."""
    parts = name.replace("\\", "/").split("/")
    return None if {"", ".."} & {*parts} or ":" in name or "\0" in name else folder.joinpath(*parts)


def identify(folder: Path, traces: list[str]) -> Identity:
    identity = Identity(sha256=run_digest(folder))
    if identity.sha256:
        lines = read_bytes(folder / layout.SUMS).decode(errors="replace").splitlines()
        identity.sums = {line[66:]: line[:64] for line in lines}
    # A stray file, such as a spreadsheet's lock, is for `verify` to name. The report does not rest on it.
    evidence = {layout.SUMS, layout.RESULTS, layout.RECORD, layout.CASES, *traces, *identity.sums}
    identity.damage = {name: fault for name, fault in check_sums(folder, ()) if name in evidence}
    try:
        identity.record = read_record(folder)
    except InputError as error:
        identity.damage.setdefault(
            layout.RECORD, "is missing" if not (folder / layout.RECORD).exists() else error.cause
        )
    return identity
