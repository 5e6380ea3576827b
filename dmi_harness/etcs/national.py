"""National values (SUBSET-026 A.3.2), with the defaults of the SRS."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from .modes import Mode

Speed = Annotated[int, Meta(ge=0, le=600, multiple_of=5)]
Distance = Annotated[int, Meta(ge=0, le=32766)]
ContactTime = Annotated[int, Meta(ge=1, le=254)]
# To a linking error, or to a silent RBC.
Reaction = Literal["trip", "service_brake", "none"]

_MODE_SPEEDS = {
    Mode.SH: "v_nvshunt",
    Mode.SR: "v_nvstff",
    Mode.OS: "v_nvonsight",
    Mode.LS: "v_nvlimsuperv",
    Mode.UN: "v_nvunfit",
}


class NationalValues(Struct, frozen=True):
    v_nvshunt: Speed = 30
    v_nvstff: Speed = 40
    v_nvonsight: Speed = 30
    v_nvlimsuperv: Speed = 100
    v_nvunfit: Speed = 100
    v_nvrel: Speed = 40
    v_nvallowovtrp: Speed = 0
    v_nvsupovtrp: Speed = 30
    d_nvovtrp: Distance = 200
    t_nvovtrp: Annotated[int, Meta(ge=0, le=255)] = 60
    d_nvroll: Distance = 2
    d_nvpotrp: Distance = 200
    q_nvlocacc: Annotated[int, Meta(ge=0, le=63)] = 12
    q_nvdriver_adhes: bool = False
    m_nvderun: bool = True
    q_nvemrrls: bool = False
    # A_NVMAXREDADH's special value that asks for the time to indication in place of a deceleration.
    time_to_indication: bool = False
    # None is infinite.
    t_nvcontact: ContactTime | None = None
    m_nvcontact: Reaction = "none"

    def mode_speed(self, mode: Mode) -> int | None:
        """The ceiling that the national values put on a mode, if they put any."""
        return getattr(self, _MODE_SPEEDS[mode]) if mode in _MODE_SPEEDS else None
