"""The menu windows (11.2). The kernel says which of their buttons are enabled."""

from functools import partial
from typing import NamedTuple

from dmi_harness.etcs.inputs import Input
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Mode

from . import forms
from .buttons import Button, Kind
from .data_view import SystemVersion
from .entry import EntryWindow
from .forms import Form
from .layout import Box
from .window import Desk, Opener, Window

RADIO_DATA = "Radio data"


class Submenu(NamedTuple):
    title: str


class Resend(NamedTuple):
    """Gives a form's input with the values that the kernel has stored."""

    form: Form


class Item(NamedTuple):
    """A button, numbered by rows. With nothing to do, it is a function that the harness has no input for."""

    place: int
    label: str
    does: In | Form | Submenu | Resend | type[Window] | None
    kind: Kind = "up"
    symbol: str | None = None


MENUS: dict[str, tuple[Item, ...]] = {
    "Main": (
        Item(1, "Start", In.START),
        Item(2, "Driver ID", forms.DRIVER_ID),
        Item(3, "Train data", forms.TRAIN_DATA),
        Item(5, "Level", forms.LEVEL),
        Item(6, "Train running\nnumber", forms.RUNNING_NUMBER),
        Item(7, "Shunting", In.SHUNTING, "delay"),
        Item(7, "Exit Shunting", In.EXIT_SHUNTING, "delay"),
        Item(8, "Non-Leading", In.NON_LEADING, "delay"),
        Item(9, "Maintain Shunting", In.CONTINUE_SHUNTING, "delay"),
        Item(10, RADIO_DATA, Submenu(RADIO_DATA)),
        Item(11, "Initiate SM", In.SUPERVISED_MANOEUVRE, "delay"),
        Item(11, "Continue in SM", In.SUPERVISED_MANOEUVRE, "delay"),
        Item(12, "Exit SM", In.EXIT_SM, "delay"),
    ),
    RADIO_DATA: (
        Item(1, "Contact last RBC", Resend(forms.RBC_DATA)),
        Item(2, "Use short number", None),
        Item(3, "Enter RBC data", forms.RBC_DATA),
        Item(5, "Radio network type", forms.RADIO_TYPE),
        Item(6, "GSM-R network ID", forms.RADIO_NETWORK, "delay"),
        Item(7, "Mission with one\nradio system", forms.ONE_RADIO),
    ),
    "Override": (Item(1, "EOA", In.OVERRIDE),),
    "Special": (
        Item(1, "Adhesion", forms.ADHESION),
        Item(2, "SR speed /\ndistance", forms.SR_DATA),
        Item(3, "Train integrity", In.TRAIN_INTEGRITY, "delay"),
        Item(4, "BMM reaction\ninhibition", In.INHIBIT_BTM_ALARM),
        Item(4, "Revoke BMM\nreaction inhibition", In.REVOKE_BTM_INHIBITION),
    ),
    "Settings": (
        Item(1, "Language", forms.LANGUAGE, symbol="language"),
        Item(2, "Volume", forms.VOLUME, symbol="volume"),
        Item(3, "Brightness", forms.BRIGHTNESS, symbol="brightness"),
        Item(4, "System version", SystemVersion),
        Item(5, "Set VBC", forms.SET_VBC),
        Item(6, "Remove VBC", forms.REMOVE_VBC),
        Item(7, "ATO", forms.ATO),
        # A cab has a sealed switch for this (5.6).
        Item(8, "Isolation", In.ISOLATE, "delay"),
    ),
}


class MenuWindow(Window):
    def __init__(self, desk: Desk, title: str) -> None:
        super().__init__(desk)
        self.title = title

    def buttons(self) -> list[Button]:
        places: dict[int, Item] = {}
        for item in MENUS[self.title]:
            if item.place not in places or self._takes_over(item):
                places[item.place] = item
        return [*map(self._button, places.values()), *super().buttons()]

    def area_of(self, field: str) -> Box | None:
        return Box(334, 65, 306, 50 * ((MENUS[self.title][-1].place + 1) // 2)) if field == "enabled" else None

    def _takes_over(self, item: Item) -> bool:
        """The second item of a place undoes the first, or goes on with it."""
        display = self.desk.display
        if item.does is In.SUPERVISED_MANOEUVRE:
            return display.mode is Mode.SM
        in_force = {In.EXIT_SHUNTING: display.mode is Mode.SH, In.REVOKE_BTM_INHIBITION: display.btm_inhibited}
        return isinstance(item.does, In) and (item.does in display.enabled or in_force.get(item.does, False))

    def _button(self, item: Item) -> Button:
        box = Box(334 + 153 * ((item.place - 1) % 2), 65 + 50 * ((item.place - 1) // 2), 153, 50)
        return Button(item.label, box, partial(self._choose, item), self._is_enabled(item), item.kind, item.symbol)

    def _is_enabled(self, item: Item) -> bool:
        if isinstance(item.does, Submenu):
            return any(map(self._is_enabled, MENUS[item.does.title]))
        if isinstance(item.does, Resend):
            stored = self._stored(item.does.form)
            return stored is not None and self.desk.offers(stored.name)
        needs = item.does.input if isinstance(item.does, Form) else item.does
        return self.desk.offers(needs) if isinstance(needs, In) else item.does is not None

    def _stored(self, form: Form) -> Input | None:
        values = {field.name: getattr(self.desk.display, field.name) for field in form.fields}
        return Input(form.input, values) if form.input and None not in values.values() else None

    def _choose(self, item: Item) -> None:
        desk = self.desk
        if isinstance(item.does, In):
            desk.close_all()
            desk.give(Input(item.does))
        elif isinstance(item.does, Form):
            desk.open(EntryWindow(desk, item.does))
        elif isinstance(item.does, Submenu):
            desk.open(MenuWindow(desk, item.does.title))
        elif isinstance(item.does, Resend):
            if stored := self._stored(item.does.form):
                desk.close()
                desk.give(stored)
        elif item.does:
            desk.open(item.does(desk))


def menu(title: str) -> Opener:
    return partial(MenuWindow, title=title)
