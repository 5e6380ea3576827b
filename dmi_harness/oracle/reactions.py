"""Checks the trip or the service brake with which a kernel answers a mishap on balises or radio."""

from math import inf

from dmi_harness.etcs.modes import UNDER_AUTHORITY, Mode, modes
from dmi_harness.etcs.track import Authority, BaliseGroup, Text

from .book import Book, Hold
from .reception import Mishap
from .spans import Spans

_SHOWS_AUTHORITY = modes("SM FS OS")
# A display gives distances in tens of metres, and may be a cycle behind the train.
_SHOWN_TO_M = 40


def watch_reaction(book: Book, mishap: Mishap) -> float:
    """Returns when the reaction came, or infinity."""
    facts = book.facts
    if mishap.reaction == "none":
        return inf
    trips = mishap.reaction == "trip"
    reacting = facts.in_modes([Mode.TR]) if trips else facts.braked("service")
    came_at = reacting.first(mishap.onset)
    late = mishap.due + facts.answer
    if not trips:
        ends = min(facts.may_stand.first(came_at if came_at <= late else mishap.onset), mishap.until)
        book.brake_reasons[mishap.what] |= Spans.between(mishap.onset, ends + facts.answer)
    if came_at <= min(late, mishap.until + facts.answer, facts.end):
        if trips:
            book.held(mishap.barrier, came_at, f"tripped for {mishap.what}")
        elif mishap.due < inf or came_at > mishap.onset + facts.answer:
            _watch_brake(book, mishap, came_at)
        return came_at
    stays = late <= min(mishap.until, facts.mode_lasts_until(mishap.due))
    if stays and (trips or not facts.may_stand.overlaps(mishap.onset, late)):
        expected = f"{'a trip' if trips else 'the service brake'} for {mishap.what}"
        book.breach(mishap.barrier, mishap.due, expected, f"none; it was due {facts.situation(mishap.due)}")
    return inf


def _watch_brake(book: Book, mishap: Mishap, came_at: float) -> None:
    facts = book.facts
    if came_at < mishap.due and facts.braked("service").covers(mishap.onset - facts.lag, came_at):
        return  # It was already on, for another reason, which may end it.
    stopped_at = facts.may_stand.first(came_at)
    # The brake itself ends AD.
    mode_ends = facts.mode_lasts_until(came_at + (facts.answer if facts.mode.before(came_at) is Mode.AD else 0))
    until = min(stopped_at, mishap.until, mode_ends)
    start = max(came_at, min(mishap.due, until)) if came_at == mishap.onset else came_at
    book.holds.append(Hold(mishap.barrier, "service", mishap.what, start, until, "standstill"))
    rests_at = facts.standing.first(came_at)
    if (
        rests_at < min(mishap.until, mode_ends)
        and facts.mode.at(rests_at) in _SHOWS_AUTHORITY
        and facts.sees("authority_m")
    ):
        renewed_at = min([mode_ends, *(grant.start for grant in book.known.grants if grant.start > came_at)])
        ended = facts.display("authority_m").where(lambda metres: (metres or 0) <= _SHOWN_TO_M)
        expected = f"the authority ends at the train once it has stopped for {mishap.what}"
        book.demand(mishap.barrier, Spans.between(rests_at, renewed_at), ended, expected, "it still stands")


def shows_use(book: Book, t: float, data: BaliseGroup) -> bool | None:
    """Whether the display proves that the kernel used this data. None if using it would not show."""
    facts = book.facts
    until = min([t + facts.answer, *(at - 1e-6 for at, _ in book.known.groups if at > t)])
    signs: list[Spans] = []
    if (text := data.find(Text)) and text.plain and facts.sees("plain_texts"):
        shown = facts.display("plain_texts")
        earlier = shown.before(t).count(text.plain)
        signs.append(shown.where(lambda texts: texts.count(text.plain) > earlier))
    if (authority := data.find(Authority)) and authority.signalled_kmh:
        if facts.mode.before(t) is Mode.SR:
            signs.append(facts.in_modes(UNDER_AUTHORITY))
        elif facts.mode.before(t) in _SHOWS_AUTHORITY and facts.sees("authority_m"):
            ahead_m = data.position_m + authority.length_m - facts.position(t)
            margin_m = _SHOWN_TO_M + facts.speed(t) / 3.6 * facts.answer
            signs.append(facts.display("authority_m").where(lambda m: m is not None and abs(m - ahead_m) <= margin_m))
    # What a true message has just brought about, or is about to, proves nothing.
    if any(t - facts.answer <= at <= t and group.packets for at, group in book.known.groups):
        signs = []
    signs = [sign for sign in signs if t - 1e-6 not in sign]
    if any(sign.overlaps(t, until) for sign in signs):
        return True
    return False if signs and until == t + facts.answer <= facts.end else None
