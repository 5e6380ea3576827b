"""How one value is written as a raw value. None is "not shown" one way, and also "unknown" the other."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from .errors import Damaged, Misfit


class Scaling(NamedTuple):
    """value = raw * scale + offset. `least` and `most` are the range that a DBC file gives."""

    signed: bool = False
    scale: float = 1
    offset: float = 0
    least: float | None = None
    most: float | None = None


class Number:
    def __init__(self, bits: int, scaling: Scaling, whole: bool, none: int | None) -> None:
        self._scaling, self._whole, self._none = scaling, whole, none
        self._modulus = 1 << bits
        self._lowest = -(self._modulus >> 1) if scaling.signed else 0
        self._highest = self._lowest + self._modulus - 1
        # In whole numbers, 12345 times 0.01 is exactly the float that is written 123.45.
        scale, offset = Fraction(str(scaling.scale)), Fraction(str(scaling.offset))
        self._divisor = scale.denominator * offset.denominator
        self._factor, self._addend = int(scale * self._divisor), int(offset * self._divisor)

    def _value(self, steps: int) -> float:
        return (steps * self._factor + self._addend) / self._divisor

    def read(self, raw: int) -> float | None:
        if raw == self._none:
            return None
        value = self._value(raw - self._modulus if raw > self._highest else raw)
        _, _, _, least, most = self._scaling
        if least is not None and most is not None and not least <= value <= most:
            raise Damaged(f"{value:.12g} is outside {least} to {most}")
        return round(value) if self._whole else value

    def write(self, value: float | None) -> int:
        """Heeds only the width: a value outside the DBC file's range may be the very fault that is wanted."""
        if value is None:
            return self._none or 0
        exact = (value * self._divisor - self._addend) / self._factor
        if not math.isfinite(exact) or not self._lowest <= (steps := round(exact)) <= self._highest:
            low, high = sorted((self._value(self._lowest), self._value(self._highest)))
            raise Misfit(f"it takes {low:.12g} to {high:.12g}")
        if (raw := steps % self._modulus) == self._none:
            raise Misfit(f"its raw value {raw} stands for none")
        return raw


class Codes:
    def __init__(self, codes: dict[Any, int], bits: int, none: int | None) -> None:
        self.codes = codes
        self._values = {code: value for value, code in reversed(codes.items())}
        unused = (code for code in range(1 << bits) if code not in self._values)
        self.none = next(unused, None) if none is None else none

    def read(self, raw: int) -> Any:
        return self._values.get(raw)

    def write(self, value: Any) -> int:
        if value is None:
            return self.none or 0
        if value not in self.codes:
            raise Misfit(f"it has codes only for {', '.join(map(str, self.codes))}")
        return self.codes[value]


class Text:
    """Text, or without an encoding, bytes. With a `size`, it is padded, and its raw value is a number."""

    def __init__(self, encoding: str | None, size: int | None, order: Any, padding: int) -> None:
        self._encoding, self._size, self._order, self._padding = encoding, size, order, bytes([padding])

    def read(self, raw: Any) -> str | bytes | None:
        data: bytes = raw.to_bytes(self._size, self._order) if self._size else raw
        if self._encoding is None:
            return data
        return (data.rstrip(self._padding) if self._size else data).decode(self._encoding, "replace") or None

    def write(self, value: Any) -> int | bytes:
        try:
            data: bytes = (value or "").encode(self._encoding) if self._encoding else value or b""
        except UnicodeError:
            raise Misfit(f"it takes only {self._encoding} characters") from None
        if self._size is None:
            return data
        if len(data) > self._size:
            raise Misfit(f"it takes at most {self._size} bytes")
        return int.from_bytes(data.ljust(self._size, self._padding), self._order)


Form = Number | Codes | Text
