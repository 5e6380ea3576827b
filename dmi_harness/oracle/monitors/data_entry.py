"""data-entry: each datum changes only by its own input, where that is allowed (4.7.2, 3.18)."""

from math import inf

from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.modes import Level, Mode, modes
from dmi_harness.etcs.train import TrainData
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book
from dmi_harness.oracle.findings import Finding
from dmi_harness.oracle.knowledge import RUNNING
from dmi_harness.oracle.spans import Spans
from dmi_harness.oracle.timeline import instants

_BARRIER = Barrier.DATA_ENTRY
_WITH_DESK = frozenset(Mode) - modes("NP PS SL SF IS")


def _field(book: Book, name: In, field: str, may: Spans, rule: str, resets: Spans) -> None:
    """`resets` are the times at which the kernel may put the field back by itself."""
    facts, effect = book.facts, f"a new {field}"
    # The first displays bring the values that the kernel starts with, unless an entry has already come.
    since = min([facts.first_display_at + facts.answer, *(given.t for given in facts.deliveries(name))])
    changes = [change for change in facts.display(field).changes() if change.new is not None and change.t >= since]
    book.watch(effect, changes, _BARRIER)
    book.gate(_BARRIER, name, effect, may, rule, field if name is not In.TOGGLE_LIMITS else None)
    book.allow(effect, (resets | facts.desk_closed).widened(facts.lag, 0))


def watch_data_entry(book: Book) -> None:
    facts, known = book.facts, book.known
    national = facts.settings.national_values
    new_mode = instants(facts.mode.changes())
    at_start = facts.in_modes([Mode.SB]) & facts.may_stand
    anywhere = facts.maybe(facts.in_modes(_WITH_DESK) & facts.desk_open)

    with_id = facts.in_modes(RUNNING | modes("SH SM NL"))
    may = facts.maybe(at_start | (with_id if national.m_nvderun else with_id & facts.may_stand))
    _field(book, In.DRIVER_ID, "driver_id", may, "the mode and M_NVDERUN allow it", Spans())
    may = facts.maybe(at_start | facts.in_modes(RUNNING | modes("SM NL")))
    _field(book, In.RUNNING_NUMBER, "running_number", may, "the mode allows it", Spans())
    _field(book, In.LANGUAGE, "language", anywhere, "the desk is open", Spans())
    _field(book, In.ATO_SELECTOR, "ato_on", anywhere, "the desk is open", Spans())
    permitted = known.national.where(lambda values: values.q_nvdriver_adhes)
    may = facts.maybe(permitted & (at_start | facts.in_modes(RUNNING | {Mode.SM})))
    _field(book, In.ADHESION, "slippery_rail", may, "Q_NVDRIVER_ADHES and the mode allow it", new_mode)
    may = facts.maybe(facts.in_modes(modes("SH SR OS")))
    _field(book, In.TOGGLE_LIMITS, "limits_shown", may, "the mode hides the limits", new_mode)
    reverts = new_mode | facts.delivered(In.OVERRIDE, known.may_override) | instants(known.national.changes())
    for field in ("sr_speed_kmh", "sr_distance_m"):
        _field(book, In.SR_DATA, field, known.may_enter_sr_data, "the train stands in SR", reverts)
    _watch_train_data(book)
    _watch_radio_data(book)


def _watch_radio_data(book: Book) -> None:
    facts = book.facts
    standing = facts.may_stand & facts.desk_open
    may = facts.maybe(standing & facts.in_modes(RUNNING | modes("SB SM NL PT")))
    for name in (In.RADIO_NETWORK, In.RADIO_TYPE):
        _field(book, name, name.value, may, "the train stands, in a mode that offers it", Spans())
    may &= facts.maybe(facts.in_level(Level.L2))
    for field in ("rbc_id", "rbc_phone"):
        _field(book, In.RBC_CONTACT, field, may, "the train stands in level 2", Spans())

    # With one of two radios out, the RBC may be called only once the driver has chosen to go on (5.4.3.2 S3).
    needs_both = facts.display("radio_type").where(lambda kind: kind == "FRMCS+GSM-R")
    has_one = needs_both & facts.cab.where(lambda cab: cab.gsmr_registered != cab.frmcs_registered)
    effect, enabled = "the offer to call with one radio", facts.display("enabled")
    offers = enabled.becomes(lambda names: In.RBC_CONTACT in names)
    book.watch(effect, [change for change in offers if change.t in facts.surely(has_one)], _BARRIER)
    may &= facts.maybe(has_one)
    book.gate(_BARRIER, In.ONE_RADIO, effect, may, "one of two radio systems has failed to register")
    elected = book.known.has_entered(In.ONE_RADIO) & Spans.between(facts.delivered(In.ONE_RADIO, may).first())
    book.allow(effect, elected)
    unasked = has_one & enabled.where(lambda names: In.RBC_CONTACT in names) - elected
    book.forbid(
        _BARRIER, unasked if facts.sees("enabled") else Spans(), "no call with one radio unless chosen", "offered"
    )


def _watch_train_data(book: Book) -> None:
    facts, known = book.facts, book.known
    effect, fields = "new train data", TrainData.__struct_fields__
    changes = {c.t: c for field in fields for c in facts.display(field).changes() if c.new is not None}
    book.watch(effect, sorted(changes.values(), key=lambda change: change.t), _BARRIER)
    open_entries = Spans((made, closed) for made, closed, _ in known.entries)
    rule = "the train stands, and train data has been entered where that is allowed"
    book.gate(_BARRIER, In.VALIDATE_TRAIN_DATA, effect, open_entries, rule)
    book.allow(effect, Spans((t, t) for t, _ in facts.data_changes) | facts.desk_closed.widened(facts.lag, 0))
    if not (seen := [field for field in fields if facts.sees(field)]):
        return

    # An entry takes effect only with its validation, so it is judged by what the data view shows later.
    entries = facts.deliveries(In.TRAIN_DATA)
    for given, next_at in zip(entries, [*(later.t for later in entries[1:]), inf], strict=False):
        stored_at = next((t for t in sorted(changes) if given.t <= t <= next_at), None)
        allowed = given.t in known.may_enter_train_data
        validated_at = facts.delivered(In.VALIDATE_TRAIN_DATA, Spans.between(given.t, next_at)).first()
        waited_until = min(validated_at, next_at, facts.end, inf if stored_at is None else stored_at)
        if allowed and waited_until > given.t + facts.answer:
            book.held(_BARRIER, given.t + facts.answer, "train data was not stored without its validation")
        # The data view also comes back with the desk, and then shows what was stored before.
        if stored_at is None or (allowed and not validated_at <= stored_at <= validated_at + facts.answer):
            if not allowed and validated_at + facts.answer <= facts.end:
                observed = f"train data was not taken {facts.situation(given.t)}"
                book.findings.append(Finding("refused", _BARRIER, given.t, "", observed, In.TRAIN_DATA))
            continue
        # A display that comes in several frames is not whole at once.
        shown = {f: [value for _, value in facts.display(f).samples(stored_at, stored_at + facts.lag)] for f in seen}
        wrong = {field: values[-1] for field, values in shown.items() if given.input.data.get(field) not in values}
        if allowed and not wrong:
            book.findings.append(Finding("obeyed", _BARRIER, given.t, "", f"{given.input} was stored", In.TRAIN_DATA))
        elif allowed and not any(given.t <= t <= stored_at + facts.lag for t, _ in facts.data_changes):
            book.breach(_BARRIER, stored_at, f"the data view shows {given.input}", f"it shows {wrong}")
