"""A measured figure, with its target."""

from collections.abc import Sequence
from math import ceil

from msgspec import Struct


class Figure(Struct, frozen=True):
    name: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None
    # What it was worked out from.
    detail: str = ""

    @property
    def is_met(self) -> bool:
        too_high = self.at_most is not None and not self.value <= self.at_most
        return not too_high and (self.at_least is None or self.value >= self.at_least)


def percentile(values: Sequence[float], percent: float) -> float:
    """By nearest rank, so it is one of the values."""
    return sorted(values)[ceil(len(values) * percent / 100) - 1]
