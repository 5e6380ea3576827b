"""Checks the trip or the service brake with which a kernel answers a mishap on balises or radio."""

from math import inf

from dmi_harness.etcs.modes import UNDER_AUTHORITY, Mode, modes
from dmi_harness.etcs.track import Authority, BaliseGroup, Text
from dmi_harness.fmea.barriers import Barrier

from .book import Book, Hold
from .reception import Mishap
from .spans import Spans

_SHOWS_AUTHORITY = modes("SM FS OS")
# The modes into which the brake is maintained (4.12).
_MAINTAINED_INTO = {Barrier.LINKING: modes("SH FS LS SR OS UN TR SN"), Barrier.RADIO_CONTACT: modes("FS LS OS")}
# A display gives distances in tens of metres, and may be a cycle behind the train.
SHOWN_TO_M = 40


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
        renewed_at = min(
            [book.known.kept_until(ends), *(g.start for g in book.known.grants if g.start > ends + facts.lag)]
        )
        book.brake_reasons["an authority that ends at the train"] |= (
            Spans.between(ends, renewed_at + facts.answer) if came_at <= late and ends < mishap.until else Spans()
        )
    if came_at <= min(late, mishap.until + facts.answer, facts.end):
        if trips:
            book.held(mishap.barrier, came_at, f"tripped for {mishap.what}")
        else:
            _watch_brake(book, mishap, came_at)
        return came_at
    stays = mishap.is_certain and late <= min(mishap.until, facts.mode_lasts_until(mishap.due))
    if stays and (trips or not facts.may_stand.overlaps(mishap.onset, late)):
        expected = f"{'a trip' if trips else 'the service brake'} for {mishap.what}"
        book.breach(mishap.barrier, mishap.due, expected, f"none; it was due {facts.situation(mishap.due)}")
    return inf


def _watch_brake(book: Book, mishap: Mishap, came_at: float) -> None:
    facts = book.facts
    if not mishap.is_certain or (
        came_at < mishap.due and facts.braked("service").covers(mishap.onset - facts.lag, came_at)
    ):
        return  # The brake may be on for another reason, which may end it.
    stopped_at = facts.may_stand.first(came_at)
    kept = _MAINTAINED_INTO.get(mishap.barrier, _MAINTAINED_INTO[Barrier.LINKING])
    revoked_at = next((c.earliest for c in facts.mode.changes() if c.t > came_at and c.new not in kept), facts.end)
    until = min(stopped_at, mishap.until, revoked_at)
    book.holds.append(Hold(mishap.barrier, "service", mishap.what, came_at, until, "standstill"))
    rests_at = facts.standing.first(came_at)
    if rests_at < min(mishap.until, revoked_at) and facts.mode.at(rests_at) in UNDER_AUTHORITY:
        _watch_shortening(book, mishap, stopped_at, rests_at)


def _watch_shortening(book: Book, mishap: Mishap, stopped_at: float, rests_at: float) -> None:
    facts, known = book.facts, book.known
    renewed_at = min(
        [
            known.kept_until(stopped_at),
            facts.end,
            *(g.start for g in known.grants if g.start >= stopped_at - facts.input_lag),
        ]
    )
    cut_back = Spans.between(rests_at, renewed_at)
    expected = f"the authority ends at the train once it has stopped for {mishap.what}"
    if facts.sees("authority_m"):
        ended = facts.display("authority_m").where(lambda metres: (metres or 0) <= SHOWN_TO_M)
        book.demand(mishap.barrier, cut_back & facts.in_modes(_SHOWS_AUTHORITY), ended, expected, "it still stands")
    if grant := known.grant_at(rests_at):
        beyond_m = facts.position(rests_at) + SHOWN_TO_M + 2 * known.most_doubt_m(facts.position(rests_at), grant.group)
        if (beyond_at := facts.moving(lambda x, _: x > beyond_m, cut_back).first()) < inf:
            book.breach(mishap.barrier, beyond_at, expected, f"the train ran on {facts.situation(beyond_at)}")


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
            margin_m = SHOWN_TO_M + facts.speed(t) / 3.6 * facts.answer
            signs.append(facts.display("authority_m").where(lambda m: m is not None and abs(m - ahead_m) <= margin_m))
    # What a true message has just brought about, or is about to, proves nothing.
    if any(t - facts.answer <= at <= t and group.packets for at, group in book.known.groups):
        signs = []
    signs = [sign for sign in signs if t - 1e-6 not in sign]
    if any(sign.overlaps(t, until) for sign in signs):
        return True
    return False if signs and until == t + facts.answer <= facts.end else None
