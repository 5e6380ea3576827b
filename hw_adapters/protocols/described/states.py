"""States, such as the display, that are spread over several messages."""

from collections.abc import Sequence
from typing import Any

from msgspec import structs

from dmi_harness.etcs.inputs import InputName
from dmi_harness.etcs.messages import Message
from hw_adapters.transports import Frame

from .carrier import Packet
from .counters import Outlet
from .layout import Layout
from .schedule import Schedule
from .vocabulary import DEFAULTS, FIELDS, KIND_OF, STATES, Kind, check_limits


def _layouts_of(kind: Kind, layouts: Sequence[Layout]) -> list[Layout]:
    """In the order of sending."""
    return sorted((layout for layout in layouts if kind in layout.kinds), key=lambda layout: layout.spec.closes)


def _differences(old: Any, new: Any) -> dict[str, Any]:
    if old == new:
        return {}
    pairs = zip(new.__struct_fields__, structs.astuple(old), structs.astuple(new), strict=True)
    return {name: after for name, before, after in pairs if before != after}


class _Assembly:
    """One state as it is put together."""

    def __init__(self, kind: Kind, layouts: list[Layout]) -> None:
        self.state = STATES[kind]()
        self._types = FIELDS[kind]
        self._has_closing = any(layout.spec.closes for layout in layouts)
        # Until each cyclic message has come once, the state is one that the sender never had.
        self._awaited = {layout for layout in layouts if layout.spec.cycle_s}

    def merge(self, layout: Layout, values: dict[str, Any]) -> None:
        changes = {}
        for name, value in values.items():
            if (field := self._types.get(name)) is None:
                continue
            if field.is_set:
                domain = layout.bindings[name].domain
                others = set(getattr(self.state, name)) - domain if domain else set()
                value = tuple(sorted(others.union(value)))
            if value is not None or field.nullable:
                changes[name] = value
        self.state = structs.replace(self.state, **changes)

    def is_whole_after(self, layout: Layout) -> bool:
        self._awaited.discard(layout)
        return not self._awaited and (layout.spec.closes or not self._has_closing)


class StateReader:
    def __init__(self, layouts: Sequence[Layout], always_enabled: tuple[InputName, ...]) -> None:
        self._assemblies = {kind: _Assembly(kind, _layouts_of(kind, layouts)) for kind in STATES}
        display = self._assemblies["display"]
        display.state = structs.replace(display.state, enabled=always_enabled)
        self._payloads: dict[Layout, bytes] = {}
        # Where two messages hold the same value, the one that came last counts, even if it is unchanged.
        self._rivals = {layout: [other for other in layouts if _overlap(layout, other)] for layout in layouts}

    def latest(self, kind: Kind) -> Any:
        return self._assemblies[kind].state

    def read(self, layout: Layout, payload: bytes) -> tuple[Message, ...]:
        assemblies = [self._assemblies[kind] for kind in layout.kinds]
        if self._payloads.get(layout) != payload:
            values = layout.read(payload)
            for kind in layout.kinds:
                check_limits(kind, values)
            for assembly in assemblies:
                assembly.merge(layout, values)
            for rival in self._rivals[layout]:
                self._payloads.pop(rival, None)
            self._payloads[layout] = payload
        return tuple([assembly.state for assembly in assemblies if assembly.is_whole_after(layout)])


def _overlap(one: Layout, other: Layout) -> bool:
    return one is not other and not one.bindings.keys().isdisjoint(other.bindings)


