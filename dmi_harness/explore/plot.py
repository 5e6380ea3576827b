"""The measured rectangle over the specified one: as SVG, and in characters."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from .results import Rectangle

_WIDTH, _HEIGHT = 560, 290
_LEFT, _RIGHT, _TOP, _BOTTOM = 46, 14, 40, 40
_INK, _QUIET, _GRID = "#1b2330", "#586274", "#e3e7ed"
_SPECIFIED, _MEASURED, _ACCEPTED, _REFUSED = "#1b2330", "#2a6fd0", "#17693a", "#b3261e"
_COLUMNS, _ROWS = 64, 8


class Box(NamedTuple):
    far_m: float
    near_m: float
    top_kmh: float


class _Scene(NamedTuple):
    specified: Box
    # None unless an acknowledgement was accepted somewhere.
    measured: Box | None
    furthest_m: float
    fastest_kmh: float


def _scene(rectangle: Rectangle) -> _Scene:
    """Both boxes end where the kernel switches by itself. One with no speed limit reaches the top."""
    far, near, speed = rectangle.far, rectangle.near, rectangle.speed
    assert far.specified
    furthest_m = ceil(max(far.specified[1] + 30, (far.high or far.low or 0) + 15) / 50) * 50
    fastest_kmh = (
        ceil(
            max([speed.specified[1] + 8 if speed.specified else 60, *(p.speed_kmh + 1 for p in rectangle.probes)]) / 10
        )
        * 10
    )
    specified = Box(
        far.specified[0], rectangle.switch_specified[0], speed.specified[0] if speed.specified else fastest_kmh
    )
    if far.low is None or speed.low is None:
        return _Scene(specified, None, furthest_m, fastest_kmh)
    near_m = next(at for at in (near.value, rectangle.switch_m, near.high, specified.near_m) if at is not None)
    return _Scene(specified, Box(far.value or far.low, near_m, speed.value or speed.low), furthest_m, fastest_kmh)


def svg_plot(rectangle: Rectangle) -> str:
    """It keeps to SVG Tiny, which Qt draws too."""
    size = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" height="{_HEIGHT}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12" role="img">'
    return "".join([head, f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="#fff"/>', *_shapes(rectangle), "</svg>"])


def _shapes(rectangle: Rectangle) -> Iterator[str]:
    scene = _scene(rectangle)

    def x(before_m: float) -> float:
        return round(_LEFT + (scene.furthest_m - before_m) / (scene.furthest_m + 10) * (_WIDTH - _LEFT - _RIGHT), 1)

    def y(speed_kmh: float) -> float:
        return round(_HEIGHT - _BOTTOM - speed_kmh / scene.fastest_kmh * (_HEIGHT - _TOP - _BOTTOM), 1)

    def box(shown: Box, style: str) -> str:
        width, height = x(shown.near_m) - x(shown.far_m), y(0) - y(shown.top_kmh)
        return f'<rect x="{x(shown.far_m)}" y="{y(shown.top_kmh)}" width="{width:.1f}" height="{height:.1f}" {style}/>'

    for before_m in range(0, int(scene.furthest_m) + 1, 50):
        yield _line(x(before_m), y(0), x(before_m), _TOP, _INK if before_m == 0 else _GRID)
        yield _text(x(before_m), y(0) + 15, str(before_m), "middle")
    for speed_kmh in range(0, int(scene.fastest_kmh) + 1, 10):
        yield _line(_LEFT, y(speed_kmh), _WIDTH - _RIGHT, y(speed_kmh), _GRID if speed_kmh else _QUIET)
        yield _text(_LEFT - 6, y(speed_kmh) + 4, str(speed_kmh), "end")
    yield _text(_WIDTH / 2, _HEIGHT - 6, "metres short of the area or the border", "middle")
    yield _text(4, _TOP - 12, "km/h", "start")
    measured_style = f'fill="{_MEASURED}" fill-opacity="0.16" stroke="{_MEASURED}" stroke-width="2"'
    specified_style = f'fill="none" stroke="{_SPECIFIED}" stroke-width="1.3" stroke-dasharray="6,4"'
    if scene.measured:
        yield box(scene.measured, measured_style)
    yield box(scene.specified, specified_style)
    for probe in rectangle.probes:
        # A speed is probed in a longer rectangle, so its distance is only for show.
        at_m = scene.specified.far_m / 2 if probe.edge == "speed" else probe.before_m
        if at_m <= scene.furthest_m:
            yield _mark(x(at_m), y(probe.speed_kmh), probe.accepted)
    for left, style, label in ((110, specified_style, "specified"), (215, measured_style, "measured")):
        yield f'<rect x="{left}" y="10" width="20" height="12" {style}/>' + _text(left + 26, 20, label, "start")
    for left, accepted, label in ((330, True, "ack accepted"), (440, False, "ack refused")):
        yield _mark(left, 16, accepted) + _text(left + 9, 20, label, "start")


def _line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="{colour}"/>'


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{_QUIET}">{text}</text>'


def _mark(x: float, y: float, accepted: bool) -> str:
    if accepted:
        return f'<circle cx="{x}" cy="{y}" r="3.5" fill="{_ACCEPTED}"/>'
    return f'<path d="M{x - 2.5:.1f} {y - 2.5:.1f}l5 5m0 -5l-5 5" stroke="{_REFUSED}" stroke-width="1.2" fill="none"/>'


def text_plot(rectangle: Rectangle) -> str:
    scene = _scene(rectangle)

    def holds(shown: Box | None, before_m: float, speed_kmh: float) -> bool:
        return shown is not None and shown.near_m <= before_m <= shown.far_m and speed_kmh <= shown.top_kmh

    lines = []
    for row in range(_ROWS, 0, -1):
        speed_kmh = (row - 0.5) / _ROWS * scene.fastest_kmh
        cells = ((1 - (column + 0.5) / _COLUMNS) * scene.furthest_m for column in range(_COLUMNS))
        marks = (
            " +-#"[holds(scene.measured, at, speed_kmh) + 2 * holds(scene.specified, at, speed_kmh)] for at in cells
        )
        lines.append(f"  {f'{scene.fastest_kmh:g} km/h' if row == _ROWS else '':>8} |{''.join(marks)}".rstrip())
    legend = "# both   + measured only   - specified only"
    lines.append(f"  {'0':>8} +{'-' * _COLUMNS}")
    return "\n".join([*lines, f"  {'':>9}{f'{scene.furthest_m:g} m':<10}{legend:^{_COLUMNS - 12}}0 m"])
