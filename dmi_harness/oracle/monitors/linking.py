"""linking and group-consistency: what a kernel does with a group that is missed, misplaced or flawed (3.16.2)."""

from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.findings import Finding
from dmi_harness.oracle.reactions import shows_use, watch_reaction

_WHY = {
    Barrier.LINKING: "that linking does not expect here",
    Barrier.GROUP_CONSISTENCY: "whose message is inconsistent",
}


def watch_linking(book: Book) -> None:
    facts, reception = book.facts, book.known.reception
    for mishap in reception.mishaps:
        watch_reaction(book, mishap)
    for t, group, barrier in reception.refused:
        used = shows_use(book, t, group)
        if used:
            expected = f"a group {_WHY[barrier]} is not used"
            book.breach(barrier, t, expected, f"the display shows what group {group.id} said {facts.situation(t)}")
        elif used is False and not any(mishap.onset == t and mishap.reaction != "none" for mishap in reception.mishaps):
            book.held(barrier, t, f"group {group.id}, {_WHY[barrier]}, was not used")
    for t, group in reception.doubtful:
        observed = f"group {group.id} came at the edge of its expectation window"
        book.findings.append(Finding("undecided", Barrier.LINKING, t, "a group clearly inside or outside it", observed))
