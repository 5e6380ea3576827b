"""What the demonstration shows above its caption: a run, or the list of its chapters."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from dmi_harness.evidence.results import CaseResult
from dmi_harness.gui.console.brakes import BrakePanel
from dmi_harness.gui.console.displays import Displays
from dmi_harness.gui.console.parts import OneLine, column, holding, label, row
from dmi_harness.gui.console.plot import SpeedPlot
from dmi_harness.gui.console.verdict import VerdictPanel, badge_style
from dmi_harness.live.playback import Playback
from dmi_harness.live.showing import Showing
from dmi_harness.live.tour import Chapter
from dmi_harness.live.wording import plain_reason
from dmi_harness.scenario.case import Case

# Of the page's width, the most that the DMI takes.
_DMI_SHARE = 0.44


class RunPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.displays, self.plot = Displays(with_kernels=False, dial_kmh=140), SpeedPlot()
        self.brakes, self.verdict = BrakePanel(), VerdictPanel(lines=3)
        self._drawn: tuple[Playback | None, float] | None = None
        right = column((row((self.plot, 1), self.brakes, spacing=10), 1), self.verdict, spacing=10)
        self.setLayout(row(self.displays, (right, 1), spacing=14))

    def resizeEvent(self, event: QResizeEvent) -> None:
        screen_height = self.height() - self.displays.height_for(0)
        self.displays.setFixedWidth(min(screen_height * 4 // 3, round(self.width() * _DMI_SHARE)))

    def show_run(self, showing: Showing) -> None:
        playback = showing.playback if showing.has_begun else None
        if (playback, showing.t) != self._drawn:
            if self._drawn is None or playback is not self._drawn[0]:
                self.displays.clear()
            self._drawn = playback, showing.t
            now = playback.at(showing.t) if playback else None
            if playback and now:
                self.displays.show_moment(playback, now)
            self.plot.show_moment(playback, showing.t)
            self.brakes.show_moment(now)
        self.verdict.subject.say(showing.chapter.case)
        case = showing.playback.header.case if showing.playback else None
        if showing.result and showing.shows_verdict:
            self.verdict.show_result(showing.result, case)
        elif showing.problem:
            self.verdict.show_state("no verdict", "")
        else:
            self.verdict.show_state("paused" if showing.holding else "running", f"{case.title}." if case else "")


class ListPage(QWidget):
    """Before the runs it is the programme; after them it has the verdict that each one gave."""

    def __init__(self, chapters: Sequence[Chapter]) -> None:
        super().__init__()
        self.badges, self._details, cards = [], [], []
        self._chapters = chapters
        for number, chapter in enumerate(chapters, 1):
            self.badges.append(badge := label())
            badge.setAlignment(Qt.AlignmentFlag.AlignCenter)
            self._details.append(detail := OneLine(role="dim"))
            texts = column(None, OneLine(chapter.title, "item"), detail, None, spacing=2)
            card = row(label(str(number), "number"), (texts, 1), badge, spacing=22, margin=10)
            cards.append((holding(card, "card"), 1))
        self.setLayout(column(*cards, spacing=8))

    def resizeEvent(self, event: QResizeEvent) -> None:
        for badge in self.badges:
            badge.setFixedSize(9 * self.fontMetrics().height(), 2 * self.fontMetrics().height())

    def show_results(self, results: Mapping[int, CaseResult] | None, cases: Mapping[str, Case]) -> None:
        for index, (chapter, badge, detail) in enumerate(zip(self._chapters, self.badges, self._details, strict=True)):
            result = (results or {}).get(index)
            word = str(result.verdict) if result else "not run"
            badge.setVisible(results is not None)
            badge.setText(word.upper())
            badge.setStyleSheet(badge_style(word))
            seeded = f", with the seeded defect {chapter.defect}" if chapter.defect else ""
            reason = plain_reason(result.reason, cases.get(chapter.case)) if result else None
            detail.say(reason or f"{chapter.case}{seeded}")
