"""A driver in front of a DmiView. Places are cells of the specification's grid, not taken from the code."""

import msgspec
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter

from dmi_harness.etcs.display import BLANK, Display
from dmi_harness.gui.dmi import DmiView

LEFT = Qt.MouseButton.LeftButton
YELLOW, ORANGE, RED, WHITE = "#dfdf00", "#ea9100", "#bf0002", "#ffffff"
GREY, MEDIUM_GREY, DARK_GREY, BACKGROUND = "#c3c3c3", "#969696", "#555555", "#031122"

MAIN, OVERRIDE, DATA_VIEW, SPECIAL, SETTINGS = ((610, 40 + 50 * n) for n in range(5))
C1, C9, TEXTS, DIAL, G1, G5 = (194, 340), (27, 352), (170, 415), (194, 100), (358, 340), (555, 340)
CLOSE, PREVIOUS, NEXT = (375, 440), (457, 440), (539, 440)
FIELD, COMPLETE = (480, 90), (167, 440)
TRACK_FREE = (537, 90)


def item(number):
    return 410 + 153 * ((number - 1) % 2), 90 + 50 * ((number - 1) // 2)


def key(number):
    return 385 + 102 * ((number - 1) % 3), 240 + 50 * ((number - 1) // 3)


def digits(text):
    return [key(int(digit) or 11) for digit in text]


def field(number):
    return 590, 40 + 50 * (number - 1)


DELETE, MORE = key(10), key(12)
VALIDATE, REJECT = (key(8), field(1)), (key(7), field(1))


def display(**fields):
    return msgspec.convert(fields, Display)


def colour_at(image, x, y):
    return image.pixelColor(round(x), round(y)).name()


def differ_inside(one, other, box):
    return one.copy(QRect(*box)) != other.copy(QRect(*box))


def differ_outside(one, other, boxes):
    one, other = one.copy(), other.copy()
    for image in (one, other):
        with QPainter(image) as painter:
            for box in boxes:
                painter.fillRect(QRect(*box), QColor("black"))
    return one != other


class Driver:
    def __init__(self, qtbot, size=(640, 480), **options):
        self.qtbot, self.view = qtbot, DmiView(**options)
        self.now, self.display, self.inputs, self.sounds = 0.0, BLANK, [], []
        qtbot.addWidget(self.view)
        self.view.resize(*size)
        self.view.input_given.connect(self.inputs.append)
        self.view.sound_requested.connect(self.sounds.append)

    @property
    def names(self):
        return [given.name for given in self.inputs]

    def sees(self, **fields):
        self.display = display(**fields)
        self.view.show_display(self.display, self.now)

    def tick(self):
        self.view.show_display(self.display, self.now)

    def waits(self, seconds):
        for _ in range(round(seconds / 0.05)):
            self.now = round(self.now + 0.05, 6)
            self.tick()

    def presses(self, place):
        self.qtbot.mousePress(self.view, LEFT, pos=self.view.point_at(*place))

    def slides_to(self, place):
        self.qtbot.mouseMove(self.view, self.view.point_at(*place))

    def releases(self, place):
        self.qtbot.mouseRelease(self.view, LEFT, pos=self.view.point_at(*place))

    def clicks(self, *places):
        for place in places:
            self.holds(place, 0)

    def holds(self, place, seconds=2):
        self.presses(place)
        self.waits(seconds)
        self.releases(place)

    def picture(self):
        return self.view.grab().toImage()
