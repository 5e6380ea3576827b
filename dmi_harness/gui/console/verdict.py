"""The oracle's verdict, and its reason in plain words."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from dmi_harness.evidence.results import CaseResult
from dmi_harness.live.wording import explanation, finding_text
from dmi_harness.oracle import Finding, Judgement
from dmi_harness.scenario.case import Case

from . import theme
from .parts import OneLine, column, label, row


def badge_style(word: str) -> str:
    """Only a verdict is coloured."""
    colour = theme.VERDICT_COLOURS.get(word)
    ink = f"background: {colour}; color: {theme.WINDOW}" if colour else f"background: {theme.FIELD}; color: {theme.DIM}"
    return f"{ink}; border-radius: 4px; font-weight: bold; padding: 4px 10px;"


class VerdictPanel(QFrame):
    def __init__(self, lines: int = 2) -> None:
        super().__init__()
        self.setObjectName("card")
        self._lines = lines
        self.badge, self.subject, self.reason = label(), OneLine(role="strong"), label(role="bare", wrap=True)
        self.badge.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.reason.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setWidget(self.reason)
        self._scroll.viewport().setObjectName("bare")
        self.setLayout(row(self.badge, (column(self.subject, self._scroll, spacing=1), 1), spacing=12, margin=8))
        self.show_state("", "")

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            metrics = self.fontMetrics()
            self._scroll.setFixedHeight(self._lines * (metrics.lineSpacing() + 1) + 2)
            self.badge.setFixedWidth(metrics.horizontalAdvance("INCONCLUSIVE") + 32)

    def show_state(self, word: str, text: str) -> None:
        if word.upper() != self.badge.text() or not word:
            self.badge.setText(word.upper())
            self.badge.setStyleSheet(badge_style(word))
        self.reason.setText(text)

    def show_judgement(self, judgement: Judgement, case: Case | None) -> None:
        self.show_state(judgement.verdict, explanation(judgement.verdict, judgement.reason, case))

    def show_result(self, result: CaseResult, case: Case | None) -> None:
        text = explanation(result.verdict, result.reason, case)
        if result.mitigations:
            text += f" Left to: {'; '.join(result.mitigations).rstrip('.')}."
        if result.deviation:
            text += f" Known deviation: {result.deviation}"
        self.show_state(result.verdict, text)

    def show_findings(self, findings: Sequence[Finding], since: float) -> None:
        """While free driving lasts there can be a breach, but no pass."""
        for outcome, word in (("breach", "breached"), ("undecided", "undecided")):
            if found := next((finding for finding in findings if finding.outcome == outcome), None):
                self.show_state(word, f"{finding_text(found)}.")
                return
        latest = [f"Latest: {finding_text(f)}." for f in findings if f.t >= since][-1:]
        self.show_state("watching", " ".join(["The monitors have found no breach so far.", *latest]))
