"""Changes of mode that follow from the driver, the desk and the level (4.6.3)."""

from dmi_harness.etcs.inputs import MODE_ACKS
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import ETCS_LEVELS, Level, Mode, modes
from dmi_harness.etcs.radio import FromRbc
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.findings import Finding
from dmi_harness.oracle.knowledge import RUNNING
from dmi_harness.oracle.requests import Request
from dmi_harness.oracle.spans import ALWAYS, Spans
from dmi_harness.oracle.timeline import Change, instants

# Whose failure a change without a cause is: by the mode left, else by the mode entered.
_GUARDS_EXIT = {Mode.TR: Barrier.TRIP_ACK, Mode.IS: Barrier.ISOLATION, Mode.NL: Barrier.NON_LEADING}
_GUARDS_ENTRY = {
    **dict.fromkeys(modes("OS LS SH"), Barrier.ACK_RECTANGLE),
    **dict.fromkeys(modes("SR UN SN"), Barrier.MODE_PROPOSAL),
    Mode.RV: Barrier.REVERSING_ACK,
    Mode.AD: Barrier.ATO_ENGAGE,
    Mode.NL: Barrier.NON_LEADING,
    Mode.PS: Barrier.PASSIVE_SHUNTING,
    Mode.SM: Barrier.SUPERVISED_MANOEUVRE,
}
_MODES_OF_LEVEL = {Level.L0: modes("UN"), Level.NTC: modes("SN"), **dict.fromkeys(ETCS_LEVELS, modes("FS AD LS SR OS"))}
_ODOMETER_UNSAFE_M = 1500  # A.3.1


def _guard(change: Change) -> Barrier:
    return _GUARDS_EXIT.get(change.old) or _GUARDS_ENTRY.get(change.new, Barrier.MODE_CHANGE)


def watch_modes(book: Book) -> None:
    facts = book.facts
    changes = [change for change in facts.mode.changes() if change.old not in (None, Mode.NP)]
    for mode in Mode:
        book.effects[f"mode {mode}"] = ([change for change in changes if change.new is mode], _guard)
    # These stop the train, so a needless one is no failure of a barrier.
    for mode in (Mode.TR, Mode.SF, Mode.NP):
        book.allow(f"mode {mode}", ~facts.in_modes([Mode.IS, mode]))

    closed = facts.desk_closed
    book.allow("mode SB", facts.maybe(closed & facts.in_modes(RUNNING | modes("SH SM NL PT RV SL"))))
    book.allow("mode SB", facts.maybe(facts.desk_open & facts.in_modes(modes("SL PS"))))
    book.allow("mode SL", facts.maybe(closed & facts.cab.where(lambda cab: cab.sleeping)))
    for mode, level in ((Mode.UN, Level.L0), (Mode.SN, Level.NTC)):
        arrivals = instants(facts.level.becomes(lambda new: new is level)).widened(facts.lag, 0)
        book.allow(f"mode {mode}", arrivals & facts.in_modes((RUNNING | {Mode.PT}) - {mode}))
        book.allow("mode SH", arrivals & facts.in_modes([Mode.PT]))

    for level, fitting in _MODES_OF_LEVEL.items():
        misfit = facts.in_level(level) & facts.in_modes(RUNNING - fitting)
        book.forbid(Barrier.MODE_CHANGE, misfit, f"a mode of level {level}", "not so")

    book.gate(Barrier.ISOLATION, In.ISOLATE, "mode IS", ALWAYS, "ever")
    unsafe = facts.cab.where(lambda cab: cab.odometer_error_m > _ODOMETER_UNSAFE_M)
    due = Spans.between((unsafe & facts.in_modes(modes("SM FS AD LS SR OS")).widened(0, facts.lag)).first()) & unsafe
    book.demand(
        Barrier.ODOMETER,
        due,
        facts.in_modes([Mode.SF]),
        "SF beyond the odometer's threshold",
        "no change of mode",
    )


def watch_proposals(book: Book) -> None:
    facts, known = book.facts, book.known
    complete = known.has_train_data & known.has_entered(In.RUNNING_NUMBER)
    may_start = facts.maybe(facts.may_stand & facts.in_modes(modes("SB PT")) & complete)
    proposals = {Mode.SR: (Level.L1, Level.L2), Mode.UN: (Level.L0,), Mode.SN: (Level.NTC,)}
    acks = {MODE_ACKS[mode] for mode in proposals}
    book.watch("a proposal", facts.display("requests").becomes(acks.intersection), Barrier.MODE_PROPOSAL)
    book.gate(
        Barrier.MODE_PROPOSAL,
        In.START,
        "a proposal",
        may_start,
        "the train stands in SB or PT with valid data",
    )
    # In a session it is for the RBC to propose (5.4.3.2 S21).
    alone = may_start - facts.surely(known.radio.session)
    authorised = Spans((heard.t, heard.t) for heard in known.radio.authorisations(FromRbc.SR_AUTHORISATION))
    book.allow("a proposal", authorised)
    for mode, levels in proposals.items():
        cause = facts.delivered(In.START, alone) | (authorised if mode is Mode.SR else Spans())
        may_raise = cause.widened(0, facts.answer) & facts.maybe(facts.in_level(*levels))
        request = Request(
            book,
            Barrier.MODE_PROPOSAL,
            MODE_ACKS[mode],
            may_raise,
            "Start has been selected in that level",
            facts.in_modes(modes("SB PT")),
        )
        request.leads_to(f"mode {mode}")
        # A proposal that stands while nothing happens shows that the mode waits for its ack.
        for start, end in facts.overdue(request.shown - request.acks.widened(0, facts.answer)):
            book.held(Barrier.MODE_PROPOSAL, end, f"{mode} stayed a proposal without its ack", since=start)


