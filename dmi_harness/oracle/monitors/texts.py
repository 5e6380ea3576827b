"""text-ack: a text that needs an ack stays until it comes, and brakes if trackside says so (3.12.3.4)."""

from math import inf

from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import modes
from dmi_harness.etcs.track import Text
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book, Hold
from dmi_harness.oracle.requests import Request
from dmi_harness.oracle.spans import Spans

_SHOWS_TEXTS = modes("SB SM FS AD LS SR OS UN TR PT RV")
_REASON = "an unacknowledged text"


def watch_texts(book: Book) -> None:
    facts = book.facts
    for ack in (In.ACK_FIXED_TEXT, In.ACK_PLAIN_TEXT):
        fixed = ack is In.ACK_FIXED_TEXT
        texts = [(t, text) for t, _, text in book.known.packets(Text) if text.ack and bool(text.fixed) == fixed]
        may_raise = Spans((t, t + facts.answer) for t, _ in texts)
        request = Request(book, Barrier.TEXT_ACK, ack, may_raise, "trackside has sent a text to be acknowledged")
        request.latches()
        # Each ack answers the oldest text that is still there.
        acks = [t for t, _ in request.acks]
        for t, text in texts:
            acks = [at for at in acks if at >= t]
            deleted_at = book.known.kept_until(t, _SHOWS_TEXTS - modes("SB"))
            acked_at = acks[0] if acks and acks[0] <= deleted_at else inf
            if text.brake:
                due = t + text.duration_s - facts.input_lag
                book.brake_reasons[_REASON] |= Spans.between(due, min(acked_at, deleted_at) + facts.answer)
            # In SB only with a cab that is active (4.8.4 [2]).
            if facts.mode.before(t) not in _SHOWS_TEXTS or t in facts.desk_closed:
                continue
            acks = acks[1:] if acked_at < inf else acks
            until = min(acked_at, book.known.kept_until(t, _SHOWS_TEXTS - modes("SB RV AD")) - facts.lag)
            request.must_be_raised(Spans.between(t, until))
            book.quiet.append(
                (Barrier.TEXT_ACK, Spans.between(t, t + text.duration_s), "no brake before the text's time is over")
            )
            if text.brake and t + text.duration_s < until:
                release = ack if until == acked_at else None
                book.holds.append(
                    Hold(Barrier.TEXT_ACK, text.brake, _REASON, t + text.duration_s, until, str(ack), release)
                )
