"""The checks on radio messages, their acknowledgement, and T_NVCONTACT (3.16.3)."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from dmi_harness.etcs.modes import UNDER_AUTHORITY, Level, Mode
from dmi_harness.etcs.radio import FromRbc, RadioTrackData, ToRbc
from dmi_harness.etcs.track import ConditionKind, TrackCondition
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.radio import OBEYS_EMERGENCY_STOP, Heard
from dmi_harness.oracle.reactions import SHOWN_TO_M, shows_use, watch_reaction
from dmi_harness.oracle.reception import Mishap
from dmi_harness.oracle.spans import Spans

_WHY = {Barrier.RADIO_AUTHENTICATION: "with a wrong code", Barrier.RADIO_TIME_STAMP: "with an old time stamp"}


def watch_consistency(book: Book) -> None:
    facts, radio = book.facts, book.known.radio
    errors = Spans((t, t) for t, report in radio.reports if report.error in ("radio_message", "radio_sequence"))
    for heard, barrier in radio.inconsistent:
        t, what = heard.t, f"{heard.message.kind} {_WHY[barrier]}"
        if _was_obeyed(book, heard):
            book.breach(barrier, t, f"{what} is refused", f"it was obeyed {facts.situation(t)}")
        elif errors.overlaps(t, t + facts.answer):
            book.held(barrier, t, f"{what} was refused and reported to the RBC")
        elif radio.lasts(t):
            book.breach(barrier, t, f"{what} is refused and reported to the RBC", f"no report {facts.situation(t)}")


def _was_obeyed(book: Book, heard: Heard) -> bool:
    facts, t = book.facts, heard.t
    if heard.message.kind is FromRbc.EMERGENCY_STOP:
        reasons = facts.display("trip_reason").becomes(lambda reason: reason == "emergency_stop")
        true_stops = book.known.radio.emergency_stop
        return any(
            t <= change.t <= t + facts.answer and change.t not in true_stops.widened(0, facts.answer)
            for change in reasons
        )
    data = book.known.reception.placed(t, heard.message)
    return bool(data and shows_use(book, t, data))


def watch_acknowledgements(book: Book) -> None:
    facts, radio, barrier = book.facts, book.known.radio, Barrier.RADIO_ACKNOWLEDGEMENT
    for kind, wanted in (
        (ToRbc.ACKNOWLEDGEMENT, [heard for heard in radio.consistent if heard.message.wants_ack]),
        (ToRbc.EMERGENCY_ACKNOWLEDGED, radio.heard(FromRbc.EMERGENCY_STOP)),
    ):
        given = radio.told(kind)
        for t, _, message in wanted:
            answer = next((entry for entry in given if entry[0] >= t and entry[1].answers == message.stamp), None)
            if answer:
                given.remove(answer)
            if answer and answer[0] <= t + facts.answer:
                book.held(barrier, answer[0], f"{message.kind} was acknowledged")
            elif radio.lasts(t) and (kind is ToRbc.ACKNOWLEDGEMENT or facts.mode.before(t) in OBEYS_EMERGENCY_STOP):
                book.breach(barrier, t, f"{message.kind} is acknowledged", f"no {kind}; it came {facts.situation(t)}")
        for t, _ in given:
            expected = "only a consistent message is acknowledged, and once"
            book.breach(barrier, t, expected, f"an {kind} without one {facts.situation(t)}")


def watch_authorities(book: Book) -> None:
    """An acknowledgement tells the RBC that its authority is in force, so the kernel must hold no longer one."""
    facts, known = book.facts, book.known
    for grant in known.grants if facts.sees("authority_m") else ():
        if not isinstance(grant.group, RadioTrackData):
            continue
        end_m = grant.group.position_m + grant.authority.length_m
        for t, shown_m in facts.display("authority_m").samples(grant.start + facts.answer, min(grant.end, facts.end)):
            margin_m = (
                SHOWN_TO_M + facts.speed(t) / 3.6 * facts.answer + known.most_doubt_m(facts.position(t), grant.group)
            )
            if t < grant.end and t <= facts.end and (shown_m or 0) > max(0, end_m - facts.position(t)) + margin_m:
                refused = [barrier for heard, barrier in known.radio.inconsistent if grant.start <= heard.t <= t]
                barrier = refused[-1] if refused else Barrier.RADIO_ACKNOWLEDGEMENT
                observed = f"it ends {shown_m} m ahead, not {end_m - facts.position(t):.0f} m, {facts.situation(t)}"
                book.breach(barrier, t, "the authority is the RBC's latest consistent one", observed)
                break


def watch_contact(book: Book) -> None:
    facts = book.facts
    if not facts.in_level(Level.L2):
        return
    supervised = facts.in_level(Level.L2) & facts.in_modes(UNDER_AUTHORITY)
    holes = [t for t, _, condition in book.known.packets(TrackCondition) if condition.kind is ConditionKind.RADIO_HOLE]
    # The RBC's stamp trails the kernel's clock by as long as the kernel's last message took.
    early_s = facts.lag + facts.input_lag
    for start, end, heard_at in _silences(book):
        national = book.known.national.at(start)
        for onset, until in Spans.between(start - early_s, end) & supervised.widened(0, facts.lag):
            due = inf if any(t <= until for t in holes) else max(start, onset)
            what = f"no radio message for T_NVCONTACT, {national.t_nvcontact} s"
            tripped = facts.mode.at(until) is Mode.TR
            # Any new message releases the brake, even one that is itself too old (3.14.1.7).
            next_at = next((t for t, _, _ in book.known.radio.consistent if t > start), inf)
            ends = end if tripped else until
            if national.m_nvcontact == "service_brake":
                book.brake_reasons[what] |= Spans.between(onset, min(ends, facts.may_stand.first(start)) + facts.answer)
                ends = min(ends, next_at)
            mishap = Mishap(Barrier.RADIO_CONTACT, what, national.m_nvcontact, onset, due, ends, due < inf)
            if (came_at := watch_reaction(book, mishap)) < inf and due < inf:
                book.measure(Barrier.RADIO_CONTACT, came_at, contact_reaction_s=round(came_at - heard_at, 2))


def _silences(book: Book) -> Iterator[tuple[float, float, float]]:
    """When the latest message became too old, when a fresh one came, and when that latest one was sent."""
    facts, known = book.facts, book.known
    heard = [(t, made_at) for t, made_at, _ in known.radio.consistent]
    heard += [(change.t, change.t) for change in facts.level.becomes(lambda level: level is Level.L2)]
    cuts = sorted({*(t for t, _ in heard), *known.national.times[1:], inf})
    silence: tuple[float, float, float] | None = None
    for start, end in pairwise(cuts):
        sent_at = max((made_at for t, made_at in heard if t <= start), default=inf)
        overdue_at = max(start, sent_at + (known.national.at(start).t_nvcontact or inf))
        if silence and overdue_at == start:
            silence = (silence[0], end, silence[2])
            continue
        if silence:
            yield silence
        silence = (
            (overdue_at, end, sent_at) if overdue_at - facts.lag - facts.input_lag < end and overdue_at < inf else None
        )
    if silence:
        yield silence
