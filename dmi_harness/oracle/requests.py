"""The life of a request for acknowledgement: when it may be raised, must be, and may be withdrawn."""

from functools import cached_property

from dmi_harness.etcs.inputs import InputName

from .book import BarrierAt, Book, barrier_at
from .spans import ALWAYS, NEVER, Spans
from .timeline import instants

_QUEUE_GAP_S = 1.0  # DMI 5.4.1.9


class Request:
    """`may_raise` comes from the monitor's own reckoning, never from what the kernel shows.

    `open` is when an ack may count: while the request may be raised, and while one that was
    rightly raised is still up.
    """

    def __init__(
        self, book: Book, barrier: BarrierAt, ack: InputName, may_raise: Spans, rule: str, valid: Spans = ALWAYS
    ) -> None:
        """Outside `valid` there is nothing to acknowledge, however the request came about."""
        self._book, self._barrier, self.ack, self.rule = book, barrier, ack, rule
        facts = book.facts
        requests = facts.display("requests")
        self.shown = requests.where(lambda acks: ack in acks)
        self._withdrawals = requests.becomes(lambda acks: ack not in acks)
        # Through a closed desk, or behind another request in a kernel that queues them, it may be out of sight.
        self._hidden = (facts.desk_closed | requests.where(lambda acks: acks and ack not in acks)).widened(
            0, _QUEUE_GAP_S
        )
        self._out_of_sight = self._hidden - self.shown
        self.open = may_raise
        for rise in requests.becomes(lambda acks: ack in acks):
            since = rise.earliest - facts.answer
            hidden_since = next((start for start, _ in self._hidden.touching(since, rise.t)), rise.t)
            if self.open.overlaps(min(since, hidden_since - facts.answer), rise.t):
                self.open |= Spans.between(rise.earliest - facts.input_lag, self.shown.end_of(rise.t))
            else:
                observed = f"requested {facts.situation(rise.t)}"
                book.breach(barrier_at(barrier, rise.t), rise.t, f"{ack} is requested only when {rule}", observed)
        self.open &= valid.widened(facts.lag + facts.input_lag, facts.answer)
        for start, end in self.shown - valid:
            expected = f"the request for {ack} goes with what it was about"
            book.forbid(barrier_at(barrier, start), Spans.between(start, end), expected, "still requested")

    @cached_property
    def acks(self) -> Spans:
        """The instants of the acks that may have counted."""
        return self._book.facts.delivered(self.ack, self.open)

    @cached_property
    def taken(self) -> Spans:
        """Those that did count. A request that stays up after an ack, or comes only later, shows that it did not."""
        answer, ends = self._book.facts.answer, Spans((fall.t, fall.t) for fall in self._withdrawals)

        def counted(t: float) -> bool:
            return ends.overlaps(t, t + answer) or not self.shown.overlaps(t, max(t + answer, self.open.end_of(t)))

        return Spans(instant for instant in self.acks if counted(instant[0]))

    def leads_to(self, effect: str, within: Spans | None = None) -> None:
        may = self.open if within is None else self.open & within
        self._book.gate(self._barrier, self.ack, effect, may, f"it is requested, which is when {self.rule}")

    @cached_property
    def _raised(self) -> Spans:
        """An ack that comes at once may end the request before any report has shown it."""
        return self.shown | self.taken.widened(0, self._book.facts.input_lag)

    def must_be_raised(self, due: Spans) -> None:
        facts = self._book.facts
        if not facts.settings.has(f"input.{self.ack}"):
            return
        for start, end in (due & facts.desk_open) - self._out_of_sight:
            expected = f"{self.ack} is requested when {self.rule}"
            barrier = barrier_at(self._barrier, start)
            self._book.demand(barrier, Spans.between(start, end), self._raised, expected, "no request")

    def latches(self, may_drop: Spans = NEVER, outcome: Spans | None = None) -> None:
        """Only its ack, a change of mode or `may_drop` withdraws it; and the ack must bring `outcome`."""
        book, facts = self._book, self._book.facts
        effect = f"the end of the request for {self.ack}"
        book.watch(effect, self._withdrawals, self._barrier)
        excused = may_drop | instants(facts.mode.changes()) | facts.desk_closed
        book.allow(effect, excused.widened(facts.lag, 0))
        self.leads_to(effect)
        if outcome is None:
            return
        acks, explained = self.acks, outcome | excused
        for fall in self._withdrawals:
            settled = fall.t + facts.answer
            by_ack = acks.overlaps(fall.t - facts.answer, fall.t)
            if by_ack and settled <= facts.end and not explained.overlaps(fall.earliest - facts.answer, settled):
                observed = f"the request went, but the mode stayed {facts.mode.at(settled)}"
                book.breach(
                    barrier_at(self._barrier, fall.t),
                    fall.t,
                    f"{self.ack} changes the mode at once",
                    observed,
                )
