"""The defences that the two ends of the DMI link claim against the threats of EN 50159. No others are demanded."""

from math import inf

from msgspec import structs

from dmi_harness.etcs.defences import Defence
from dmi_harness.etcs.display import BLANK, Display, Notice, changed_fields
from dmi_harness.etcs.inputs import ACKS, Input
from dmi_harness.fmea.barriers import DEFENCE_BARRIERS, Barrier
from dmi_harness.oracle.book import Book, Hold
from dmi_harness.oracle.spans import Spans
from dmi_harness.oracle.timeline import Timeline
from dmi_harness.trace.records import Check, LinkFrame, Screen

_REASON = "a lost DMI"


def watch_kernel_life_sign(book: Book) -> None:
    facts, claims, barrier = book.facts, book.facts.settings.defences, Barrier.LINK_LIFE_SIGN
    if Defence.LIFE_SIGN not in claims.kernel:
        return
    reported = facts.outputs.where(lambda outputs: outputs.dmi_lost)
    for start, end in facts.uplink.outages(surely=False):
        if end - start > claims.life_sign_s - facts.answer:
            book.brake_reasons[_REASON] |= Spans.between(start + claims.life_sign_s - facts.answer, end + facts.answer)
    for start, end in facts.uplink.outages(surely=True):
        due = start + claims.life_sign_s
        if min(end, facts.end) < due + facts.answer:
            continue
        signs = {"reports the DMI lost": reported} if claims.reports else {}
        if claims.reaction != "none" and _can_brake(book, due):
            signs["brakes"] = facts.braked(claims.reaction)
            until = min(end, facts.desk_closed.first(due), facts.mode_lasts_until(due + facts.answer))
            came_at = min(signs["brakes"].first(due - facts.lag), due + facts.answer)
            book.holds.append(Hold(barrier, claims.reaction, _REASON, max(due, came_at), until, "the DMI is back"))
        for name, spans in signs.items():
            came_at, expected = (
                spans.first(start),
                f"the kernel {name} {claims.life_sign_s:g} s after its last sound frame",
            )
            if spans.overlaps(due - facts.lag, due + facts.answer):
                observed = f"the kernel {name} {came_at - start:.2f} s after the DMI's last sound frame"
                book.held(barrier, max(came_at, start), observed, noticed_after_s=round(came_at - start, 2))
            else:
                book.breach(barrier, due, expected, f"it did not; that was due {facts.situation(due)}")


def _can_brake(book: Book, t: float) -> bool:
    facts = book.facts
    leading = facts.desk_open - facts.mode.where(lambda mode: mode in ("NL", "SL", "PS", "IS"))
    return leading.covers(t - facts.lag, t + facts.answer)


def watch_kernel_frames(book: Book) -> None:
    """Runs after every gate has been entered, since those say what an input could have done."""
    facts = book.facts
    for frame, against in facts.uplink.refused:
        if isinstance(frame.message, Input) and frame.t + facts.answer <= facts.end:
            _judge_input(book, frame, frame.message, [DEFENCE_BARRIERS[defence] for defence in against])
    if not facts.settings.defences.reports:
        return
    counts = Spans((c.earliest, c.t) for c in facts.outputs.changes() if c.new.dmi_errors > c.old.dmi_errors)
    noticeable = [(frame.t, against[0], f"a {frame.threat}") for frame, against in facts.uplink.refused]
    if Defence.SEQUENCE_NUMBER in facts.uplink.claimed:
        lost = [frame.t for frame in facts.uplink.frames if frame.threat == "deletion"]
        gaps = [end for start, end in facts.uplink.outages(surely=False) if any(start <= t <= end for t in lost)]
        noticeable += [(t, Defence.SEQUENCE_NUMBER, "a deletion") for t in gaps]
    for t, defence, what in noticeable:
        if counts.overlaps(t, t + facts.answer):
            if what == "a deletion":
                book.held(DEFENCE_BARRIERS[defence], t, "the kernel counted the gap in the sequence")
        elif t + facts.answer <= facts.end:
            book.breach(
                DEFENCE_BARRIERS[defence], t, f"the kernel counts {what}", f"its count stood {facts.situation(t)}"
            )


