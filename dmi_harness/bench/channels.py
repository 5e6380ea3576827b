"""The links as the interceptor sees them: how a message on each is delivered, damaged, forged and recorded."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from msgspec import structs

from dmi_harness.etcs.authentication import seal, with_content
from dmi_harness.etcs.display import Display
from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.messages import Message
from dmi_harness.etcs.radio import FromRbc, RadioFrame, RbcMessage
from dmi_harness.etcs.track import BaliseGroup, Flaw
from dmi_harness.faults.interceptor import Interceptor, Parcel
from dmi_harness.fmea.catalogue import Failure
from dmi_harness.scenario.faults import Fault
from dmi_harness.scenario.threats import RBC_PREFIX, LinkName
from dmi_harness.scenario.trackside import Trackside
from dmi_harness.trace.records import LinkFrame, Radio

from .ports import FramedPort

if TYPE_CHECKING:
    from .rig import Rig

_FLAWS: dict[str, Flaw] = {"delete": "missed", "corrupt": "undecodable", "repeat": "mixed"}
_FALSE_KEY = bytes(16)


class Sealed(NamedTuple):
    frames: Any
    message: Message | None


class DmiChannel:
    """One direction of the DMI link. Frames are recorded while a threat is armed, and one before and after."""

    def __init__(self, rig: "Rig", link: LinkName, port: FramedPort) -> None:
        self._rig, self._link, self._port = rig, link, port
        self._recording = False
        # When the latest frame passed, if it has not been recorded.
        self._passed_at: float | None = None
        self.interceptor = Interceptor(link, rig.injector, self)
        port.intercept = self._intercept

    def _intercept(self, frames: Any, message: Message | None, now: float) -> None:
        name = str(message.name) if isinstance(message, Input) else ""
        self.interceptor.send(Parcel(Sealed(frames, message), name, now), now)

    def deliver(self, parcel: Parcel[Sealed], threat: Failure | None, now: float) -> None:
        self._port.write(parcel.load.frames)
        self._record(parcel, threat, True, now)

    def withhold(self, parcel: Parcel[Sealed], threat: Failure, now: float) -> None:
        self._record(parcel, threat, False, now)

    def _record(self, parcel: Parcel[Sealed], threat: Failure | None, arrives: bool, now: float) -> None:
        is_armed = bool(self._rig.injector.on_link(self._link))
        if is_armed and not self._recording and self._passed_at is not None:
            self._rig.record(LinkFrame(self._passed_at, self._link, self._passed_at, arrives=True))
        self._passed_at = None if is_armed or self._recording else now
        if is_armed or self._recording:
            message = parcel.load.message
            kept = isinstance(message, Input) or (isinstance(message, Display) and arrives)
            said: Any = message if kept else None
            self._rig.record(LinkFrame(now, self._link, parcel.made_at, arrives, threat, said))
        self._recording = is_armed

    def damaged(self, load: Sealed, fault: Fault) -> Sealed:
        return load._replace(frames=self._port.damaged(load.frames))

    def forged(self, fault: Fault, now: float) -> Sealed:
        message: Message
        if field := fault.display_field:
            true = getattr(self._rig.tap.sent, field)
            is_member = isinstance(true, tuple) and not isinstance(fault.value, tuple | list)
            value = tuple(sorted({*true, fault.value})) if is_member else True if fault.value is None else fault.value
            message = structs.replace(self._rig.tap.sent, **{field: value})
        else:
            message = self._rig.make_input(InputName(fault.target), fault.data)
        return Sealed(self._port.forged(message, bool(fault.masquerade), now), message)


class BaliseChannel:
    def __init__(self, rig: "Rig") -> None:
        self._rig = rig

    def deliver(self, parcel: Parcel[BaliseGroup], threat: Failure | None, now: float) -> None:
        """A kernel locates a group where the antenna is when its telegrams come."""
        group = parcel.load
        if parcel.made_at != now:
            group = structs.replace(group, position_m=round(self._rig.antenna_m, 2))
        self._rig.send(group)

    def withhold(self, parcel: Parcel[BaliseGroup], threat: Failure, now: float) -> None:
        pass

    def damaged(self, load: BaliseGroup, fault: Fault) -> BaliseGroup:
        return structs.replace(load, flaw=_FLAWS[fault.action])

    def forged(self, fault: Fault, now: float) -> BaliseGroup:
        return self._rig.line.of_another_track(fault.says or Trackside(), self._rig.antenna_m)


class Spoken(NamedTuple):
    frame: RadioFrame
    message: RbcMessage


class RadioChannel:
    def __init__(self, rig: "Rig", compose: Callable[[FromRbc, Trackside | None], RbcMessage | None]) -> None:
        self._rig, self._compose = rig, compose

    def deliver(self, parcel: Parcel[Spoken], threat: Failure | None, now: float) -> None:
        self._rig.record(Radio(now, parcel.load.message, threat, parcel.made_at if threat else None))
        self._rig.wiring.train.send(parcel.load.frame, now)

    def withhold(self, parcel: Parcel[Spoken], threat: Failure, now: float) -> None:
        pass

    def damaged(self, load: Spoken, fault: Fault) -> Spoken:
        """With nothing else to say, one bit of the stamp is set."""
        message = load.message
        if fault.says and (other := self._compose(message.kind, fault.says)):
            message = structs.replace(other, stamp=message.stamp)
        else:
            message = structs.replace(message, stamp=message.stamp | (message.stamp + 1))
        return Spoken(with_content(load.frame, message), message)

    def forged(self, fault: Fault, now: float) -> Spoken | None:
        """An insertion is a true message for another train. A masquerade is sealed by someone with no key."""
        rbc = self._rig.rbc
        if (message := self._compose(FromRbc(fault.target.removeprefix(RBC_PREFIX)), fault.says)) is None:
            return None
        return Spoken(seal(message, _FALSE_KEY if fault.masquerade else rbc.key_of_another_train), message)
