"""Checks that each brake comes in time, stays on, and is released by its ack."""

from .book import Book, Hold

_NAMES = {"any": "a brake", "service": "the service brake", "emergency": "the emergency brake"}


def judge_holds(book: Book) -> None:
    for hold in book.holds:
        if _stays_on(book, hold) and hold.ack:
            _is_released(book, hold)
    for barrier, spans, expected in book.quiet:
        for rise in book.unexplained_brakes():
            if rise.t in spans:
                book.breach(barrier, rise.t, expected, f"braked {book.facts.situation(rise.t)}")


def _stays_on(book: Book, hold: Hold) -> bool:
    facts, name = book.facts, _NAMES[hold.kind]
    braked, until = facts.braked(hold.kind), min(hold.until, facts.end)
    on_at = braked.first(hold.due)
    if on_at > min(hold.due + facts.answer, until):
        if until >= hold.due + facts.answer:
            other = facts.braked().overlaps(hold.due, hold.due + facts.answer)
            observed = "the other brake" if other else f"no brake within {facts.answer:.2f} s"
            expected = f"{name} for {hold.reason}"
            book.breach(hold.barrier, hold.due, expected, f"{observed}; it was due {facts.situation(hold.due)}")
        return False
    off_at = braked.end_of(on_at)
    if off_at < until:
        expected = f"{name} for {hold.reason} stays on until {hold.release}"
        book.breach(hold.barrier, off_at, expected, f"released {facts.situation(off_at)}")
        return False
    book.held(hold.barrier, until, f"{name} for {hold.reason} stayed on", hold.due, **(hold.measurements or {}))
    return True


def _is_released(book: Book, hold: Hold) -> None:
    """Only a withdrawn request proves that the ack arrived; without it, the control fails instead."""
    facts = book.facts
    settled = hold.until + facts.answer
    taken = hold.ack in facts.display("requests").before(hold.until) and hold.ack not in facts.display("requests").at(
        settled
    )
    # The request may have gone for an ack just before, and its brake have come back since.
    earlier = facts.deliveries(hold.ack) if hold.ack else ()
    taken = taken and not any(hold.until - facts.lag <= given.t < min(hold.until, hold.due) for given in earlier)
    excused = book.other_reasons(hold.reason).overlaps(hold.until, settled)
    if taken and not excused and settled <= facts.end and facts.braked(hold.kind).covers(hold.until, settled):
        expected = f"{hold.ack} releases {_NAMES[hold.kind]} for {hold.reason}"
        book.breach(hold.barrier, settled, expected, f"still on {facts.answer:.2f} s after the ack")
