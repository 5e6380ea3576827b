"""The windows that only show data (11.5)."""

from . import forms
from .canvas import Canvas
from .forms import Field
from .layout import Box
from .window import Window, grouped

_SPLIT_X = 538
_ROWS = 14
# None is an empty row. A long driver ID runs on into the one below it.
_TRAIN: tuple[Field | None, ...] = (
    *forms.DRIVER_ID.fields,
    None,
    *forms.RUNNING_NUMBER.fields,
    None,
    *forms.TRAIN_DATA.fields,
    # SUBSET-079 counts these among the outputs, although the DMI specification has no row for them.
    Field("traction_systems", "Traction systems"),
    Field("national_systems", "National systems"),
    Field("axles", "Number of axles"),
)
DATA_FIELDS = {field.name: row for row, field in enumerate(_TRAIN) if field}


def _row(n: int) -> Box:
    return Box(336, 59 + 24 * n, 302, 24)


def _draw_row(canvas: Canvas, n: int, label: str, value: str) -> None:
    canvas.text(_SPLIT_X - 5, _row(n).centre[1], label, align="right")
    for more, line in enumerate(value.split("\n")[:2]):
        canvas.label(_row(n + more)._replace(x=_SPLIT_X + 5, w=97), line, align="left")


class DataView(Window):
    title = "Data view"

    @property
    def pages(self) -> int:
        return 1 + max(1, -(-len(self.desk.display.vbcs) // _ROWS), self.page)

    def area_of(self, field: str) -> Box | None:
        if self.page:
            return _row(0)._replace(h=24 * min(max(len(self.desk.display.vbcs), 1), _ROWS)) if field == "vbcs" else None
        return _row(DATA_FIELDS[field]) if field in DATA_FIELDS else None

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        if self.page:
            first = (self.page - 1) * _ROWS
            for n, code in enumerate(self.desk.display.vbcs[first : first + _ROWS]):
                _draw_row(canvas, n, f"VBC #{first + n + 1} set code", grouped(str(code)))
            return
        for n, field in enumerate(_TRAIN):
            if field:
                value = getattr(self.desk.display, field.name)
                is_name = isinstance(value, str) and not (field.letters or field.choices)
                _draw_row(canvas, n, field.label, value if is_name else field.text(value))


class SystemVersion(Window):
    title = "System version"

    def area_of(self, field: str) -> Box | None:
        return _row(0) if field == "system_version" else None

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        canvas.label(_row(0)._replace(w=_SPLIT_X - 5 - 336), "Operated system version", align="right")
        _draw_row(canvas, 0, "", self.desk.display.system_version or "")
