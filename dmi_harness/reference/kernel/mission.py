"""Start of mission (5.4), the data that the driver enters, and train data from outside (5.17)."""

import msgspec
from msgspec import structs

from dmi_harness.etcs.display import Notice
from dmi_harness.etcs.inputs import Input
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import WITH_AUTHORITY, Level, Mode, modes
from dmi_harness.etcs.radio import ToRbc
from dmi_harness.etcs.train import TrainData, TrainDataChange

from .brakes import Reason
from .part import Handlers, Panel, Part

_PROPOSALS = {Level.L0: In.ACK_UN, Level.NTC: In.ACK_SN, Level.L1: In.ACK_SR, Level.L2: In.ACK_SR}
_CONDITIONS = {In.ACK_SR: 8, In.ACK_SN: 58, In.ACK_UN: 60}
_NEEDS_REVALIDATION = modes("SB SH SM NL")
_TAKES_OUTSIDE_DATA = modes("SB FS AD LS SR OS UN SN TR PT")
# Train data that belongs to the engine and that the driver never enters.
_FIXED_DATA = {"traction_systems": "AC 25 kV", "national_systems": "NTC 20", "axles": 16}
_FITS_THE_ROUTE = ("train_category", "axle_load", "loading_gauge")
_NOTICE_S = 30.0


class Mission(Part):
    driver_id: str | None = None
    running_number: int | None = None
    language = "en"
    slippery_rail = False
    train_data = TrainData()
    train_data_valid = False
    # Entered, and waiting for validation.
    entered: TrainData | None = None
    # Changed from outside, and waiting for the driver to validate it.
    revalidating = False
    _change_waits_for_trip_exit = False
    _notice_until = float("-inf")

    def handlers(self) -> Handlers:
        return [
            *((name, self.store) for name in (In.DRIVER_ID, In.RUNNING_NUMBER, In.LANGUAGE, In.ADHESION)),
            (In.TRAIN_DATA, self.enter_train_data),
            (In.VALIDATE_TRAIN_DATA, self.validate_train_data),
            (In.START, self.start),
            *((ack, self.acknowledge) for ack in _CONDITIONS),
        ]

    def store(self, given: Input) -> None:
        field = "slippery_rail" if given.name is In.ADHESION else given.name.value
        setattr(self, field, given.data[field])

    def enter_train_data(self, given: Input) -> None:
        self.entered = msgspec.convert(given.data, TrainData)

    def validate_train_data(self, _: Input) -> None:
        if self.entered:
            if any(getattr(self.entered, name) != getattr(self.train_data, name) for name in _FITS_THE_ROUTE):
                self.kernel.authority.shorten()
            self.train_data, self.train_data_valid = self.entered, True
            self.entered, self.revalidating = None, False
            self.kernel.rbc.send_train_data()

    def start(self, _: Input) -> None:
        if self.kernel.session.is_open:
            self.kernel.session.send(ToRbc.MA_REQUEST)
        elif self.kernel.level:
            self.kernel.request(_PROPOSALS[self.kernel.level])

    def acknowledge(self, given: Input) -> None:
        self.kernel.fulfilled.add(_CONDITIONS[given.name])

    def withdraw_proposal(self) -> None:
        self.kernel.requests.difference_update(_CONDITIONS)

    def end(self) -> None:
        self.driver_id = self.running_number = self.entered = None
        self.train_data_valid = self.slippery_rail = False
        self.withdraw_proposal()

    def change_from_outside(self, change: TrainDataChange) -> None:
        kernel = self.kernel
        if kernel.mode not in _TAKES_OUTSIDE_DATA or not self.train_data_valid:
            return
        new = {key: value for key, value in structs.asdict(change).items() if value is not None}
        del new["needs_validation"]
        old, self.train_data = self.train_data, structs.replace(self.train_data, **new)
        self._notice_until = kernel.now + _NOTICE_S
        if not change.needs_validation:
            if old.axle_load != self.train_data.axle_load and kernel.mode in WITH_AUTHORITY:
                self.brake_for_change()
        elif kernel.mode in (Mode.TR, Mode.PT):
            self._change_waits_for_trip_exit = True
        else:
            self._ask_for_validation()

    def _ask_for_validation(self) -> None:
        self.brake_for_change()
        self.train_data_valid, self.revalidating = False, True

    def brake_for_change(self) -> None:
        if not self.kernel.position.standstill:
            self.kernel.brakes.command(Reason.TRAIN_DATA_CHANGE, "service")

    def on_mode(self, old: Mode, new: Mode) -> None:
        self.withdraw_proposal()
        self.entered = None
        if new in _NEEDS_REVALIDATION:
            self.train_data_valid = self.revalidating = self._change_waits_for_trip_exit = False
        if new is Mode.SB:
            self.end()
        if self._change_waits_for_trip_exit and new not in (Mode.TR, Mode.PT):
            self._change_waits_for_trip_exit = False
            self._ask_for_validation()

    def show(self, panel: Panel) -> None:
        panel["driver_id"], panel["running_number"] = self.driver_id, self.running_number
        panel["language"], panel["slippery_rail"] = self.language, self.slippery_rail
        if self.train_data_valid:
            panel |= structs.asdict(self.train_data)
            panel |= _FIXED_DATA
        if self.kernel.now < self._notice_until:
            panel["notices"].append(Notice.TRAIN_DATA_CHANGED)
