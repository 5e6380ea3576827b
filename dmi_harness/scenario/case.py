"""A case: one scenario with every list and variable resolved."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta, Struct, structs

from dmi_harness.etcs.inputs import InputName
from dmi_harness.fmea.barriers import Barrier
from dmi_harness.fmea.catalogue import Failure

from .conditions import Condition
from .faults import Fault
from .steps import Drive, Given, Step
from .threats import DMI_LINKS

FORMAT = 1
# The control of a threat on balises or radio: this text, sent the same way, must be shown.
CONTROL_TEXT = "Link control"

_ID_RULE = "Use letters, digits, '-', '_' and '.', starting with a letter or a digit."


class BrakeTiming(Struct, frozen=True):
    """The service brake comes `after_s` after `since` became true, within the bench's allowance."""

    after_s: Annotated[float, Meta(gt=0, le=600)]
    since: Condition


class Expectation(Struct, frozen=True):
    """One claim about the time from the first fault to the end of the steps."""

    # The kernel must do this, or the verdict is `breached`.
    service_brake: BrakeTiming | None = None
    always: Condition | None = None
    never: Condition | None = None
    eventually: Condition | None = None
    # The trace must prove this, or the verdict is `inconclusive`.
    refused: InputName | None = None
    barrier: Barrier | None = None
    effect: Condition | None = None
    # As before, and then the verdict is `residual`.
    accepted: InputName | None = None
    residual: Condition | None = None

    def __post_init__(self) -> None:
        if sum(value is not None for value in structs.astuple(self)) != 1:
            raise ValueError("an expectation needs exactly one claim", "Start each claim with its own '- '.")

    @property
    def condition(self) -> Condition | None:
        since = self.service_brake.since if self.service_brake else None
        return since or self.always or self.never or self.eventually or self.effect or self.residual


class Case(Struct, frozen=True):
    """A scenario. `control` names the input that must be obeyed where it is allowed, if not the faulted one."""

    id: Annotated[str, Meta(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*\Z", max_length=120, description=_ID_RULE)]
    title: str
    given: Given
    steps: Annotated[tuple[Step, ...], Meta(min_length=1)]
    expect: Annotated[tuple[Expectation, ...], Meta(min_length=1)]
    rows: tuple[str, ...] = ()
    control: InputName | None = None
    # Capabilities beyond those that follow from the steps.
    needs: tuple[str, ...] = ()
    format: int = FORMAT

    def __post_init__(self) -> None:
        if not self.faults:
            raise ValueError("the scenario injects no fault, so it could prove nothing", "Add an 'inject' step.")

    @property
    def faults(self) -> list[Fault]:
        return [step.inject for step in self.steps if step.inject]

    @property
    def failure(self) -> Failure:
        return self.faults[0].failure

    @property
    def subject(self) -> InputName | None:
        """The input that the case is about. A fault on most outputs has none, nor has one from the track."""
        first = self.faults[0]
        return self.control or first.input or (InputName.RUNNING_NUMBER if first.link in DMI_LINKS else None)

    @property
    def threatens_dmi_link(self) -> bool:
        return any(fault.link in DMI_LINKS for fault in self.faults)

    @property
    def is_own_control(self) -> bool:
        """A false input that takes effect has shown that the kernel obeys it."""
        first = self.faults[0]
        is_false_input = not (first.field or first.delete or first.link or self.control)
        return is_false_input and any(claim.accepted or claim.residual for claim in self.expect)

    def conditions(self) -> Iterator[Condition]:
        for step in self.steps:
            until = step.drive.until if isinstance(step.drive, Drive) else None
            if condition := step.wait or until or (step.inject and step.inject.when):
                yield condition
        yield from (claim.condition for claim in self.expect if claim.condition)
