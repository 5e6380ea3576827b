"""What the driver asks of the RBC or tells it: shunting, SM, track ahead free, train integrity, an authority."""

from math import inf
from typing import NamedTuple

from dmi_harness.etcs.display import Notice
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Level, Mode, modes
from dmi_harness.etcs.radio import FromRbc, ToRbc
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.spans import ALWAYS, Spans

_UNDER_RBC = modes("SB SM FS AD LS SR OS PT")
_ASKED_ABOUT_TRACK = modes("SB LS SR OS PT")
# A.3.1
_WAITING_S = 15.0
_REPEATS = 3


class _Permission(NamedTuple):
    barrier: Barrier
    input: In
    mode: Mode
    request: ToRbc
    granted: FromRbc
    refused: FromRbc
    refusal: Notice
    failure: Notice


_SHUNTING = _Permission(
    Barrier.SHUNTING_GRANT, In.SHUNTING, Mode.SH, ToRbc.SH_REQUEST, FromRbc.SH_AUTHORISED, FromRbc.SH_REFUSED,
    Notice.SH_REFUSED, Notice.SH_REQUEST_FAILED,
)  # fmt: skip
_MANOEUVRE = _Permission(
    Barrier.SUPERVISED_MANOEUVRE, In.SUPERVISED_MANOEUVRE, Mode.SM, ToRbc.SM_REQUEST, FromRbc.SM_AUTHORISED,
    FromRbc.SM_REFUSED, Notice.SM_REFUSED, Notice.SM_REQUEST_FAILED,
)  # fmt: skip


def _standing_under_rbc(book: Book) -> Spans:
    facts = book.facts
    return facts.may_stand & facts.in_level(Level.L2) & facts.in_modes(_UNDER_RBC) & book.known.radio.session


def watch_permissions(book: Book) -> None:
    facts, standing = book.facts, _standing_under_rbc(book)
    _watch_permission(book, _SHUNTING, standing, "the train stands, in a session with the RBC")
    measured = facts.cab.where(lambda cab: cab.consist_length_m)
    located = Spans.between(next((t for t, group in book.known.groups if group.linked), inf))
    rule = "the train stands in level 2, at a known position and with a safe consist length"
    _watch_permission(book, _MANOEUVRE, standing & measured & located, rule)
    manoeuvring = facts.in_modes([Mode.SM])
    may_exit = facts.maybe(facts.may_stand & manoeuvring)
    book.gate(Barrier.SUPERVISED_MANOEUVRE, In.EXIT_SM, "mode SB", may_exit, "the train stands in SM")
    for start, end in manoeuvring - measured:
        book.brake_reasons["a lost consist length"] |= Spans.between(start, facts.may_stand.first(end) + facts.answer)


def _watch_permission(book: Book, kind: _Permission, may_ask: Spans, rule: str) -> None:
    facts, radio, effect = book.facts, book.known.radio, f"a request for {kind.mode}"
    requests = radio.told(kind.request)
    book.watch(effect, radio.as_changes(requests), kind.barrier)
    book.gate(kind.barrier, kind.input, effect, facts.maybe(may_ask), rule)
    answers = radio.answers_to(kind.request, kind.granted, kind.refused)
    grants = Spans((heard.t, heard.t) for heard in answers if heard.message.kind is kind.granted)
    book.allow(f"mode {kind.mode}", grants & facts.maybe(facts.may_stand) if kind.mode is Mode.SH else grants)
    entries = facts.mode.becomes(lambda mode: mode is kind.mode)
    for heard in radio.heard(kind.granted, kind.refused):
        t, is_refusal = heard.t, heard.message.kind is kind.refused
        if (heard in answers and not is_refusal) or grants.overlaps(t - facts.answer, t + facts.answer):
            continue
        what = "the RBC's refusal" if is_refusal else "an authorisation that answers no request"
        if any(t <= entry.t <= t + facts.answer for entry in entries):
            book.breach(kind.barrier, t, f"no {kind.mode} after {what}", f"{kind.mode} {facts.situation(t)}")
        elif heard in answers:
            _demand_notice(book, kind.barrier, t, kind.refusal)
        elif t + facts.answer <= facts.end:
            book.held(kind.barrier, t, f"no {kind.mode} after {what}")
    _watch_repeats(book, kind, [t for t, _ in requests], [heard.t for heard in answers])


