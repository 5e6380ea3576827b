"""Which sound a change of the display calls for (7, 14)."""

from typing import Literal

from dmi_harness.etcs.display import Display
from dmi_harness.etcs.inputs import InputName
from dmi_harness.etcs.modes import Mode, modes

Sound = Literal["click", "sinfo", "s1", "s2"]

S2_S = 0.45
_BRAKING = ("target", "release")
_NO_TARGET_SOUND = modes("LS AD")


def informs(old: Display, new: Display) -> bool:
    """The causes of Sinfo, other than a request or a message."""
    new_target = new.monitoring in _BRAKING and (
        old.monitoring == "ceiling"
        or (None not in (old.target_kmh, new.target_kmh) and old.target_kmh != new.target_kmh)
    )
    countdown_began = old.time_to_indication_s is None and new.time_to_indication_s is not None
    released = old.brake_symbol and not new.brake_symbol and InputName.ACK_BRAKE not in old.requests
    turned = None not in (old.sm_direction, new.sm_direction) and old.sm_direction != new.sm_direction
    approaches = (new_target and new.mode not in _NO_TARGET_SOUND) or (countdown_began and new.mode is not Mode.AD)
    return approaches or released or turned


def overspeeds(old: Display, new: Display) -> bool:
    """S1 sounds once, on the way up."""
    rising = old.supervision not in ("overspeed", "warning", "intervention")
    return rising and new.supervision == "overspeed" and new.monitoring == "target" and new.mode is not Mode.AD


def warns(display: Display) -> bool:
    """S2 sounds for as long as this holds."""
    return display.ato_warning or (display.supervision == "warning" and display.mode is not Mode.AD)
