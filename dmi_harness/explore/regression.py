"""Turns a shrunk history into a scenario that a sound kernel passes."""

from collections.abc import Iterator

from msgspec import structs

from dmi_harness.bench.ports import Bench
from dmi_harness.bench.runner import run_case
from dmi_harness.etcs.inputs import InputName
from dmi_harness.evidence.results import PASSING
from dmi_harness.oracle import judge
from dmi_harness.scenario.capabilities import missing
from dmi_harness.scenario.case import Case, Expectation
from dmi_harness.scenario.conditions import Condition
from dmi_harness.scenario.faults import Fault
from dmi_harness.scenario.steps import Step
from dmi_harness.settings import Settings

from .walk import Alarm, History

# A scenario must inject something. These never reach the kernel, and the driver ignores them.
_IDLE_FAULTS = (
    Fault(insert="display.level_crossing", times=1),
    Fault(insert="display.reversing_allowed", times=1),
    Fault(corrupt="display.speed_kmh", by=1, times=1),
)
# Where the faulted input cannot serve as the control, from these steps or on this bench.
_SPARE_CONTROLS = (InputName.RUNNING_NUMBER, InputName.SHUNTING, InputName.ACK_TRIP)


def needs_fault(history: History) -> bool:
    return any(step.inject for step in history.steps)


def as_case(name: str, alarm: Alarm, history: History, settings: Settings, sound: Bench) -> tuple[Case, bool]:
    """With whether the `sound` bench passes it.

    The monitors say what is right, from the SRS. The sound kernel only tells which proofs the steps can yield.
    """
    steps = history.steps
    if not needs_fault(history):
        idle = next((fault for fault in _IDLE_FAULTS if settings.has(fault.target)), _IDLE_FAULTS[-1])
        steps = (Step(inject=idle), *steps)
    title = f"Found by exploring: {alarm.expected}"
    plain = Case(name, title, history.given, steps, (Expectation(effect=Condition(after_s=0)),))
    cases = [plain, *(structs.replace(plain, control=control) for control in _SPARE_CONTROLS)]
    runnable = [case for case in cases if not missing(case, settings)]
    for case in runnable:
        records = run_case(case, sound)

        def passes(claim: Expectation, case: Case = case, records: list = records) -> bool:  # type: ignore[type-arg]
            claiming = structs.replace(case, expect=(claim,))
            return not missing(claiming, settings) and judge(claiming, sound.settings, records).verdict in PASSING

        if passes(case.expect[0]):
            return structs.replace(case, expect=tuple(filter(passes, _proofs(alarm, case))) or case.expect), True
    return next(iter(runnable), plain), False


def _proofs(alarm: Alarm, case: Case) -> Iterator[Expectation]:
    for name in dict.fromkeys(fault.input for fault in case.faults if fault.input and not (fault.delete or fault.link)):
        yield Expectation(refused=name)
    if alarm.barrier:
        yield Expectation(barrier=alarm.barrier)
