"""Checks a scenario against its fault-free twin: what it blames on the fault must not happen without it."""

from collections.abc import Sequence

from dmi_harness.oracle.claims import moments
from dmi_harness.scenario.case import Case
from dmi_harness.scenario.conditions import Condition
from dmi_harness.trace import records as r


def effects_without_fault(case: Case, twin: Sequence[r.Record]) -> list[Condition]:
    """The effects that came about all the same, in a trace run with injection switched off."""
    phases = {record.name: record.t for record in twin if isinstance(record, r.Phase)}
    withheld = (record.t for record in twin if isinstance(record, r.FaultEvent) and record.event == "withheld")
    start = next(withheld, phases.get("steps", twin[-1].t))
    seen = list(moments(twin, start, phases.get("control", twin[-1].t)))
    effects = [condition for claim in case.expect if (condition := claim.effect or claim.residual)]
    return [effect for effect in effects if any(effect.holds(moment, t - start) for t, moment in seen)]
