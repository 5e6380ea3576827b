"""text-ack: a text that needs an ack stays until it comes, and brakes if trackside says so (3.12.3.4)."""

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
        # Each ack answers the oldest text.
        acks = [t for t, _ in request.acks]
        for t, text in texts:
            acks = [at for at in acks if at >= t]
            acked_at = acks.pop(0) if acks else float("inf")
            if text.brake:
                book.brake_reasons[_REASON] |= Spans.between(
                    t + text.duration_s - facts.input_lag, acked_at + facts.answer
                )
            if facts.mode.before(t) not in _SHOWS_TEXTS:
                continue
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
