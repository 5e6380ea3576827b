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


class Item(NamedTuple):
    """A button, numbered by rows. With nothing to do, it is a function that the harness has no input for."""

    place: int
    label: str
    does: In | Form | type[Window] | None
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
        Item(10, "Radio data", None),
    ),
    "Override": (Item(1, "EOA", In.OVERRIDE),),
    "Special": (
        Item(1, "Adhesion", forms.ADHESION),
        Item(2, "SR speed /\ndistance", forms.SR_DATA),
        Item(3, "Train integrity", None),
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
        """The second item of a place undoes the first."""
        display = self.desk.display
        in_force = {In.EXIT_SHUNTING: display.mode is Mode.SH, In.REVOKE_BTM_INHIBITION: display.btm_inhibited}
        return isinstance(item.does, In) and (item.does in display.enabled or in_force.get(item.does, False))

    def _button(self, item: Item) -> Button:
        box = Box(334 + 153 * ((item.place - 1) % 2), 65 + 50 * ((item.place - 1) // 2), 153, 50)
        needs = item.does.input if isinstance(item.does, Form) else item.does
        enabled = self.desk.offers(needs) if isinstance(needs, In) else item.does is not None
        return Button(item.label, box, partial(self._choose, item), enabled, item.kind, item.symbol)

    def _choose(self, item: Item) -> None:
        desk = self.desk
        if isinstance(item.does, In):
            desk.close_all()
            desk.give(Input(item.does))
        elif isinstance(item.does, Form):
            desk.open(EntryWindow(desk, item.does))
        elif item.does:
            desk.open(item.does(desk))


def menu(title: str) -> Opener:
    return partial(MenuWindow, title=title)
