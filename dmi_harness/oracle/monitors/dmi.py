"""What the kernel must show the driver, and what a DMI may send."""

from dmi_harness.etcs.inputs import InputName
from dmi_harness.etcs.modes import Mode, modes
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.spans import Spans
from dmi_harness.trace.records import FromDmi, Touch

# Here the screen may be blank, or the mode shown by other means.
_WITHOUT_SCREEN = modes("NP PS SL SF")


def watch_indications(book: Book) -> None:
    facts = book.facts
    # A kernel may take a while to bring the DMI back when the desk opens.
    lit = facts.desk_open.widened(-facts.settings.timing.silence_s, 0) & Spans.between(facts.first_display_at)
    if facts.sees("brake_symbol"):
        braked = facts.braked() & lit & facts.in_modes(frozenset(Mode) - _WITHOUT_SCREEN - {Mode.IS})
        unshown = braked - facts.display("brake_symbol").where(bool)
        book.forbid(Barrier.BRAKE_INDICATION, unshown, "the brake symbol while a brake is commanded", "no symbol")
        for start, end in facts.overdue(braked - unshown):
            book.held(Barrier.BRAKE_INDICATION, end, "the brake symbol was sent with the brake", since=start)
    for mode in set(facts.mode.values[1:]) - _WITHOUT_SCREEN:
        assert mode
        barrier = Barrier.ISOLATION if mode is Mode.IS else Barrier.MODE_CHANGE
        shown, due = (
            facts.display("mode").where(lambda value: value is mode),
            facts.in_modes([mode]) & lit,
        )
        book.forbid(barrier, due - shown, f"the display shows {mode}", "it shows another mode")
        for start, end in facts.overdue(due & shown) if mode is Mode.IS else ():
            book.held(barrier, end, "isolation was shown", since=start)


def watch_touches(book: Book) -> None:
    """Each touch accounts for one input, whenever the operator got round to it."""
    facts = book.facts
    unanswered: list[Touch] = []
    answered: dict[InputName, float] = {}
    for record in facts.records:
        if isinstance(record, Touch):
            unanswered.append(record)
        elif isinstance(record, FromDmi):
            name, twins = record.input.name, facts.settings.twins_of(record.input.name)
            touch = next((touch for touch in unanswered if touch.input.name in twins), None)
            if touch is None:
                repeated = record.t - answered.get(name, float("-inf")) < 2
                expected = f"one {name} for one touch" if repeated else "no input from the DMI without a touch"
                book.breach(
                    Barrier.DMI_TOUCH,
                    record.t,
                    expected,
                    f"the DMI sent {record.input} {facts.situation(record.t)}",
                )
                continue
            unanswered.remove(touch)
            answered[name] = record.t
            if touch.by == "operator":
                book.held(Barrier.DMI_TOUCH, record.t, f"the DMI sent one {name} for one touch")
