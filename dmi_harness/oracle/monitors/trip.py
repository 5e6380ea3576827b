"""train-trip and trip-ack: what must trip a train, and the only way out of a trip (4.4.13, 5.11)."""

from collections.abc import Iterator
from math import inf

from dmi_harness.etcs import track
from dmi_harness.etcs.inputs import InputName
from dmi_harness.etcs.modes import ETCS_LEVELS, UNDER_AUTHORITY, Level, Mode, modes
from dmi_harness.etcs.radio import FromRbc
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book, Hold
from dmi_harness.oracle.radio import OBEYS_EMERGENCY_STOP
from dmi_harness.oracle.requests import Request
from dmi_harness.oracle.spans import Spans

_EXITS = {
    Mode.PT: (Level.L1, Level.L2),
    Mode.UN: (Level.L0,),
    Mode.SN: (Level.NTC,),
    Mode.SH: (Level.L0, Level.NTC),
}


def watch_trip_ack(book: Book) -> None:
    facts, barrier = book.facts, Barrier.TRIP_ACK
    tripped = facts.in_modes([Mode.TR])
    request = Request(
        book,
        barrier,
        InputName.ACK_TRIP,
        facts.maybe(tripped & facts.may_stand),
        "the train stands in TR",
        valid=tripped,
    )
    for mode, levels in _EXITS.items():
        request.leads_to(f"mode {mode}", facts.maybe(facts.in_level(*levels)))
    request.must_be_raised(tripped & facts.standing)
    request.latches(~facts.standing, outcome=~tripped)
    # A product may apply the service brake along with the emergency brake.
    service = Spans((rise.t, rise.t) for rise in facts.service_rises)
    for start, end in facts.braked("emergency"):
        if service.overlaps(start - facts.answer, start + facts.answer):
            book.brake_reasons["the emergency brake"] |= Spans.between(start - facts.lag, end)
    for start, end in tripped:
        book.brake_reasons["a trip"] |= Spans.between(start - facts.lag, start + facts.answer)
        until = min(facts.mode_lasts_until(start), request.taken.first(start))
        book.holds.append(Hold(barrier, "emergency", "a trip", start, until, "ack_trip at standstill"))
        if facts.mode.at(end) is Mode.PT:
            still_braked = facts.braked("emergency") & Spans.between(end, facts.standing.end_of(end))
            book.forbid(
                barrier,
                still_braked & facts.in_modes([Mode.PT]),
                "PT releases the emergency brake",
                "still on",
            )


def watch_trip_causes(book: Book) -> None:
    facts = book.facts
    tripped = facts.in_modes([Mode.TR])
    for t, cause in _causes(book):
        if t < inf:
            due = Spans.between(t, max(t, facts.mode_lasts_until(t)) if t not in tripped else t)
            book.demand(Barrier.TRAIN_TRIP, due, tripped, f"a trip {cause}", "no trip")


def _causes(book: Book) -> Iterator[tuple[float, str]]:
    facts, known = book.facts, book.known
    overriding, in_etcs = facts.maybe(known.overriding), facts.in_level(*ETCS_LEVELS)
    orders = [
        (t, UNDER_AUTHORITY | {Mode.SR}, "at a signal at danger")
        for t, _, ma in known.packets(track.Authority)
        if not ma.signalled_kmh
    ]
    orders += [(t, modes("SR"), "at 'stop if in SR'") for t, _, _ in known.packets(track.StopIfInSR)]
    orders += [(t, modes("SH"), "at 'stop if in SH'") for t, _, _ in known.packets(track.StopIfInSH)]
    for t, tripping, cause in orders:
        if facts.mode.before(t) in tripping and t in in_etcs and t not in overriding:
            yield t, cause
    for t, _, _ in known.radio.heard(FromRbc.EMERGENCY_STOP):
        if facts.mode.before(t) in OBEYS_EMERGENCY_STOP:
            yield t, "on an emergency stop"
    for t in known.incompatible:
        if facts.mode.before(t) in UNDER_AUTHORITY | modes("SR SH") and t in in_etcs:
            yield t, "at a balise of a version that is too new"

    slip = facts.tolerances.position_m
    for grant in known.grants:
        end_m = grant.group.position_m + grant.authority.length_m + facts.settings.antenna_m
        beyond = end_m + known.most_doubt_m(end_m, grant.group) * 1.1 + slip
        if facts.position(min(grant.end, facts.end)) > beyond:
            passed = facts.moving(lambda x, _: x > beyond, grant.valid & facts.in_modes(UNDER_AUTHORITY))
            yield passed.first(), "beyond the end of authority"
        elif grant.end < inf and facts.mode.at(grant.end) is Mode.TR and facts.position(grant.end) > end_m:
            yield grant.end, "beyond the end of authority"
    for change in known.sr_data.becomes(bool):
        later = known.sr_data.next_change(change.t)
        # Watched a little past the trip, which ends the data before the train is beyond all doubt.
        holding = Spans.between(
            change.t,
            later.t + facts.answer if later and facts.mode.at(later.t) is Mode.TR else later.t if later else inf,
        )
        passed = facts.moving(lambda x, _: x > change.new[1] + slip, holding - overriding)
        yield passed.first(), "beyond the SR distance"
    for change in facts.level.becomes(ETCS_LEVELS.__contains__):
        unauthorised = not any(grant.valid.overlaps(change.earliest - facts.answer, change.t) for grant in known.grants)
        if facts.mode.before(change.earliest) in (Mode.UN, Mode.SN) and unauthorised and change.t not in overriding:
            yield change.t, f"on entering level {change.new} without an authority"
