"""ack-rectangle: the way into OS, LS and SH by a mode profile, and back to FS (5.7, 5.9, 5.19)."""

from dataclasses import dataclass

from dmi_harness.etcs.inputs import MODE_ACKS, InputName
from dmi_harness.etcs.modes import WITH_AUTHORITY, Level, Mode, modes
from dmi_harness.etcs.radio import FromRbc, ToRbc
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.knowledge import Area, Grant
from dmi_harness.oracle.requests import Request
from dmi_harness.oracle.spans import Spans

_BARRIER = Barrier.ACK_RECTANGLE
_ACK_FIRST = modes("SB PT")
_RULE = "the train is inside the rectangle or has reached the area"


@dataclass(frozen=True)
class _Passage:
    """When the train may have been, and when it surely was, in the rectangle and in the area."""

    area: Area
    grant: Grant
    may_be_in_rectangle: Spans
    is_in_rectangle: Spans
    may_overlap: Spans
    overlaps: Spans


def _passage(book: Book, grant: Grant, area: Area) -> _Passage:
    facts, known = book.facts, book.known
    slip_m, slip_kmh, least = facts.tolerances.position_m, facts.tolerances.speed_kmh, known.least_doubt_m
    valid = grant.valid & facts.in_level(Level.L1, Level.L2).widened(facts.lag, 0)
    asking = valid & facts.in_modes(WITH_AUTHORITY - {area.mode})
    far_end = area.start_m - area.ack_m

    def most(x: float) -> float:
        return known.most_doubt_m(x, grant.group) + slip_m

    # Rolling back does not undo the passing of its end (A.3.5.1).
    near_m, far_m = area.start_m - least + slip_m, area.end_m + least - slip_m
    not_left = valid & Spans.between(grant.start, facts.moving(lambda x, _: x > far_m, valid).first())
    return _Passage(
        area,
        grant,
        facts.moving(lambda x, v: far_end - slip_m < x <= area.end_m and v <= area.speed_kmh + slip_kmh, asking),
        facts.moving(
            lambda x, v: far_end + slip_m < x < area.start_m - most(x) and v <= area.speed_kmh - slip_kmh,
            asking & not_left,
        ),
        facts.moving(lambda x, _: area.start_m - most(x) <= x <= area.end_m + most(x), valid),
        facts.moving(lambda x, _: near_m <= x <= far_m, not_left),
    )


def watch_areas(book: Book) -> None:
    facts = book.facts
    passages = [_passage(book, grant, area) for grant in book.known.grants for area in grant.areas]
    for mode in (Mode.OS, Mode.LS, Mode.SH):
        _watch_mode(book, mode, [passage for passage in passages if passage.area.mode is mode])
    full = [grant for grant in book.known.grants if grant.start not in book.known.manoeuvres]
    authorised = Spans.union(grant.valid for grant in full) & facts.in_level(Level.L1, Level.L2)
    inside = Spans.union(passage.overlaps for passage in passages)
    book.allow("mode FS", facts.maybe(authorised - inside - Spans.union(_held_early(book, p) for p in passages)))
    unrestricted = inside & facts.in_modes(modes("FS AD SR"))
    book.forbid(_BARRIER, unrestricted, "the area's mode while the train is in it", "not so")


def _held_early(book: Book, passage: _Passage) -> Spans:
    """After an early ack, the mode is kept through the rest of the ack area ([75], [76])."""
    facts, area = book.facts, passage.area
    entered = facts.in_modes([area.mode]) & passage.grant.valid
    since = Spans.between(entered.first(), passage.grant.end)
    near, far = area.start_m, area.start_m - area.ack_m + facts.tolerances.position_m
    return facts.moving(lambda x, _: far < x < near, since) if entered else Spans()


def _watch_mode(book: Book, mode: Mode, passages: list[_Passage]) -> None:
    facts, in_mode = book.facts, book.facts.in_modes([mode])
    may_switch = facts.maybe(Spans.union(passage.may_overlap for passage in passages))
    in_rectangle = facts.maybe(Spans.union(passage.may_be_in_rectangle for passage in passages))
    may_raise = in_rectangle | may_switch - in_mode.widened(-facts.lag, 0)
    stored = Spans.union(passage.grant.valid for passage in passages)
    request = Request(book, _BARRIER, MODE_ACKS[mode], may_raise, _RULE, valid=stored | in_mode)
    request.leads_to(f"mode {mode}")
    request.latches(Spans((p.grant.end, p.grant.end) for p in passages), outcome=in_mode)
    # From SB and PT only an acknowledgement leads on (4.6.2).
    waiting = facts.in_modes(_ACK_FIRST)
    book.allow(f"mode {mode}", may_switch - waiting.widened(0, facts.lag))

    acks, due = request.taken, Spans.union(passage.is_in_rectangle for passage in passages)
    due |= Spans.union(passage.overlaps for passage in passages if passage.area is passage.grant.areas[-1]) & waiting
    selections = facts.delivered(InputName.SHUNTING, facts.maybe(facts.may_stand))
    selections |= Spans((h.t, h.t) for h in book.known.radio.answers_to(ToRbc.SH_REQUEST, FromRbc.SH_AUTHORISED))
    for entry in facts.mode.becomes(lambda new: new is mode):
        since = entry.earliest - facts.answer
        if selections.overlaps(since, entry.t) or not (may_switch | acks).overlaps(since, entry.t):
            continue
        # An ack from before the mode was last left belongs to that earlier stay.
        left = [change.earliest for change in facts.mode.changes() if change.old is mode and change.t < entry.t]
        acked_at = acks.first(max([since, *left]))
        book.to_acknowledge.append((entry, request.ack, acked_at))
        due |= Spans.between(entry.t, min(acked_at, facts.mode_lasts_until(entry.t)))
    request.must_be_raised(due)
    for passage in passages:
        _demand_switch(book, passage, in_mode)


def _demand_switch(book: Book, passage: _Passage, in_mode: Spans) -> None:
    """Where the train is in reach of two areas at once, the further one wins, so only the last is demanded."""
    area, grant = passage.area, passage.grant
    reached = passage.overlaps.first()
    if area is grant.areas[-1] and passage.overlaps and not in_mode.overlaps(grant.start, reached):
        expected = f"{area.mode} when the max safe front end reaches the area"
        due = Spans.between(reached, passage.overlaps.end_of(reached)) - book.facts.in_modes(_ACK_FIRST)
        book.demand(_BARRIER, due, in_mode, expected, "no change of mode")
