"""How a scenario directs the RBC."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from dmi_harness.etcs.national import Distance

Answer = Literal["grant", "refuse", "nothing"]


class RbcStep(Struct, frozen=True):
    """How the RBC answers from now on, and what it sends now. Distances count from the train's front."""

    on_call: Literal["accept", "reject", "nothing"] | None = None
    on_train_data: Literal["acknowledge", "nothing"] | None = None
    on_start: Literal["SR", "FS", "OS", "LS", "SH", "nothing"] | None = None
    on_shunting: Answer | None = None
    on_manoeuvre: Answer | None = None
    # An authorisation sent here is one that nobody has asked for.
    send: Literal["taf_request", "emergency_stop", "emergency_revoked", "sh_authorised", "sm_authorised"] | None = None
    starts_m: Distance = 0
    length_m: Annotated[int, Meta(ge=1, le=30_000)] = 300

    def __post_init__(self) -> None:
        if not (
            self.on_call or self.on_train_data or self.on_start or self.on_shunting or self.on_manoeuvre or self.send
        ):
            raise ValueError("this tells the RBC nothing", "Give 'send', or an answer such as 'on_start'.")
        if self.send != "taf_request" and (self.starts_m, self.length_m) != (0, 300):
            raise ValueError("the distances describe nothing", "They belong to 'send: taf_request'.")
