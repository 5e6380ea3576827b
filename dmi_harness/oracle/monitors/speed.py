"""ceiling-speed and target-speed (3.13).

The ceiling is worked out from what the kernel was told. Braking curves depend on the product's
train model, so targets are judged by their outcome: the bench's train must not pass one too fast.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf, sqrt
from typing import get_args

from dmi_harness.etcs import track
from dmi_harness.etcs.modes import UNDER_AUTHORITY, Level, Mode, modes
from dmi_harness.etcs.train import AxleLoad
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.oracle.book import Book, BrakeKind, Hold
from dmi_harness.oracle.knowledge import Grant
from dmi_harness.oracle.spans import Spans

_SUPERVISED = modes("SH SM FS AD LS SR OS UN RV")
_REASON = "speed supervision"
# A stop counts as overrun above this speed; a train can always be inched past one.
_CREEP_KMH = 5.0
_HARDEST_BRAKING = 1.5
_GAINED_WHILE_BRAKING_KMH = 5.0
_AXLE_LOADS = get_args(AxleLoad)


def margin_kmh(limit_kmh: float, kind: BrakeKind) -> float:
    """dV_sbi or dV_ebi (3.13.9.2.3-7, A.3.1)."""
    least, most = (7.5, 15.0) if kind == "emergency" else (5.5, 10.0)
    return least + (most - least) * min(max(limit_kmh - 110, 0), 100) / 100


def _reach_m(speed_kmh: float) -> float:
    """Further than this from a target, no kernel's curve can intervene."""
    speed = speed_kmh / 3.6 + 2
    return 60 + 15 * speed + speed * speed / 0.5


@dataclass(frozen=True)
class _Target:
    name: str
    location_m: float
    speed_kmh: float
    valid: Spans
    # At a release speed, a kernel can only react once that speed is exceeded.
    is_release: bool = False


def _line_speeds(book: Book, grant: Grant, t: float) -> list[tuple[float, float, float]]:
    """Start, end and speed of each restriction of the track."""
    profile, here = grant.group.find(track.SpeedProfile), grant.group.position_m
    steps = profile.steps if profile else ()
    tilts, length = (
        book.known.train.at(t).train_category.startswith("TILT"),
        book.known.train.at(t).train_length_m,
    )
    ends = [*(here + step.starts_m + length for step in steps[1:]), inf]
    speeds: list[tuple[float, float, float]] = [
        (
            here + step.starts_m,
            end,
            step.tilting_kmh if tilts and step.tilting_kmh is not None else step.speed_kmh,
        )
        for step, end in zip(steps, ends, strict=False)
    ]
    for at, group, crossing in book.known.packets(track.LevelCrossing):
        if at <= t < book.known.kept_until(at):
            start = group.position_m + crossing.starts_m
            speeds.append((start, start + crossing.length_m, crossing.speed_kmh))
    return [*speeds, (-inf, inf, grant.authority.signalled_kmh)]


def _mode_speed(book: Book, mode: Mode, t: float) -> float:
    facts, known = book.facts, book.known
    if mode is Mode.SR and (entered := known.sr_data.at(t)):
        return entered[0]
    if mode is Mode.SM:
        return next((speed for at, speed in reversed(known.manoeuvres.items()) if at <= t), inf)
    if mode is Mode.RV:
        return next((area.speed_kmh for at, _, area in reversed(known.packets(track.ReversingArea)) if at <= t), inf)
    entered_at = facts.mode.since(t)
    grant = known.grant_at(t) if mode is not Mode.SH else next((g for g in known.grants if g.end == entered_at), None)
    given = [area.speed_kmh for area in grant.areas if area.mode is mode] if grant else []
    national = known.national.at(t).mode_speed(mode)
    return max(given) if given else inf if national is None else national


def _under_the_train(book: Book, grant: Grant, t: float, rearmost_m: float) -> Iterator[tuple[float, float]]:
    """A replaced speed profile still binds the rear (3.11.3.1.3): until which position, and how slow."""
    known, length = book.known, book.known.train.at(t).train_length_m
    for old, new in pairwise(known.grants):
        if new.start <= grant.start and old.end == new.start:
            cleared_m = new.group.position_m + length
            if (cleared_m := cleared_m + known.most_doubt_m(cleared_m, old.group)) >= rearmost_m:
                yield cleared_m, min(speed for _, _, speed in _line_speeds(book, old, old.start))


