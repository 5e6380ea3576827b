"""Small widgets. Whatever they are given, from a file or a device, is shown as plain text."""

from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QPushButton,
    QSizePolicy,
    QTableView,
    QVBoxLayout,
    QWidget,
)

_Box = TypeVar("_Box", bound=QBoxLayout)
# A widget or a layout, perhaps with its stretch; None is stretchable space.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def plain_tip(text: str) -> str:
    """A tool tip has no plain mode: Qt guesses whether it is markup."""
    return f"<qt>{escape(text)}</qt>" if text else ""


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setObjectName(role)
    made.setWordWrap(wrap)
    return made


class OneLine(QLabel):
    """Text that is too long ends in an ellipsis, and never widens the window. The tool tip has all of it."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setObjectName(role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.say(text)

    def say(self, text: str) -> None:
        if (text := " ".join(text.split())) != self.text():
            self.setText(text)
            self.setToolTip(plain_tip(text))

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def button(text: str, action: Callable[[], object], role: str = "", tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setObjectName(role)
    made.setToolTip(plain_tip(tip))
    made.clicked.connect(lambda: action())
    return made


def choice(items: Iterable[str] = (), anything: str | None = None, letters: int = 6) -> QComboBox:
    """Each item's data is its text. `anything` comes first, and its data is empty."""
    made = QComboBox()
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(letters)
    made.setMaxVisibleItems(20)
    if anything:
        made.addItem(anything, "")
    offer(made, items)
    return made


def offer(box: QComboBox, items: Iterable[str]) -> None:
    for item in items:
        if box.findData(item) < 0:
            box.addItem(item, item)
    box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 40)


def offer_with_tips(box: QComboBox, tips: Mapping[str, str]) -> None:
    offer(box, tips)
    for name, tip in tips.items():
        box.setItemData(box.findData(name), plain_tip(tip), Qt.ItemDataRole.ToolTipRole)


def _filled(box: _Box, parts: Iterable[Part], spacing: int, margin: int) -> _Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item, stretch)
        else:
            box.addLayout(item, stretch)
    return box


def row(*parts: Part, spacing: int = 6, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def holding(layout: QLayout, role: str = "bare") -> QFrame:
    frame = QFrame()
    frame.setObjectName(role)
    frame.setLayout(layout)
    return frame


class Table(QTableView):
    """Rows of one line each, which stay quick however many there are."""

    def __init__(self) -> None:
        super().__init__()
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def fit(self, *widest: str | None) -> None:
        """Each column is as wide as its sample; the one with None takes the rest."""
        metrics, header = self.fontMetrics(), self.horizontalHeader()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 5)
        for index, sample in enumerate(widest):
            if sample is None:
                header.setSectionResizeMode(index, QHeaderView.ResizeMode.Stretch)
            else:
                header.setMinimumSectionSize(1)
                header.resizeSection(index, metrics.horizontalAdvance(sample) + 12)
