"""What a kernel and an RBC tell each other in level 2: a model of SUBSET-026 chapter 8, not its bits."""

from enum import StrEnum
from typing import Literal

from msgspec import Struct

from .modes import Mode
from .track import BaliseGroup, Packet

# The bench's one RBC, and the GSM-R network through which it is reached.
RBC_ID = 5001
RBC_PHONE = "0049123456"
NETWORK_ID = 26210
# T_TRAIN counts hundredths of a second.
STAMPS_PER_S = 100


class FromRbc(StrEnum):
    CONNECTED = "connected"
    TRAIN_ACCEPTED = "train_accepted"
    TRAIN_REJECTED = "train_rejected"
    TRAIN_DATA_ACKNOWLEDGED = "train_data_acknowledged"
    SR_AUTHORISATION = "sr_authorisation"
    AUTHORITY = "authority"
    # Track data without an authority, or nothing at all to keep the contact alive.
    GENERAL = "general"
    TAF_REQUEST = "taf_request"
    SH_AUTHORISED = "sh_authorised"
    SH_REFUSED = "sh_refused"
    SM_AUTHORISED = "sm_authorised"
    SM_REFUSED = "sm_refused"
    EMERGENCY_STOP = "emergency_stop"
    EMERGENCY_REVOKED = "emergency_revoked"
    TRIP_EXIT_RECOGNISED = "trip_exit_recognised"


class ToRbc(StrEnum):
    CONNECT = "connect"
    DISCONNECT = "disconnect"
    START_REPORT = "start_report"
    POSITION_REPORT = "position_report"
    TRAIN_DATA = "train_data"
    MA_REQUEST = "ma_request"
    SH_REQUEST = "sh_request"
    SM_REQUEST = "sm_request"
    TAF_GRANTED = "taf_granted"
    ACKNOWLEDGEMENT = "acknowledgement"
    EMERGENCY_ACKNOWLEDGED = "emergency_acknowledged"


# M_ERROR
Error = Literal["linking", "balise_message", "radio_message", "radio_sequence", "radio_contact"]


class RbcMessage(Struct, frozen=True, tag="from_rbc", omit_defaults=True):
    """Its distances count from `shift_m` beyond the balise group `lrbg`."""

    kind: FromRbc
    stamp: int = 0
    wants_ack: bool = False
    # The stamp of the request that it answers.
    answers: int | None = None
    lrbg: int | None = None
    shift_m: int = 0
    packets: tuple[Packet, ...] = ()
    # D_TAFDISPLAY and L_TAFDISPLAY.
    starts_m: int = 0
    length_m: int = 0
    # V_SM
    speed_kmh: int = 0
    nonce: int = 0


class TrainReport(Struct, frozen=True, tag="to_rbc", omit_defaults=True):
    """Every message to the RBC carries the mode and the last relevant balise group."""

    kind: ToRbc
    stamp: int
    mode: Mode
    lrbg: int | None = None
    # The stamp of the message that it acknowledges.
    answers: int | None = None
    integrity_confirmed: bool = False
    error: Error | None = None
    # Whom a call is for.
    rbc_id: int | None = None
    rbc_phone: str | None = None
    nonce: int = 0


class RadioFrame(Struct, frozen=True, tag="radio"):
    """A message of either side with its authentication code, as it crosses the train link."""

    data: bytes


class RadioTrackData(BaliseGroup, frozen=True, tag="radio_track_data"):
    """The packets of an RBC's message, as if a group lay at their reference. `id` is that of the LRBG."""

    lrbg_m: float = 0.0


def track_data(message: RbcMessage, lrbg_m: float) -> RadioTrackData:
    return RadioTrackData(message.lrbg or 0, lrbg_m + message.shift_m, message.packets, lrbg_m=lrbg_m)