def _judge_input(book: Book, frame: LinkFrame, given: Input, barriers: list[Barrier]) -> None:
    facts, t = book.facts, frame.t
    gates = [gate for gate in book.gates if gate.input is given.name]
    since, until = t - facts.answer, t + facts.answer
    true = [delivery for delivery in facts.deliveries(given.name) if since - facts.answer <= delivery.t <= until]
    what = f"{given} by {frame.threat}"
    for effect in dict.fromkeys(gate.effect for gate in gates):
        # Each true input accounts for one change.
        changes = [change for change in book.effects[effect][0] if (true[0].t if true else t) <= change.t <= until]
        extra = [change for change in changes[len(true) :] if change.t >= t]
        if extra and not book.unprompted[effect].overlaps(since, extra[0].t):
            for barrier in barriers:
                book.breach(barrier, t, f"{what} is refused", f"it gave {effect} {facts.situation(extra[0].t)}")
            return
    waited_for = given.name not in ACKS or given.name in facts.display("requests").at(t)
    if waited_for and any(t in gate.may for gate in gates) and all(delivery.t <= t for delivery in true):
        for barrier in barriers:
            book.held(barrier, t, f"{what} was refused where a true one is obeyed, {t - frame.made_at:.1f} s old")


def _screen(book: Book) -> Timeline[Display]:
    shown = Timeline(BLANK)
    for record in book.facts.of(Screen):
        shown.add(record.t, structs.replace(shown.values[-1], **record.changes))
    return shown


def watch_screen(book: Book) -> None:
    facts = book.facts
    if not facts.downlink.frames:
        return
    shown = _screen(book)
    dark = shown.where(lambda display: display.mode is None)
    if Defence.LIFE_SIGN in facts.downlink.claimed:
        _watch_going_dark(book, dark)
    last_at = {frame.t: frame for frame, _ in facts.downlink.arrivals}
    admitted = {frame.t: frame for frame, against in facts.downlink.arrivals if not against}
    for frame, _ in facts.downlink.refused if facts.settings.has("screen") else ():
        # One that another frame followed at once would leave no mark even on a DMI that checks nothing.
        if not isinstance(frame.message, Display) or frame is not last_at[frame.t]:
            continue
        t, after = frame.t, shown.at(frame.t)
        ahead = admitted.get(t)
        if ahead and (ahead.threat or not isinstance(ahead.message, Display)):
            continue
        rightful = ahead.message if ahead and isinstance(ahead.message, Display) else shown.before(t)
        telling = changed_fields(rightful, frame.message)
        if after.mode is None:
            # A dark screen is blank where the frame may be too, and shows nothing of it.
            telling = {name: value for name, value in telling.items() if getattr(after, name) != value}
        if taken := [name for name, value in telling.items() if getattr(after, name) == value]:
            expected = f"the DMI refuses a frame struck by {frame.threat}"
            book.breach(Barrier.DMI_FRAME_CHECK, t, expected, f"it showed that frame's {taken[0]} {facts.situation(t)}")
        elif telling:
            book.held(Barrier.DMI_FRAME_CHECK, t, f"the DMI showed nothing of a frame struck by {frame.threat}")


def _watch_going_dark(book: Book, dark: Spans) -> None:
    facts, barrier, limit_s = book.facts, Barrier.DMI_LIFE_SIGN, book.facts.settings.defences.life_sign_s
    for start, end in facts.downlink.outages(surely=True):
        due = start + limit_s
        if not facts.settings.has("screen"):
            # An operator says what a real screen shows, though not since when.
            for check in facts.of(Check):
                if due <= check.t <= end and check.answer and Notice.DMI_LINK_LOST in check.question:
                    book.held(barrier, check.t, "the operator saw the DMI give the link up")
        elif (dark_at := dark.first(start)) <= min(due + facts.answer, end) and dark_at < inf:
            observed = f"the DMI went dark {dark_at - start:.2f} s after the last sound frame"
            book.held(barrier, dark_at, observed, noticed_after_s=round(dark_at - start, 2))
        elif min(end, facts.end) >= due + facts.answer:
            expected = f"the DMI goes dark {limit_s:g} s after the last sound frame"
            book.breach(barrier, due, expected, f"it kept its picture {facts.situation(due)}")
