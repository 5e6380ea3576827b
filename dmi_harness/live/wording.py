"""Verdicts and their reasons in plain words. Only the wording is changed here, never what is said."""

from typing import Any

from dmi_harness.bench.wording import in_words
from dmi_harness.files.compact import compact
from dmi_harness.oracle import Finding, Verdict
from dmi_harness.scenario.case import Case
from dmi_harness.scenario.conditions import Condition, describe

_MEANINGS = {
    Verdict.HELD: "The barrier held",
    Verdict.RESIDUAL: "The fault took effect, and no kernel barrier stopped it",
    Verdict.SKIPPED: "Not run",
    Verdict.BREACHED: "A barrier failed",
    Verdict.CRASHED: "The device died after the fault",
    Verdict.INCONCLUSIVE: "Nothing is proved",
    Verdict.ERROR: "The bench failed, which says nothing of the device",
}
_CLAUSES = {
    "mode": "the mode was {}",
    "level": "the level was {}",
    "request": "the kernel asked for {}",
    "brake": "the brake commanded was {}",
    "speed_above_kmh": "the train ran above {} km/h",
    "speed_below_kmh": "the train ran below {} km/h",
    "past_m": "the train was past {} m",
    "behind_m": "the train was short of {} m",
    "after_s": "{} s had passed since the fault",
    "input": "the DMI sent {}",
    "kernel_shows": "the kernel sent {}",
    "kernel_hides": "the kernel did not send {}",
    "shows": "the DMI showed {}",
    "hides": "the DMI did not show {}",
}


def explanation(verdict: Verdict, reason: str, case: Case | None) -> str:
    return f"{_MEANINGS[verdict]}: {plain_reason(reason, case).rstrip('.')}."


def plain_reason(reason: str, case: Case | None) -> str:
    """The oracle quotes a scenario's conditions as they are written."""
    for condition in case.conditions() if case else ():
        reason = reason.replace(f"{condition} came about at", f"{_as_it_was(condition)} at")
    return reason


def _as_it_was(condition: Condition) -> str:
    return " and ".join(_clause(key, value) for key, value in compact(condition).items())


def _clause(key: str, value: Any) -> str:
    if key == "standstill":
        return "the train stood" if value else "the train moved"
    if key == "differs":
        return f"the DMI showed a false {in_words(value)}"
    if isinstance(value, dict):
        return _CLAUSES[key].format(", ".join(f"{in_words(name)} '{describe(item)}'" for name, item in value.items()))
    return _CLAUSES.get(key, f"{key} was {{}}").format(describe(value))


def is_alarm(finding: Finding) -> bool:
    return finding.outcome in ("breach", "undecided")


def finding_text(finding: Finding) -> str:
    text = f"expected {finding.expected}; observed {finding.observed}" if is_alarm(finding) else finding.observed
    return f"{finding.barrier or 'scenario'}: {text}"
