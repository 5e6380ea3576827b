"""vbc and btm-inhibition: the two inputs that make the kernel deaf to balises (3.15.9, 5.22)."""

from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Level, Mode, modes
from dmi_harness.etcs.track import CoverOrder, cover_identity
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.spans import ALWAYS, Spans

_INHIBITION_M = 300  # A.3.1
_INHIBITING = modes("SB SH SR")


def watch_covers(book: Book) -> None:
    facts, covers = book.facts, book.facts.display("vbcs")
    may = facts.maybe(facts.in_modes([Mode.SB]) & facts.may_stand)
    orders = book.known.packets(CoverOrder)
    ordered = Spans((t, t) for t, _, _ in orders) | facts.desk_closed.widened(facts.lag, 0)
    added = [c._replace(new=identity) for c in covers.changes() for identity in c.new if identity not in c.old]
    removed = [c._replace(new=identity) for c in covers.changes() for identity in c.old if identity not in c.new]
    for name, effect, changes in ((In.SET_VBC, "a new cover", added), (In.REMOVE_VBC, "a removed cover", removed)):
        book.watch(effect, changes, Barrier.VBC)
        book.gate(Barrier.VBC, name, effect, may, "the train stands in SB", "vbc")
        book.allow(effect, ordered)
    for t, _, order in orders if facts.sees("vbcs") else ():
        identity = cover_identity(order.marker)
        done = covers.where(lambda stored: (identity in stored) != order.remove)
        expected = f"trackside {'removes' if order.remove else 'sets'} the cover {identity}"
        book.demand(Barrier.VBC, Spans.between(t), done, expected, "the list of covers did not change")


def watch_btm_inhibition(book: Book) -> None:
    facts, barrier = book.facts, Barrier.BTM_INHIBITION
    status, in_modes = facts.display("btm_inhibited"), facts.in_modes(_INHIBITING)
    may = facts.maybe(in_modes & facts.may_stand & facts.in_level(Level.L1, Level.L2))
    book.watch("the BTM inhibition", status.becomes(bool), barrier)
    book.gate(
        barrier,
        In.INHIBIT_BTM_ALARM,
        "the BTM inhibition",
        may,
        "the train stands in SB, SH or SR, in level 1 or 2",
    )
    book.allow("the BTM inhibition", facts.desk_closed.widened(facts.lag, 0))
    book.watch("the end of the BTM inhibition", status.becomes(lambda on: not on), barrier)
    book.gate(
        barrier,
        In.REVOKE_BTM_INHIBITION,
        "the end of the BTM inhibition",
        facts.maybe(in_modes),
        "it is active",
    )
    book.allow("the end of the BTM inhibition", ALWAYS)

    active, reach = status.where(bool), _INHIBITION_M + facts.tolerances.position_m
    selected, here = facts.delivered(In.INHIBIT_BTM_ALARM, may), None
    for start, end in active:
        # One that only comes back into view with the desk still counts from where it was selected.
        if here is None or selected.overlaps(start - facts.answer, start):
            here = facts.position(start)
        beyond = facts.moving(lambda x, _: abs(x - here) > reach, Spans.between(start))
        due_at = min(beyond.first(), (~in_modes).first(start))
        if due_at <= end + facts.answer:
            expected = "the inhibition ends after 300 m, or outside SB, SH and SR"
            book.demand(barrier, Spans.between(due_at), ~Spans.between(start, end), expected, "still active")
    # The reaction to an alarm is the product's choice (3.15.7.6.1).
    for start, end in facts.cab.where(lambda cab: cab.btm_alarm):
        book.brake_reasons["a BTM alarm"] |= Spans.between(start, facts.standing.first(end) + facts.answer)
