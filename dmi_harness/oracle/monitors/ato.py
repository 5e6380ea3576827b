"""ato-engage: the way into Automatic Driving and out of it (3.15.11, 4.4.16)."""

from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Mode, modes
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.spans import ALWAYS, Spans
from dmi_harness.oracle.timeline import instants

_BARRIER = Barrier.ATO_ENGAGE


def watch_ato(book: Book) -> None:
    facts = book.facts
    # The selector's position is the kernel's word, each change of which the data-entry monitor has checked.
    selected = facts.display("ato_on").where(bool) if facts.sees("ato_on") else ALWAYS
    conditions = selected & facts.ato.where(lambda report: report.ready) - facts.braked()
    driving = facts.in_modes([Mode.AD])
    rule = "the selector is on, the ATO is ready and no brake is commanded, in FS"
    book.gate(_BARRIER, In.ATO_ENGAGE, "mode AD", facts.maybe(conditions & facts.in_modes([Mode.FS])), rule)
    book.gate(_BARRIER, In.ATO_DISENGAGE, "mode FS", facts.maybe(driving), "the mode is AD")
    book.allow("mode FS", driving)
    for start, end in driving:
        lost = ~conditions & Spans.between(start, end + facts.lag)
        book.demand(
            _BARRIER,
            lost,
            ~driving,
            "AD ends with the selector, the ATO's request, or a brake",
            "still in AD",
        )

    skip = facts.display("ato_skip")
    may = facts.maybe(selected & facts.in_modes(modes("FS AD")) & facts.ato.where(lambda report: report.stop_name))
    rule = "the ATO shows a stopping point"
    book.watch("a skipped stop", skip.becomes(lambda state: state == "by_driver"), _BARRIER)
    book.gate(_BARRIER, In.SKIP_STOP, "a skipped stop", may, rule)
    skipping = skip.where(lambda state: state == "by_driver")
    # It comes back on the screen with the rest of the ATO's information.
    book.allow("a skipped stop", instants(skip.becomes(bool)))
    book.watch("a restored stop", skip.becomes(lambda state: state != "by_driver"), _BARRIER)
    book.gate(
        _BARRIER,
        In.REVOKE_SKIP_STOP,
        "a restored stop",
        may & facts.maybe(skipping),
        "the driver has skipped it",
    )
    book.allow("a restored stop", ALWAYS)
