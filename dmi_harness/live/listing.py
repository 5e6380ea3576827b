"""The cases that the console lists, and its filters."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from dmi_harness.evidence.results import CaseResult
from dmi_harness.fmea.catalogue import Row
from dmi_harness.scenario.case import Case

NOT_RUN = "not run"


class Outcome(NamedTuple):
    result: CaseResult
    folder: Path
    # The bench and the seeded defect, in words.
    ran_on: str


class Item(NamedTuple):
    id: str
    title: str
    rows: tuple[str, ...]
    # None for a case of a stored run that is not among the loaded scenarios.
    case: Case | None
    outcome: Outcome | None

    @property
    def verdict(self) -> str:
        return str(self.outcome.result.verdict) if self.outcome else NOT_RUN


class Filter(NamedTuple):
    """An empty value lets everything through. What it asks of a row must all be true of one and the same row."""

    words: str = ""
    row: str = ""
    event: str = ""
    severity: str = ""
    verdict: str = ""
    source: str = ""

    def passes(self, item: Item, catalogue: Mapping[str, Row]) -> bool:
        text = f"{item.id} {item.title} {' '.join(item.rows)}".casefold()
        if self.verdict not in ("", item.verdict) or not all(word in text for word in self.words.casefold().split()):
            return False
        rows = (catalogue[name] for name in item.rows if name in catalogue)
        return not (self.row or self.event or self.severity or self.source) or any(map(self._passes_row, rows))

    def _passes_row(self, row: Row) -> bool:
        pairs = (self.row, row.id), (self.event, row.event), (self.severity, row.severity), (self.source, row.source)
        return all(wanted in ("", value) for wanted, value in pairs)


def ran_on(bench: str, defect: str | None) -> str:
    return f"{bench} with the seeded defect {defect}" if defect else bench
