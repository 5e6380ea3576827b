"""The DMI as a widget and as a picture."""

from collections.abc import Set

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from dmi_harness.etcs.display import Display
from dmi_harness.reference.dmi import DmiModel

from . import layout as at
from .canvas import Canvas


def render_image(
    display: Display, reveal: Set[str] = frozenset(), width: int = 640, mark: Set[str] = frozenset()
) -> QImage:
    image = QImage(width, width * 3 // 4, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        canvas = Canvas(painter, width / 640)
        canvas.fill(at.SCREEN, at.BACKGROUND)
        for box in at.BORDERED:
            canvas.frame(box)
        canvas.label(at.B1, str(display.speed_kmh))
        canvas.label(at.B7, str(display.mode))
    return image


class DmiView(QWidget):
    input_given = Signal(object)
    sound_requested = Signal(str)

    def __init__(self, interactive: bool = True) -> None:
        super().__init__()
        self.model = DmiModel()

    def show_display(self, display: Display, now: float) -> None:
        self.model.show(display, now)
        self.update()

    def reset(self) -> None:
        self.model = DmiModel()

    def mark_fields(self, fields: Set[str]) -> None:
        self._marked = fields

    def reveal(self, field: str) -> None:
        self._revealed = field

    def set_muted(self, muted: bool) -> None:
        self._muted = muted

    def sizeHint(self) -> QSize:
        return QSize(640, 480)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawImage(0, 0, render_image(self.model.display, width=min(self.width(), self.height() * 4 // 3)))
