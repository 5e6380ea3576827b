"""What the driver enters where a scenario does not say."""

from typing import Any

from msgspec import structs

from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.modes import Level
from dmi_harness.etcs.radio import NETWORK_ID, RBC_ID, RBC_PHONE
from dmi_harness.etcs.track import cover_identity
from dmi_harness.etcs.train import TrainData

_USUAL: dict[InputName, dict[str, Any]] = {
    InputName.DRIVER_ID: {"driver_id": "1234"},
    InputName.LEVEL: {"level": Level.L1},
    InputName.RUNNING_NUMBER: {"running_number": 4711},
    InputName.ADHESION: {"slippery_rail": True},
    InputName.SR_DATA: {"sr_speed_kmh": 20, "sr_distance_m": 1000},
    InputName.SET_VBC: {"vbc": cover_identity(1)},
    InputName.REMOVE_VBC: {"vbc": cover_identity(1)},
    InputName.LANGUAGE: {"language": "de"},
    InputName.ATO_SELECTOR: {"ato_on": True},
    InputName.RBC_CONTACT: {"rbc_id": RBC_ID, "rbc_phone": RBC_PHONE},
    InputName.RADIO_NETWORK: {"radio_network": NETWORK_ID},
    InputName.RADIO_TYPE: {"radio_type": "GSM-R"},
}


def usual_input(train: TrainData, name: InputName, data: dict[str, Any] | None = None) -> Input:
    usual = structs.asdict(train) if name is InputName.TRAIN_DATA else _USUAL.get(name, {})
    return Input(name, usual | (data or {}))