class _Feed:
    """One message on its way out."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.schedule = layout, Schedule(layout.spec.cycle_s)
        # What the sender means, and what was last on the wire. They differ under a fault.
        self.true: bytes | None = None
        self.sent: bytes | None = None
        self.with_every_report = not (layout.spec.cycle_s or layout.spec.on_change)
        self.only_cyclic = bool(layout.spec.cycle_s) and not layout.spec.on_change


class StateWriter:
    def __init__(self, layouts: Sequence[Layout], outlet: Outlet) -> None:
        self._outlet = outlet
        self._feeds = {layout: _Feed(layout) for layout in layouts if layout.kinds[0] in STATES}
        self._feeds_of = {kind: [self._feeds[layout] for layout in _layouts_of(kind, layouts)] for kind in STATES}
        cyclic = [feed for feed in self._feeds.values() if feed.layout.spec.cycle_s]
        self._cyclic = sorted(cyclic, key=lambda feed: feed.layout.spec.closes)
        self.true: dict[Kind, Any] = {kind: struct() for kind, struct in STATES.items()}
        # The fields that a fault has changed. They are patched into every relayed frame.
        self.false: dict[Kind, dict[str, Any]] = {kind: {} for kind in STATES}

    def write(self, kind: Kind, state: Message, now: float) -> list[Frame]:
        changes, feeds = _differences(self.true[kind], state), self._feeds_of[kind]
        if self._outlet.relaying:
            self.false[kind] = changes
            return self._correct(feeds, closing=True)
        # Everything is encoded first, so that a value that does not fit leaves nothing half sent.
        payloads = [self._payload(feed, state, changes) for feed in feeds]
        self.true[kind] = state
        frames: list[Frame] = []
        is_news = False
        for feed, payload in zip(feeds, payloads, strict=True):
            is_due, is_changed = feed.schedule.offer(now), payload != feed.sent
            is_news |= is_changed
            if is_due or is_changed or feed.with_every_report or (is_news and feed.layout.spec.closes):
                frames += self._outlet.send(feed.layout, payload)
                feed.true = feed.sent = payload
                feed.schedule.sent(now)
        return frames

    def _payload(self, feed: _Feed, state: Message, changes: dict[str, Any]) -> bytes:
        if feed.true is None:
            return self._first_payload(feed.layout, structs.asdict(state))
        return feed.layout.patch(feed.true, changes) if changes else feed.true

    @staticmethod
    def _first_payload(layout: Layout, values: dict[str, Any]) -> bytes:
        defaults = {name: value for kind in layout.kinds for name, value in DEFAULTS[kind].items()}
        return layout.patch(layout.blank, defaults | values)

    def tick(self, now: float) -> list[Frame]:
        frames: list[Frame] = []
        for feed in () if self._outlet.relaying else self._cyclic:
            if feed.schedule.is_overdue(now) and feed.sent is not None:
                frames += self._outlet.send(feed.layout, feed.sent)
                feed.schedule.sent(now)
        return frames

    def relay(self, packet: Packet, layout: Layout, true: Sequence[Message], wanted: Sequence[Message]) -> list[Frame]:
        feed = self._feeds[layout]
        feed.true = packet.payload
        frames: list[Frame] = []
        for state in true:
            kind = KIND_OF[type(state)]
            self.true[kind] = state
            if (shown := next((message for message in wanted if type(message) is type(state)), None)) is None:
                self._outlet.drop(packet)
                return frames
            was_false, self.false[kind] = self.false[kind], _differences(state, shown)
            if was_false or self.false[kind]:
                # A message that is only cyclic comes by again soon, unless this one closes the state first.
                others = [other for other in self._feeds_of[kind] if layout.spec.closes or not other.only_cyclic]
                frames += self._correct([other for other in others if other is not feed], closing=False)
        feed.sent = self._falsified(feed)
        return frames + self._outlet.forward(packet, layout, feed.sent)

    def _falsified(self, feed: _Feed) -> bytes | None:
        """None, if neither the sender nor a fault has had anything to say in this message."""
        layout = feed.layout
        false = {name: value for kind in layout.kinds for name, value in self.false[kind].items()}
        if feed.true is not None:
            return layout.patch(feed.true, false)
        is_untouched = feed.sent is None and layout.bindings.keys().isdisjoint(false)
        return None if is_untouched else self._first_payload(layout, false)

    def _correct(self, feeds: list[_Feed], closing: bool) -> list[Frame]:
        """Inserts the messages whose content, as the receiver last got it, is no longer what it should be."""
        frames: list[Frame] = []
        for feed, payload in [(feed, self._falsified(feed)) for feed in feeds]:
            if closing and frames and feed.layout.spec.closes:
                payload = payload or self._first_payload(feed.layout, {})
            elif payload is None or payload == feed.sent:
                continue
            frames += self._outlet.send(feed.layout, payload)
            feed.sent = payload
        return frames
