"""The protections that brake until standstill and ack (3.14), and the way into Reversing (5.13)."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import WITH_AUTHORITY, Mode, modes
from dmi_harness.etcs.track import ReversingArea
from dmi_harness.etcs.train import Direction
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book, BrakeKind, Hold
from dmi_harness.oracle.knowledge import RUNNING
from dmi_harness.oracle.requests import Request
from dmi_harness.oracle.spans import Spans

_FORWARD_ONLY = modes("SM FS AD LS SR OS")
_BACKWARD_ONLY = modes("PT RV")
_ROLL_AWAY = _FORWARD_ONLY | _BACKWARD_ONLY | modes("SH UN")
# The modes into which the reason for a brake is maintained (4.12).
_SURVIVES = {
    Barrier.ROLL_AWAY: _ROLL_AWAY,
    Barrier.UNAUTHORISED_DIRECTION: _FORWARD_ONLY,
    Barrier.TRAIN_DATA_CHANGE: RUNNING | modes("TR PT"),
}
# Odometry comes in centimetres.
_ANY_MOVEMENT_M = 0.005


@dataclass(frozen=True)
class _Episode:
    """A reason for the brake: possible from `onset`, certain from `due`, over when the brake was seen off."""

    barrier: Barrier
    reason: str
    kind: BrakeKind
    onset: float
    due: float
    end: float
    # Where the forbidden movement began, or where the limit lay.
    from_m: float | None = None


@dataclass(frozen=True)
class _Protection:
    barrier: Barrier
    reason: str
    kind: BrakeKind = "any"


def _brake_on(book: Book, onset: float, due: float) -> float:
    """When the brake came that may answer a movement.

    One that ends with no ack before the movement is beyond doubt had another reason, if anything points to one.
    """
    facts = book.facts
    for start, end in facts.braked().touching(onset, inf):
        for_speed = facts.display("supervision").at(start + facts.lag) == "intervention"
        has_other_reason = start < onset or for_speed or facts.may_stand.overlaps(start, end)
        is_acknowledged = facts.delivered(In.ACK_BRAKE, facts.maybe(Spans.between(max(start, onset), end)))
        if end > onset and not (has_other_reason and end < min(due, facts.end) and not is_acknowledged):
            return max(start, onset)
    return inf


def _brake_off(book: Book, onset: float, due: float, end: float) -> float:
    """When the brake that answered a movement was released; `end` if none came."""
    on_at = _brake_on(book, onset, due)
    return book.facts.braked().end_of(on_at) if on_at <= min(due, end) + book.facts.answer else end


def _certain(book: Book, onset: float, due: float, off_at: float) -> float:
    """From when the brake must hold. One that came before the movement was beyond all doubt counts from
    then, if the train went on to that point without having stood still.
    """
    facts = book.facts
    on_at = _brake_on(book, onset, due)
    if due < off_at:
        return due
    went_on = due < inf and on_at < due and not facts.may_stand.overlaps(on_at, due)
    return on_at if went_on else inf


def _against(book: Book, protection: _Protection, active: Spans, allowed: int) -> Iterator[_Episode]:
    """Movement by more than D_NVROLL in a direction other than `allowed`, which is 0 for neither."""
    facts, slip = book.facts, book.facts.tolerances.position_m
    for start, end in active:
        while start < min(end, facts.end):
            limit = book.known.national.at(start).d_nvroll
            anchor, onset, due = facts.position(start), inf, inf
            for t, (x, _) in facts.motion.samples(start, end):
                if (x - anchor) * allowed > 0 and onset == inf:
                    anchor = x
                elif (x - anchor) * allowed <= 0 and abs(x - anchor) > max(limit - slip, 0):
                    onset = min(onset, t)
                    if abs(x - anchor) > limit + slip:
                        due = t
                        break
            if onset == inf:
                break
            off_at = max(_brake_off(book, onset, due, end), onset + 1e-3)
            yield _Episode(
                protection.barrier,
                protection.reason,
                protection.kind,
                onset,
                _certain(book, onset, due, off_at),
                off_at,
                anchor,
            )
            start = off_at


def _beyond(
    book: Book, protection: _Protection, start: float, end: float, limit_m: float, doubt_m: float
) -> Iterator[_Episode]:
    """Reversing past a limit. After a release, any further reversing brakes again."""
    facts, slip = book.facts, book.facts.tolerances.position_m
    may_m, must_m = limit_m + slip + doubt_m, limit_m - slip - doubt_m
    while start < min(end, facts.end):
        samples = list(facts.motion.samples(start, end))
        onset = next((t for t, (x, _) in samples if x < may_m), inf)
        due = next((t for t, (x, _) in samples if x < must_m), inf)
        if onset == inf:
            return
        start = max(_brake_off(book, onset, due, end), onset + 1e-3)
        stopped_m = facts.position(min(start, facts.end))
        # A brake that stops the train short of all doubt was still commanded for this reason.
        certain = due if due < start else facts.braked(protection.kind).first(onset) if stopped_m < limit_m else inf
        yield _Episode(protection.barrier, protection.reason, protection.kind, onset, certain, start, limit_m)
        if stopped_m < must_m + 2 * doubt_m:
            may_m, must_m = stopped_m - _ANY_MOVEMENT_M, min(must_m, stopped_m - slip)
            limit_m = min(limit_m, stopped_m)


def _episodes(book: Book) -> Iterator[_Episode]:
    facts, known = book.facts, book.known
    roll_away = _Protection(Barrier.ROLL_AWAY, "rolling away")
    for direction in Direction:
        selected = facts.cab.where(lambda cab: cab.direction is direction)
        yield from _against(book, roll_away, facts.in_modes(_ROLL_AWAY) & selected, direction.sign)
    wrong_way = _Protection(Barrier.UNAUTHORISED_DIRECTION, "moving in the unauthorised direction")
    yield from _against(book, wrong_way, facts.in_modes(_FORWARD_ONLY), 1)
    yield from _against(book, wrong_way, facts.in_modes(_BACKWARD_ONLY), -1)
    yield from _against(book, _Protection(Barrier.STANDSTILL, "moving in SB"), facts.in_modes([Mode.SB]), 0)

    post_trip = _Protection(Barrier.POST_TRIP_DISTANCE, "passing the PT distance", "service")
    for start, end in facts.in_modes([Mode.PT]):
        yield from _beyond(book, post_trip, start, end, facts.position(start) - known.national.at(start).d_nvpotrp, 0)
    reversing = _Protection(Barrier.REVERSING_DISTANCE, "passing the RV distance", "emergency")
    for start, end in facts.in_modes([Mode.RV]):
        for _, group, area in [entry for entry in known.packets(ReversingArea) if entry[0] <= start][-1:]:
            limit_m = group.position_m + area.starts_m + area.length_m - area.distance_m
            yield from _beyond(book, reversing, start, end, limit_m, known.most_doubt_m(limit_m, group))
    yield from _train_data_episodes(book)


def _train_data_episodes(book: Book) -> Iterator[_Episode]:
    facts, known = book.facts, book.known
    # Whether an entry is still open is the product's affair, so this brake is allowed but never demanded.
    entering = Spans((made, closed) for made, closed, _ in known.entries)
    for t, change in facts.data_changes:
        mode = facts.mode.before(t)
        if change.needs_validation:
            entering |= Spans.between(t, facts.delivered(In.VALIDATE_TRAIN_DATA, known.may_enter_train_data).first(t))
        if t in facts.surely(facts.standing):
            continue
        heavier = change.axle_load not in (None, known.train.before(t).axle_load) and mode in WITH_AUTHORITY
        must = (heavier or (change.needs_validation and mode in RUNNING)) and t in facts.surely(~facts.may_stand)
        off_at = _brake_off(book, t, t, t + 2 * facts.answer)
        yield _Episode(Barrier.TRAIN_DATA_CHANGE, "changed train data", "service", t, t if must else inf, off_at)
    for episode in _against(book, _Protection(Barrier.DATA_ENTRY, "moving during data entry"), entering, 0):
        yield _Episode(episode.barrier, episode.reason, "any", episode.onset, inf, episode.end)


def watch_movement(book: Book) -> None:
    facts, episodes = book.facts, list(_episodes(book))

    def barrier_at(t: float) -> Barrier:
        begun = [episode for episode in episodes if episode.onset <= t]
        latest = max(
            begun,
            key=lambda episode: (t <= episode.end + facts.answer, episode.due < inf, episode.onset),
            default=None,
        )
        return latest.barrier if latest else Barrier.STANDSTILL if facts.mode.at(t) is Mode.SB else Barrier.ROLL_AWAY

    possible = Spans((episode.onset, episode.end) for episode in episodes)
    rule = "the train has been braked to a standstill by a protection"
    request = Request(book, barrier_at, In.ACK_BRAKE, facts.maybe(possible & facts.may_stand), rule)
    request.latches(~facts.standing)
    acks, waiting = request.acks, Spans()
    for episode in episodes:
        book.brake_reasons[episode.reason] |= Spans.between(episode.onset, episode.end)
        if episode.due == inf:
            continue
        acked_at, until = acks.first(episode.onset), _revoked_at(book, episode)
        release = In.ACK_BRAKE if acked_at < until else None
        book.holds.append(
            Hold(
                episode.barrier,
                episode.kind,
                episode.reason,
                episode.due,
                min(acked_at, until),
                "standstill and ack_brake",
                release,
                _travel(book, episode),
            )
        )
        waiting |= Spans.between(episode.due, min(acked_at, until))
    request.must_be_raised(waiting & facts.standing & facts.braked())


def _revoked_at(book: Book, episode: _Episode) -> float:
    for change in book.facts.mode.changes():
        if change.t > episode.onset and change.new not in _SURVIVES.get(episode.barrier, ()):
            return change.earliest
    return book.facts.end


def _travel(book: Book, episode: _Episode) -> dict[str, float]:
    facts = book.facts
    braked_at = facts.braked(episode.kind).first(episode.onset)
    if episode.from_m is None or braked_at > facts.end:
        return {}
    stopped_at = min(facts.standing.first(braked_at), facts.end)
    return {
        "brake_after_m": round(abs(facts.position(braked_at) - episode.from_m), 2),
        "stop_after_m": round(abs(facts.position(stopped_at) - episode.from_m), 2),
    }


def watch_reversing(book: Book) -> None:
    facts, known = book.facts, book.known
    may_be_inside = is_inside = Spans()
    areas = known.packets(ReversingArea)
    for (t, group, area), replaced_at in zip(areas, [*(t for t, _, _ in areas[1:]), inf], strict=False):
        stored = Spans.between(t, min(replaced_at, known.kept_until(t))) & facts.in_modes(WITH_AUTHORITY)
        near, slip = group.position_m + area.starts_m, facts.tolerances.position_m
        far = near + area.length_m
        may_be_inside |= facts.moving(lambda x, _: near - slip <= x <= far + slip, stored)
        is_inside |= facts.moving(lambda x, _: near + slip <= x <= far - slip, stored)
    intends = facts.cab.where(lambda cab: cab.direction is Direction.REVERSE)
    rule = "the train stands in a reversing area with the controller in reverse"
    request = Request(
        book, Barrier.REVERSING_ACK, In.ACK_RV, facts.maybe(may_be_inside & facts.may_stand & intends), rule
    )
    request.leads_to("mode RV", facts.maybe(facts.may_stand))
    request.must_be_raised(is_inside & facts.standing & intends)