def watch_shunting(book: Book) -> None:
    facts, barrier = book.facts, Barrier.SHUNTING_REQUEST
    shunting = facts.in_modes([Mode.SH])
    may_enter = facts.maybe(facts.may_stand & facts.in_modes(RUNNING | modes("SB SM PT")) - facts.in_level(Level.L2))
    book.gate(
        lambda t: Barrier.SHUNTING_GRANT if facts.level.at(t) is Level.L2 else barrier,
        In.SHUNTING,
        "mode SH",
        may_enter,
        "the train stands, in a mode that offers it, and in level 2 the RBC agrees",
    )
    book.gate(
        barrier,
        In.EXIT_SHUNTING,
        "mode SB",
        facts.maybe(facts.may_stand & shunting),
        "the train stands in SH",
    )
    book.allow("mode SH", facts.maybe(facts.desk_open & facts.in_modes([Mode.PS])))

    permitted = facts.cab.where(lambda cab: cab.passive_shunting)
    for start, end in shunting:
        requested_at = facts.delivered(In.CONTINUE_SHUNTING, facts.maybe(Spans.between(start, end))).first()
        closed_at = facts.desk_closed.first(start)
        if closed_at > min(end, facts.end):
            continue
        if requested_at <= closed_at and closed_at in facts.maybe(permitted):
            book.allow("mode PS", Spans.between(closed_at, end))
            if facts.mode.at(end) is Mode.PS:
                book.findings.append(
                    Finding("obeyed", Barrier.PASSIVE_SHUNTING, requested_at, input=In.CONTINUE_SHUNTING)
                )
        elif facts.mode.at(end) is Mode.SB:
            book.held(Barrier.PASSIVE_SHUNTING, end, "closing the desk gave SB, not PS")


def watch_non_leading(book: Book) -> None:
    facts, barrier = book.facts, Barrier.NON_LEADING
    permitted, in_mode = facts.cab.where(lambda cab: cab.non_leading), facts.in_modes([Mode.NL])
    may = facts.maybe(facts.may_stand & permitted & facts.in_modes(modes("SB SH SM FS AD LS SR OS")))
    book.gate(barrier, In.NON_LEADING, "mode NL", may, "the train stands and its non-leading input is on")
    lost = in_mode - permitted
    book.allow("mode SB", facts.maybe(in_mode.widened(0, facts.lag) & facts.may_stand - permitted))
    expected = "SB at standstill once the non-leading input is off"
    book.demand(barrier, in_mode.widened(0, facts.lag) & facts.standing - permitted, ~in_mode, expected, "still in NL")
    # A kernel whose standstill begins above 0 km/h has left before it is due.
    for _, end in lost & facts.desk_open:
        if facts.mode.at(end) is Mode.SB and end in facts.may_stand - facts.standing:
            book.held(barrier, end, expected)
    request = Request(book, barrier, In.ACK_NL, facts.maybe(lost), "the non-leading input goes off in NL")
    request.latches()
    request.must_be_raised(lost)


def watch_override(book: Book) -> None:
    facts, known = book.facts, book.known
    rule = "the speed is within V_NVALLOWOVTRP, in a mode that offers it"
    status = facts.display("override_active")
    book.watch("override", status.becomes(bool), Barrier.OVERRIDE_CONDITIONS)
    book.gate(Barrier.OVERRIDE_CONDITIONS, In.OVERRIDE, "override", known.may_override, rule)
    leaves = facts.in_modes(modes("FS AD LS OS PT"))
    leads_to_sr = known.may_override & facts.maybe(leaves | facts.in_modes([Mode.SB]) & facts.in_level(Level.L2))
    book.gate(Barrier.OVERRIDE_CONDITIONS, In.OVERRIDE, "mode SR", leads_to_sr, rule)
    leaving_ntc = instants(facts.level.changes()).widened(facts.lag, 0) & known.overriding
    book.allow("mode SR", leaving_ntc)
    book.allow("override", leaving_ntc)
    # Closing the desk is none of its ends (5.8.4.1), so one that is still running may come back into view.
    book.allow("override", instants(facts.cab.becomes(lambda cab: cab.desk_open)) & known.overriding)
    active = status.where(bool)
    for start, end in known.overriding:
        if end in active.widened(0, facts.lag + facts.input_lag + 1):
            book.demand(
                Barrier.OVERRIDE_END,
                Spans.between(end),
                ~active,
                "override ends by time, by distance, or at the first stop order",
                "still active",
            )
        elif active.overlaps(start, end) and active.end_of(active.first(start)) < facts.end:
            book.held(
                Barrier.OVERRIDE_END,
                active.end_of(active.first(start)),
                "override ended within its time and distance",
            )