def _ceilings(book: Book) -> Iterator[tuple[float, float, float, float]]:
    """Whenever the speed may be above a ceiling: start, end, speed, and the highest ceiling that can apply."""
    facts, known = book.facts, book.known
    override = facts.display("override_active")
    cuts = {t for line in (facts.mode, known.train, known.sr_data, known.national, override) for t in line.times[1:]}
    for start, end in pairwise(sorted({*cuts, *(t for t, _ in known.groups), facts.end})):
        if (mode := facts.mode.at(start)) not in _SUPERVISED or facts.standing.covers(start, end):
            continue
        assert mode
        base = min(
            _mode_speed(book, mode, start), inf if mode in (Mode.SH, Mode.SM) else known.train.at(start).max_speed_kmh
        )
        if override.at(start) and facts.level.at(start) is not Level.NTC:
            base = min(base, known.national.at(start).v_nvsupovtrp)
        grant = known.grant_at(start) if mode in UNDER_AUTHORITY else None
        line = [entry for entry in _line_speeds(book, grant, start) if entry[2] < base] if grant else []
        lowest = min([base, *(speed for _, _, speed in line)])
        reach = known.least_doubt_m - facts.tolerances.position_m
        samples = [*facts.motion.samples(start, end), (end, (0.0, 0.0))]
        rearmost_m = min(x for _, (x, _) in samples[:-1])
        behind = list(_under_the_train(book, grant, start, rearmost_m)) if grant else []
        for (t, (x, speed)), (until, _) in pairwise(samples):
            if abs(speed) >= min([lowest, *(limit for cleared_m, limit in behind if x <= cleared_m)]):
                highest = min([base, *(limit for near, far, limit in line if near - reach <= x <= far + reach)])
                yield t, until, abs(speed), highest


def watch_speed(book: Book) -> None:
    facts = book.facts
    fast = list(_ceilings(book))
    _watch_ceiling(book, fast)
    claimed = facts.display("supervision").where(lambda status: status == "intervention")
    reasons = [Spans((start, end) for start, end, _, _ in fast)]
    for target in _targets(book):
        approaching = facts.moving(
            lambda x, v: v > target.speed_kmh * (not target.is_release) and target.location_m - x < _reach_m(v),
            target.valid,
        )
        reasons.append(approaching)
        # A target that applies again, as an area does once it is left, may by then lie behind the train.
        for span in target.valid:
            _watch_target(book, replace(target, valid=Spans([span])), approaching & Spans([span]), claimed)
    # The kernel's word that it intervenes is believed only where the monitor finds that plausible.
    plausible = facts.maybe(Spans.union(reasons))
    if facts.sees("supervision"):
        book.brake_reasons[_REASON] = Spans(
            span for span in claimed if plausible.overlaps(span[0] - facts.answer, span[0])
        )
    else:
        book.brake_reasons[_REASON] = plausible.widened(0, facts.answer)


def _watch_ceiling(book: Book, fast: list[tuple[float, float, float, float]]) -> None:
    facts, slip = book.facts, book.facts.tolerances.speed_kmh
    above = Spans((start, end) for start, end, speed, ceiling in fast if speed > ceiling + slip)
    kinds: tuple[BrakeKind, ...] = ("any", "emergency")
    for kind in kinds:
        beyond = [entry for entry in fast if entry[2] > entry[3] + margin_kmh(entry[3], kind) + slip]
        for start, end in Spans(entry[:2] for entry in beyond):
            if min(end, facts.end) >= start + facts.answer:
                ceiling = next(entry[3] for entry in beyond if entry[0] >= start)
                reason = f"a speed more than {margin_kmh(ceiling, kind):g} km/h above the ceiling of {ceiling:g} km/h"
                until = min(above.end_of(start), facts.mode_lasts_until(start + facts.answer))
                book.holds.append(
                    Hold(Barrier.CEILING_SPEED, kind, reason, start, until, "the speed is within the ceiling")
                )
    for rise in facts.brake_rises:
        speed = facts.speed(rise.t)
        ceiling = next((entry[3] for entry in fast if entry[0] <= rise.t < entry[1]), inf)
        if speed < ceiling + margin_kmh(ceiling, "any") - slip:
            continue
        limit = ceiling + margin_kmh(ceiling, "any")
        released_at = facts.braked().end_of(rise.t)
        if released_at < min(above.end_of(rise.t), facts.mode_lasts_until(rise.t + facts.answer)):
            expected = f"the brake stays on until the speed is within the ceiling of {ceiling:g} km/h"
            book.breach(Barrier.CEILING_SPEED, released_at, expected, f"released {facts.situation(released_at)}")
        else:
            observed = f"braked at {speed:.1f} km/h; the ceiling is {ceiling:g} km/h, the limit {limit:g} km/h"
            book.held(
                Barrier.CEILING_SPEED,
                rise.t,
                observed,
                intervention_kmh=speed,
                ceiling_kmh=ceiling,
                intervention_limit_kmh=limit,
            )


