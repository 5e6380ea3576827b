"""Braking curves from the conversion model (3.13.6, 3.13.9, A.3.7 to A.3.9). Units are m, s and m/s."""

from functools import lru_cache
from math import inf
from typing import NamedTuple

from dmi_harness.etcs.train import TrainData

T_WARNING_S = 2.0
T_DRIVER_S = 4.0

# National defaults (A.3.2).
_KV, _KR, _KT, _A_SLIPPERY = 0.7, 0.9, 1.1, 0.7
# Properties of the engine: how long traction takes to die away, and the under-reading of its speed.
_T_TRACTION_S = 1.0
_UNDER_READING = 0.007
# Above the limit speed: the top of each step in km/h, and a0 to a3 of its polynomial (A.3.7.5-6).
_STEPS = (
    (100, (0.0663, 4.72e-3, 6.10e-5, -6.30e-7)),
    (120, (0.1300, 5.14e-3, -4.54e-6, 2.73e-7)),
    (150, (0.0479, 5.81e-3, -6.76e-6, 5.58e-8)),
    (180, (0.0480, 5.52e-3, -3.85e-6, 3.00e-8)),
    (inf, (0.0559, 5.06e-3, 1.66e-6, 3.23e-9)),
)

# Deceleration by speed: the top speed of each step, and the value below it.
Deceleration = tuple[tuple[float, float], ...]


class Margins(NamedTuple):
    """How far above a speed limit each reaction starts, in km/h."""

    warning: float
    service: float
    emergency: float


@lru_cache(maxsize=256)
def margins(limit_kmh: float) -> Margins:
    """3.13.9.2.3-7, with the values of A.3.1."""

    def between(low: float, high: float, top_kmh: float) -> float:
        return min(high, low + (high - low) * max(0.0, limit_kmh - 110) / (top_kmh - 110))

    return Margins(between(4, 5, 140), between(5.5, 10, 210), between(7.5, 15, 210))


def nominal_deceleration(brake_percent: float) -> Deceleration:
    limit_kmh = 16.85 * brake_percent**0.428
    steps = [(limit_kmh / 3.6, 0.0075 * brake_percent + 0.076)]
    for top_kmh, factors in _STEPS:
        if top_kmh > limit_kmh:
            steps.append((top_kmh / 3.6, sum(a * brake_percent**power for power, a in enumerate(factors))))
    return tuple(steps)


def braking_distance(deceleration: Deceleration, speed: float, down_to: float) -> float:
    distance = 0.0
    for top, value in deceleration:
        if (high := min(speed, top)) > down_to:
            distance += (high * high - down_to * down_to) / (2 * value)
            down_to = high
        if top >= speed:
            break
    return distance


class Curves:
    """Each method gives the distance in rear of the target at which a limit lies, for a speed."""

    def __init__(self, train: TrainData, gradient_permille: int, slippery: bool) -> None:
        # The rotating mass is unknown, so it takes the worse value for the slope (3.13.4.3.2).
        slope = 9.81 * gradient_permille / (1000 + 10 * (15 if gradient_permille > 0 else 2))
        cap = _A_SLIPPERY if slippery else inf
        self._safe = tuple(
            (top, max(0.01, min(_KV * _KR * value, cap) + slope))
            for top, value in nominal_deceleration(train.brake_percent)
        )
        self._expected = tuple(
            (top, max(0.01, value + slope)) for top, value in nominal_deceleration(min(train.brake_percent, 135))
        )
        hundreds = train.train_length_m / 100
        self._t_emergency = _KT * (2.3 + 0.17 * max(hundreds, 4) ** 2)
        self._t_service = 3 + 1.5 * hundreds + 0.1 * hundreds**2
        self._t_indication = [max(0.8 * self.t_service(target), 5) + T_DRIVER_S for target in (0, 1)]
        # Cycle after cycle, the supervision asks for the same few speeds.
        self.service_intervention = lru_cache(maxsize=512)(self._service_intervention)

    def t_service(self, target: float) -> float:
        return self._t_service * (1.2 if target else 1)

    def emergency_intervention(self, speed: float, acceleration: float, target: float) -> float:
        """EBI (3.13.9.3.2), against the max safe front."""
        t_rest = max(self._t_emergency * (1.2 if target else 1) - _T_TRACTION_S, 0)
        read = speed * (1 + _UNDER_READING)
        gain_1, gain_2 = acceleration * _T_TRACTION_S, min(acceleration, 0.4) * t_rest
        coasting = max(read + gain_1, target)
        build_up = max(read + gain_1 / 2, target) * _T_TRACTION_S + (coasting + gain_2 / 2) * t_rest
        foot = target + margins(target * 3.6).emergency / 3.6 if target else 0
        return build_up + braking_distance(self._safe, coasting + gain_2, foot)

    def _service_intervention(self, speed: float, acceleration: float, target: float, is_eoa: bool) -> float:
        """SBI1 for an EOA, against the estimated front; otherwise SBI2 (3.13.9.3.3)."""
        if is_eoa:
            return braking_distance(self._expected, speed, 0) + speed * self._t_service
        return self.emergency_intervention(speed, acceleration, target) + speed * self.t_service(target)

    def t_indication(self, target: float) -> float:
        """From the indication limit to the permitted one (3.13.9.3.6)."""
        return self._t_indication[bool(target)]


curves_for = lru_cache(maxsize=16)(Curves)