def _watch_repeats(book: Book, kind: _Permission, requests: list[float], answers: list[float]) -> None:
    facts, repeats = book.facts, 0
    for t, next_at in zip(requests, [*requests[1:], inf], strict=False):
        due = t + _WAITING_S - facts.lag
        over_at = min([facts.mode_lasts_until(t), *(at for at in answers if at >= t)])
        is_repeated = due - facts.answer <= next_at <= due + facts.lag + facts.answer and over_at >= due - facts.answer
        if is_repeated and repeats < _REPEATS:
            book.allow(f"a request for {kind.mode}", Spans.between(next_at, next_at))
        elif min(over_at, next_at) > due + facts.lag + facts.answer and due <= book.known.radio.session.end_of(t):
            if repeats < _REPEATS and book.known.radio.lasts(due + facts.lag):
                expected = f"an unanswered request for {kind.mode} is repeated after {_WAITING_S:g} s"
                book.breach(kind.barrier, due, expected, f"not repeated {facts.situation(due)}")
            elif repeats == _REPEATS:
                _demand_notice(book, kind.barrier, due, kind.failure)
        repeats = repeats + 1 if is_repeated else 0


def _demand_notice(book: Book, barrier: Barrier, t: float, notice: Notice) -> None:
    facts = book.facts
    # Any selection removes it again.
    until = min([facts.mode_lasts_until(t), *(given.t for given in facts.inputs if given.t > t)])
    if facts.sees("notices") and t in facts.desk_open:
        shown = facts.display("notices").where(lambda notices: notice in notices)
        book.demand(
            barrier, Spans.between(t, until) & facts.desk_open, shown, f"the driver is told: {notice}", "not shown"
        )


def watch_track_ahead(book: Book) -> None:
    facts, known, barrier = book.facts, book.known, Barrier.TRACK_AHEAD_FREE
    granted = known.radio.told(ToRbc.TAF_GRANTED)
    questions = [
        heard for heard in known.radio.orders(FromRbc.TAF_REQUEST) if facts.mode.before(heard.t) in _ASKED_ABOUT_TRACK
    ]
    may_ask = must_ask = Spans()
    for (t, _, message), replaced_at in zip(questions, [*(heard.t for heard in questions[1:]), inf], strict=False):
        if reference := known.reception.placed(t, message):
            near, slip = reference.position_m + message.starts_m, facts.tolerances.position_m
            far, until = near + message.length_m, min([replaced_at, *(at for at, _ in granted if at >= t)])
            kept = Spans.between(t, min(until, known.kept_until(t, modes("SR OS PT"))))
            may_ask |= facts.moving(lambda x, _: near - slip <= x <= far + slip, kept)
            surely_kept = Spans.between(t, min(until, facts.mode_lasts_until(t), known.radio.session.end_of(t)))
            must_ask |= facts.moving(lambda x, _: near + slip <= x <= far - slip, surely_kept)
    effect = "'track ahead free' to the RBC"
    book.watch(effect, known.radio.as_changes(granted), barrier)
    book.gate(barrier, In.TRACK_AHEAD_FREE, effect, facts.maybe(may_ask), "the RBC's question is on display")
    question = facts.display("track_ahead_free")
    book.forbid(barrier, question.where(bool) - may_ask, "the question only where the RBC asks it", "still shown")
    if facts.sees("track_ahead_free"):
        book.demand(
            barrier, must_ask & facts.desk_open, question.where(bool), "the RBC's question is shown", "not shown"
        )


def watch_reports(book: Book) -> None:
    facts, radio = book.facts, book.known.radio
    effect = "a confirmation of integrity to the RBC"
    confirmations = [(t, report) for t, report in radio.reports if report.integrity_confirmed]
    book.watch(effect, radio.as_changes(confirmations), Barrier.TRAIN_INTEGRITY)
    known_to_rbc = radio.train_data_acknowledged | facts.in_modes([Mode.SM])
    # In SB a safe consist length can stand in for the train data (3.6.5.2.5).
    known_to_rbc |= (
        facts.in_modes([Mode.SB]) & facts.cab.where(lambda cab: cab.consist_length_m) - book.known.has_train_data
    )
    rule = "the train stands, and the RBC has acknowledged its data"
    book.gate(
        Barrier.TRAIN_INTEGRITY, In.TRAIN_INTEGRITY, effect, facts.maybe(_standing_under_rbc(book) & known_to_rbc), rule
    )

    effect = "a request for authority"
    book.watch(effect, radio.as_changes(radio.told(ToRbc.MA_REQUEST)), Barrier.MODE_PROPOSAL)
    may_start = radio.session & (facts.in_modes([Mode.SR]) | facts.in_modes(modes("SB PT")) & facts.may_stand)
    book.gate(Barrier.MODE_PROPOSAL, In.START, effect, facts.maybe(may_start), "the train is in SB, PT or SR")
    # A kernel also asks by itself (3.8.2).
    book.allow(effect, ALWAYS)
