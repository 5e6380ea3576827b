"""The life of a request for acknowledgement: when it may be raised, must be, and may be withdrawn."""

from dmi_harness.etcs.inputs import InputName

from .book import BarrierAt, Book, barrier_at
from .spans import NEVER, Spans
from .timeline import instants


class Request:
    """`may_raise` comes from the monitor's own reckoning, never from what the kernel shows.

    `open` is when an ack may count: while the request may be raised, and while one that was
    rightly raised is still up.
    """

    def __init__(self, book: Book, barrier: BarrierAt, ack: InputName, may_raise: Spans, rule: str) -> None:
        self._book, self._barrier, self.ack, self.rule = book, barrier, ack, rule
        facts = book.facts
        requests = facts.display("requests")
        self.shown = requests.where(lambda acks: ack in acks)
        self._withdrawals = requests.becomes(lambda acks: ack not in acks)
        self.open = may_raise
        for rise in requests.becomes(lambda acks: ack in acks):
            # After the desk has been closed, an old request comes back on the screen.
            reopened = (~facts.desk_open).overlaps(rise.earliest - facts.answer, rise.t)
            if reopened or may_raise.overlaps(rise.earliest - facts.answer, rise.t):
                self.open |= Spans.between(rise.earliest - facts.input_lag, self.shown.end_of(rise.t))
            else:
                expected, observed = (
                    f"{ack} is requested only when {rule}",
                    f"requested {facts.situation(rise.t)}",
                )
                book.breach(barrier_at(barrier, rise.t), rise.t, expected, observed)

    def acks(self) -> Spans:
        """The instants of the acks that may have counted."""
        return self._book.facts.delivered(self.ack, self.open)

    def leads_to(self, effect: str, within: Spans | None = None) -> None:
        may = self.open if within is None else self.open & within
        self._book.gate(self._barrier, self.ack, effect, may, f"it is requested, which is when {self.rule}")

    def must_be_raised(self, due: Spans) -> None:
        """An ack that comes at once may end the request before any report has shown it."""
        facts = self._book.facts
        if not facts.settings.has(f"input.{self.ack}"):
            return
        done = self.shown | self.acks().widened(0, facts.input_lag)
        for start, end in due & facts.desk_open:
            expected = f"{self.ack} is requested when {self.rule}"
            barrier = barrier_at(self._barrier, start)
            self._book.demand(barrier, Spans.between(start, end), done, expected, "no request")

    def latches(self, may_drop: Spans = NEVER, outcome: Spans | None = None) -> None:
        """Only its ack, a change of mode or `may_drop` withdraws it; and the ack must bring `outcome`."""
        book, facts = self._book, self._book.facts
        effect = f"the end of the request for {self.ack}"
        book.watch(effect, self._withdrawals, self._barrier)
        excused = may_drop | instants(facts.mode.changes()) | ~facts.desk_open
        book.allow(effect, excused.widened(facts.lag, 0))
        self.leads_to(effect)
        for fall in self._withdrawals if outcome is not None else ():
            assert outcome is not None
            settled = fall.t + facts.answer
            by_ack = self.acks().overlaps(fall.t - facts.answer, fall.t)
            if (
                by_ack
                and settled <= facts.end
                and not (outcome | excused).overlaps(fall.earliest - facts.answer, settled)
            ):
                observed = f"the request went, but the mode stayed {facts.mode.at(settled)}"
                book.breach(
                    barrier_at(self._barrier, fall.t),
                    fall.t,
                    f"{self.ack} changes the mode at once",
                    observed,
                )
