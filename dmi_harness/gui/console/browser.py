"""The list of cases, with its filters: the loaded scenarios, or the cases of a stored run."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from dmi_harness.fmea.catalogue import Row
from dmi_harness.live.listing import NOT_RUN, Filter, Item, Outcome
from dmi_harness.oracle import Verdict

from . import theme
from .parts import OneLine, Table, button, choice, column, offer, offer_with_tips, plain_tip, row
from .tables import ROOT, Index

_SEVERITIES = ("catastrophic", "critical", "marginal", "ram issue", "outside core hazard")


class _Items(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[Item] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        item = self.items[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return (item.id, item.verdict if item.outcome else "")[index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and index.column():
            return QColor(theme.VERDICT_COLOURS.get(item.verdict, theme.DIM))
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(f"{item.id}: {item.title} ({', '.join(item.rows) or 'no row'})")
        return None


class Browser(QWidget):
    picked = Signal(object)
    run_asked = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self._all: dict[str, Item] = {}
        self._places: dict[str, int] = {}
        self._catalogue: Mapping[str, Row] = {}
        self._can_run = True
        self.source = choice(anything="Scenarios")
        self.words = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.standard = choice(anything="Any standard")
        self.row, self.mmi_event = choice(anything="Any row"), choice(anything="Any event")
        self.severity = choice(_SEVERITIES, "Any severity")
        self.verdict = choice([*map(str, Verdict), NOT_RUN], "Any verdict")
        self._model, self.table, self.tally = _Items(), Table(), OneLine("Loading the scenarios…", "dim")
        self.table.setModel(self._model)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.run_selected = button("Run selected", lambda: self._run(self.selected), "primary")
        self.run_listed = button("Run all", lambda: self._run(self.listed), tip="Run every case in the list")
        self.words.textChanged.connect(self._refilter)
        self._filters = (self.row, self.mmi_event, self.severity, self.verdict, self.standard)
        for box in self._filters:
            box.currentIndexChanged.connect(self._refilter)
        self.table.selectionModel().selectionChanged.connect(self._on_selection)
        self.table.doubleClicked.connect(self.run_selected.click)
        search = row((self.words, 1), (self.standard, 1))
        filters = row((self.row, 1), (self.mmi_event, 1)), row((self.severity, 1), (self.verdict, 1))
        runs = row((self.run_selected, 1), (self.run_listed, 1))
        self.setLayout(column(self.source, search, *filters, (self.table, 1), self.tally, runs, margin=8))
        self.allow_running(True)

    @property
    def listed(self) -> list[Item]:
        return self._model.items

    @property
    def selected(self) -> list[Item]:
        ranges = self.table.selectionModel().selection()
        places = {place for part in ranges.toList() for place in range(part.top(), part.bottom() + 1)}
        return [self.listed[place] for place in sorted(places)]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._count()

    def use_catalogue(self, catalogue: Mapping[str, Row], events: Mapping[str, str]) -> None:
        self._catalogue = catalogue
        testable = [one for one in catalogue.values() if one.is_testable]
        offer(self.standard, (one.source for one in testable))
        # A clause number such as 5.2.2.1 says nothing without its standard.
        offer_with_tips(self.row, {one.id: f"{one.source}: {one.item}" for one in testable})
        offer_with_tips(self.mmi_event, events)

    def show_items(self, items: Sequence[Item]) -> None:
        self._all = {item.id: item for item in items}
        self._refilter()

    def note(self, outcome: Outcome) -> None:
        """The case keeps its place even if the filter no longer passes it, so the list holds still during a run."""
        name = outcome.result.id
        if name in self._all:
            self._all[name] = self._all[name]._replace(outcome=outcome)
        if (place := self._places.get(name)) is not None:
            self.listed[place] = self._all[name]
            self._model.dataChanged.emit(self._model.index(place, 1), self._model.index(place, 1))
        self._count()

    def clear_verdicts(self, names: Iterable[str]) -> None:
        for name in names:
            self._all[name] = self._all[name]._replace(outcome=None)
        self.listed[:] = [self._all[item.id] for item in self.listed]
        self.table.viewport().update()
        self._count()

    def select(self, name: str) -> None:
        if (place := self._places.get(name)) is not None:
            self.table.selectRow(place)
            self.table.scrollTo(self._model.index(place, 0))

    def allow_running(self, allowed: bool) -> None:
        self._can_run = allowed
        self.run_selected.setEnabled(allowed and any(item.case for item in self.selected))
        runnable = sum(item.case is not None for item in self.listed)
        self.run_listed.setEnabled(allowed and runnable > 0)
        self.run_listed.setText(f"Run all {runnable}" if runnable else "Run all")

    def _refilter(self) -> None:
        wanted = Filter(self.words.text(), *(box.currentData() for box in self._filters))
        self._model.beginResetModel()
        self._model.items = [item for item in self._all.values() if wanted.passes(item, self._catalogue)]
        self._places = {item.id: place for place, item in enumerate(self.listed)}
        self._model.endResetModel()
        self._count()
        self.allow_running(self._can_run)

    def _count(self) -> None:
        counts = Counter(item.outcome.result.verdict for item in self.listed if item.outcome)
        self.table.fit(None, max(counts, key=len, default=""))
        # The worst come first, where the line cannot be cut short.
        order = ("breached", "crashed", "error", "inconclusive", "residual", "held", "skipped")
        verdicts = [f"{counts[Verdict(name)]} {name}" for name in order if counts[Verdict(name)]]
        if self._catalogue:
            self.tally.say(", ".join([f"{len(self.listed)} of {len(self._all)} cases", *verdicts]))

    def _on_selection(self) -> None:
        self.allow_running(self._can_run)
        if len(selected := self.selected) == 1:
            self.picked.emit(selected[0])

    def _run(self, items: Sequence[Item]) -> None:
        self.run_asked.emit(list({item.case.id: item.case for item in items if item.case}.values()))
