"""level-ack and level-entry: level transitions ordered by trackside or chosen by the driver (5.10)."""

from dataclasses import dataclass
from math import inf

from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Level, Mode, modes
from dmi_harness.etcs.track import BaliseGroup, LevelOrder
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book, Gate
from dmi_harness.oracle.knowledge import RUNNING
from dmi_harness.oracle.requests import Request
from dmi_harness.oracle.spans import Spans
from dmi_harness.oracle.timeline import Change

_RULE = "the max safe front end has entered the ack window, or the order is immediate"
_DEFERRING = modes("SH PS SM")
_OBEYING = RUNNING | modes("SB TR NL")
_NEEDING_ACK = (Level.L0, Level.NTC)


@dataclass(frozen=True)
class _Order:
    level: Level
    origin: Level | None
    # When this level was first announced, in an unbroken row of orders for it.
    announced_at: float
    valid: Spans
    may_be_in_window: Spans
    is_in_window: Spans
    may_be_due: Spans
    is_due: Spans


def _orders(book: Book) -> list[_Order]:
    facts = book.facts
    deferring = facts.in_modes(_DEFERRING)
    received: list[tuple[float, BaliseGroup, LevelOrder]] = []
    for t, group, order in book.known.packets(LevelOrder):
        if facts.mode.before(t) not in _DEFERRING:
            received.append((t, group, order))
        elif order.starts_m is None and (left_at := deferring.end_of(t)) < inf:
            received.append((left_at - facts.lag, group, order))
    orders: list[_Order] = []
    for (t, group, order), replaced_at in zip(received, [*(t for t, _, _ in received[1:]), inf], strict=False):
        origin = facts.level.before(t)
        if origin is order.level:
            continue
        change = facts.level.next_change(t - 1e-7)
        # An announcement is dropped on entering these modes (4.10).
        dropped_at = (
            inf
            if order.starts_m is None
            else book.known.kept_until(t, frozenset(Mode) - _DEFERRING - modes("SR SB RV"))
        )
        valid = Spans.between(t, min(replaced_at, dropped_at, change.t if change else inf))
        follows = orders and orders[-1].level is order.level and t in orders[-1].valid
        announced_at = orders[-1].announced_at if follows else t
        orders.append(_Order(order.level, origin, announced_at, valid, *_by_position(book, group, order, valid)))
    return orders


def _selections(book: Book) -> Spans:
    """When the driver may have selected a level."""
    return book.facts.delivered(In.LEVEL, book.facts.maybe(book.facts.may_stand))


def _by_position(book: Book, group: BaliseGroup, order: LevelOrder, valid: Spans) -> tuple[Spans, Spans, Spans, Spans]:
    if order.starts_m is None:
        return valid, valid, valid, valid
    facts, known, slip = book.facts, book.known, book.facts.tolerances.position_m
    border = group.position_m + order.starts_m
    window = border - order.ack_m
    entered = facts.moving(lambda x, _: x + known.most_doubt_m(x, group) > window - slip, valid).first()
    # A level that the driver selects may delete the announcement.
    kept = valid & Spans.between(-inf, _selections(book).first(valid.first()))
    return (
        # Moving back does not undo it (A.3.5.1).
        valid & Spans.between(entered),
        facts.moving(lambda x, _: x + known.least_doubt_m > window + slip, kept),
        facts.moving(lambda x, _: x >= border - slip, valid),
        facts.moving(lambda x, _: x >= border + slip, kept),
    )


def _ruled_out(book: Book, level: Level) -> Spans:
    """While the table of priority from the last border lacks this level (3.18.4.2.5).

    At a new start of mission the table may no longer apply (5.4.3.2).
    """
    orders = book.known.packets(LevelOrder)
    replaced = [*(t for t, _, _ in orders[1:]), inf]
    return Spans(
        (t + book.facts.answer, min(until, book.known.kept_until(t, frozenset(Mode) - {Mode.SB})))
        for (t, _, order), until in zip(orders, replaced, strict=False)
        if order.starts_m is None and order.level is not level and book.facts.mode.before(t) in RUNNING
    )


def watch_levels(book: Book) -> None:
    facts, orders = book.facts, _orders(book)
    may_select = facts.maybe(facts.may_stand & facts.in_modes(RUNNING | modes("SB NL")))
    for level in Level:
        effect = f"level {level}"
        book.watch(effect, facts.level.becomes(lambda new: new is level), Barrier.MODE_CHANGE)
        may = may_select - facts.surely(_ruled_out(book, level))
        rule = "the train stands, in a mode that offers it, and trackside permits that level"
        book.gates.append(Gate(Barrier.LEVEL_ENTRY, In.LEVEL, effect, may, rule, "level", level))
    for order in orders:
        book.allow(f"level {order.level}", facts.maybe(order.may_be_due))
        due, changed = order.is_due & facts.in_modes(_OBEYING), facts.in_level(order.level)
        book.demand(Barrier.MODE_CHANGE, due, changed, f"level {order.level} at the border", "no change of level")
    _watch_acknowledgement(book, orders)


def _watch_acknowledgement(book: Book, orders: list[_Order]) -> None:
    facts = book.facts
    leading = ~facts.in_modes([Mode.NL])
    # Baseline 3 may also ask on leaving NTC.
    may_ask = [o for o in orders if o.level in _NEEDING_ACK or (facts.settings.baseline == 3 and o.origin is Level.NTC)]
    may_raise = facts.maybe(Spans.union(order.may_be_in_window for order in may_ask) & leading.widened(0, facts.lag))
    # The request outlasts the change, so an ack may end it before the display has shown it.
    request = Request(book, Barrier.LEVEL_ACK, In.ACK_LEVEL, may_raise.widened(0, facts.lag), _RULE)
    replaced = Spans((t, t) for t, _, order in book.known.packets(LevelOrder) if _replaces_another(t, order, orders))
    request.latches(replaced | _selections(book))

    acks, due = request.taken, Spans()
    for order in may_ask:
        # One that comes before this level's own window answers an earlier request, or none.
        row = Spans.union(other.may_be_in_window for other in may_ask if other.announced_at == order.announced_at)
        acked_at = acks.first(max(order.announced_at - facts.input_lag, facts.maybe(row).first()))
        change = _execution(book, order)
        is_asked = order.level in _NEEDING_ACK or (
            change and In.ACK_LEVEL in facts.display("requests").at(change.t + facts.lag)
        )
        if not is_asked:
            continue
        unacked = Spans.between(-inf, acked_at)
        due |= order.is_in_window & facts.in_modes(RUNNING | {Mode.TR}) & unacked
        if change and facts.mode.at(change.t) in _OBEYING - {Mode.NL}:
            book.to_acknowledge.append((change, In.ACK_LEVEL, acked_at))
            due |= Spans.between(change.t, facts.mode_lasts_until(change.t + facts.lag)) & unacked
    request.must_be_raised(due)


def _replaces_another(t: float, order: LevelOrder, orders: list[_Order]) -> bool:
    return any(t in earlier.valid and earlier.level is not order.level for earlier in orders)


def _execution(book: Book, order: _Order) -> Change | None:
    """The change of level that ended this order."""
    changes = book.facts.level.becomes(lambda new: new is order.level)
    due = book.facts.maybe(order.may_be_due)
    return next((c for c in changes if c.t in order.valid and due.overlaps(c.earliest, c.t)), None)