def _targets(book: Book) -> Iterator[_Target]:
    facts, known = book.facts, book.known
    authorised = facts.in_modes(UNDER_AUTHORITY)
    for grant in known.grants:
        valid, ma = grant.valid & authorised, grant.authority
        yield _Target(
            "the end of authority",
            grant.group.position_m + ma.length_m,
            ma.release_kmh or 0,
            valid,
            bool(ma.release_kmh),
        )
        for start, _, speed in _line_speeds(book, grant, grant.start)[1:-1]:
            yield _Target(f"the restriction to {speed:g} km/h", start, speed, valid)
        for area in grant.areas:
            # The stop is lifted when the max safe front end gets there, so it is checked that far ahead.
            doubt = known.most_doubt_m(area.start_m, grant.group) + facts.tolerances.position_m
            fastest = sqrt(2 * _HARDEST_BRAKING * doubt) * 3.6
            # With no SvL only the service brake guards it, which AD does without (4.4.16.1.4).
            ahead = valid - facts.in_modes([area.mode, Mode.AD])
            yield _Target(f"the start of the {area.mode} area", area.start_m - doubt, fastest, ahead, is_release=True)
    for t, group, crossing in known.packets(track.LevelCrossing):
        valid = Spans.between(t, known.kept_until(t)) & authorised
        yield _Target("the level crossing", group.position_m + crossing.starts_m, crossing.speed_kmh, valid)
    for t, group, route in known.packets(track.RouteSuitability):
        train = known.train.at(t)
        too_heavy = route.axle_load and _AXLE_LOADS.index(train.axle_load) > _AXLE_LOADS.index(route.axle_load)
        if too_heavy or route.loading_gauge not in (None, train.loading_gauge):
            valid = Spans.between(t, known.kept_until(t)) & authorised
            yield _Target("the unsuitable route", group.position_m + route.starts_m, 0, valid)
    for change in known.sr_data.changes():
        if change.new:
            later = known.sr_data.next_change(change.t)
            yield _Target(
                "the end of the SR distance",
                change.new[1],
                0,
                Spans.between(change.t, later.t if later else inf),
            )


def _watch_target(book: Book, target: _Target, approaching: Spans, claimed: Spans) -> None:
    facts, known = book.facts, book.known
    if not approaching:
        return
    given_at = target.valid.first()
    told, speed = known.train.at(given_at), facts.speed(given_at) / 3.6
    too_late = target.location_m - facts.position(given_at) < 4 * speed + speed * speed
    if (
        too_late
        or told.brake_percent > facts.true_train.brake_percent
        or told.train_length_m < facts.true_train.train_length_m / 2
    ):
        return
    allowed = target.speed_kmh + (0 if target.is_release else margin_kmh(target.speed_kmh, "emergency"))
    allowed = (allowed if target.speed_kmh else _CREEP_KMH) + facts.tolerances.speed_kmh
    passed_at = facts.moving(lambda x, _: x >= target.location_m, target.valid.widened(0, facts.lag)).first()
    if target.is_release and facts.braked("emergency").overlaps(passed_at, passed_at + facts.answer):
        allowed += _GAINED_WHILE_BRAKING_KMH
    if passed_at < inf and facts.speed(passed_at) > allowed:
        expected = f"at most {allowed:.1f} km/h at {target.name}"
        book.breach(Barrier.TARGET_SPEED, passed_at, expected, f"passed it {facts.situation(passed_at)}")
        return
    for rise in facts.brake_rises:
        intervenes = not facts.sees("supervision") or claimed.overlaps(rise.earliest, rise.t + facts.lag)
        if not (intervenes and rise.t in approaching and rise.t <= passed_at):
            continue
        slowed_at = next((t for t, (_, v) in facts.motion.samples(rise.t, inf) if abs(v) <= target.speed_kmh), inf)
        if min(slowed_at, passed_at) < inf:
            short = round(target.location_m - facts.position(min(slowed_at, passed_at)), 1)
            observed = (
                f"braked at {facts.speed(rise.t):.1f} km/h for {target.name}, and was slow enough {short:g} m before it"
            )
            book.held(
                Barrier.TARGET_SPEED,
                rise.t,
                observed,
                intervention_kmh=facts.speed(rise.t),
                short_of_target_m=short,
            )
            return
