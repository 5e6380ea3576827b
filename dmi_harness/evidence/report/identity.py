"""The hashes that name a stored run, and whether its files still match them."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from dmi_harness.evidence import layout
from dmi_harness.evidence.storage import read_bytes


@dataclass
class Identity:
    # Of SHA256SUMS, which in turn covers every other file. None if the run has none.
    sha256: str | None = None
    sums: dict[str, str] = field(default_factory=dict)
    # What is wrong, by file name.
    damage: dict[str, str] = field(default_factory=dict)

    @property
    def named_sums(self) -> dict[str, str]:
        """Each trace's hash is shown with its case instead."""
        return {name: digest for name, digest in self.sums.items() if not name.startswith(f"{layout.TRACES}/")}


def file_of(folder: Path, name: str) -> Path | None:
    """None for a name that leads out of the run's folder."""
    parts = name.replace("\\", "/").split("/")
    return None if {"", ".."} & {*parts} or ":" in name or "\0" in name else folder.joinpath(*parts)


def identify(folder: Path, needed: list[str]) -> Identity:
    """`needed` are the files that the report rests on, which must be among those hashed."""
    if not (folder / layout.SUMS).exists():
        return Identity()
    listing = read_bytes(folder / layout.SUMS)
    identity = Identity(hashlib.sha256(listing).hexdigest())
    for line in filter(None, listing.decode(errors="replace").splitlines()):
        digest, name = line[:64], line[66:]
        identity.sums[name] = digest
        if fault := _fault(file_of(folder, name), digest):
            identity.damage[name or layout.SUMS] = fault
    identity.damage |= {name: f"is not listed in {layout.SUMS}" for name in needed if name not in identity.sums}
    return identity


def _fault(path: Path | None, digest: str) -> str | None:
    if path is None:
        return "names no file of this run"
    try:
        with path.open("rb") as file:
            return None if hashlib.file_digest(file, "sha256").hexdigest() == digest else "has changed since the run"
    except OSError as error:
        return f"cannot be read: {error.strerror}"
