"""ack-brake: the service brake T_ACK after a change of mode or level that is not acknowledged."""

from dmi_harness.etcs.inputs import InputName
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book, Hold
from dmi_harness.oracle.spans import Spans
from dmi_harness.oracle.timeline import Change
from dmi_harness.oracle.timing import own_brakes, time_brake

T_ACK_S = 5.0  # A.3.1
MISSING_ACK = ("a missing mode ack", "a missing level ack")


def watch_ack_brake(book: Book) -> None:
    facts, allowance = book.facts, book.facts.tolerances.ack_brake_allowance_s
    # An announcement and its border group both report the one change.
    pending = sorted({(change, ack): acked_at for change, ack, acked_at in reversed(book.to_acknowledge)}.items())
    for (change, ack), acked_at in pending:
        may_apply = Spans.between(change.earliest + T_ACK_S - allowance, acked_at + facts.answer)
        if acked_at + facts.answer > change.earliest + T_ACK_S:
            book.brake_reasons[_reason(ack)] |= may_apply
    for (change, ack), acked_at in pending:
        _judge(book, change, ack, acked_at)


def _reason(ack: InputName) -> str:
    return MISSING_ACK[ack is InputName.ACK_LEVEL]


def _judge(book: Book, change: Change, ack: InputName, acked_at: float) -> None:
    facts, reason = book.facts, _reason(ack)
    allowance, others = facts.tolerances.ack_brake_allowance_s, book.other_reasons(reason)
    is_level = ack is InputName.ACK_LEVEL
    what = f"the change to level {change.new}" if is_level else f"the change to {change.new}"
    # A further change of mode revokes the reason (4.12); the one that a new level brings does not.
    until = min(acked_at, facts.mode_lasts_until(change.t + (facts.answer if is_level else 0)))
    if is_level and (later := facts.level.next_change(change.t)):
        until = min(until, facts.mode_lasts_until(later.earliest))
    due_from, due_by = change.earliest + T_ACK_S - allowance, change.t + T_ACK_S + allowance + facts.lag

    finding = time_brake(facts, Barrier.ACK_BRAKE, change, what, T_ACK_S, others, until)
    if finding:
        book.findings.append(finding)
    if finding is None or finding.outcome != "breach":
        released_by = ack if until == acked_at else None
        due = finding.t if finding else due_by
        if due <= until:
            book.holds.append(Hold(Barrier.ACK_BRAKE, "service", reason, due, until, str(ack), released_by))
    if acked_at + facts.answer <= change.earliest + T_ACK_S:
        for rise in own_brakes(facts, book.other_reasons()):
            if due_from <= rise.t <= due_by:
                observed = f"service brake {rise.t - change.t:.2f} s after it"
                book.breach(Barrier.ACK_BRAKE, rise.t, f"no brake once {what} is acknowledged", observed)
