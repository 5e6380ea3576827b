"""CRCs and simple checksums, by name or by parameters."""

from collections.abc import Callable
from functools import reduce
from operator import xor
from typing import NamedTuple

from crccheck.base import reflectbitorder
from crccheck.crc import ALLCRCCLASSES, Crc

from dmi_harness.files.errors import suggest

from .source import Source
from .syntax import CrcParameters


class Checksum(NamedTuple):
    bits: int
    of: Callable[[bytes], int]


_SIMPLE = {
    "XOR-8": Checksum(8, lambda data: reduce(xor, data, 0)),
    "SUM-8": Checksum(8, lambda data: sum(data) & 0xFF),
}
_NAMED = {name: crc for crc in ALLCRCCLASSES for name in crc._names}


def checksum(algorithm: str | CrcParameters, source: Source) -> Checksum:
    if isinstance(algorithm, CrcParameters):
        return _crc(algorithm)
    if simple := _SIMPLE.get(algorithm.upper()):
        return simple
    if (crc := _NAMED.get(algorithm.upper())) is None:
        raise source.error(f"there is no checksum '{algorithm}'", suggest(algorithm, [*_SIMPLE, *_NAMED]))
    reflections = crc.reflect_input(), crc.reflect_output()
    return _crc(CrcParameters(crc.width(), crc.poly(), crc.initvalue(), *reflections, crc.xor_output()))


def _crc(crc: CrcParameters) -> Checksum:
    """crccheck works bit by bit, which would take most of a campaign's time, so it only fills a table."""
    width, reflected, xor_out = crc.width, crc.reflect_in, crc.xor_out
    if width < 8 or reflected != crc.reflect_out:
        return Checksum(
            width, lambda data: Crc(width, crc.poly, crc.init, reflected, crc.reflect_out, xor_out).calc(data)
        )
    table: list[int] = [Crc(width, crc.poly, 0, reflected, reflected).calc([byte]) for byte in range(256)]
    start: int = reflectbitorder(width, crc.init) if reflected else crc.init
    shift, mask = width - 8, (1 << width) - 1

    def low_bit_first(data: bytes) -> int:
        value = start
        for byte in data:
            value = table[(value ^ byte) & 0xFF] ^ (value >> 8)
        return value ^ xor_out

    def high_bit_first(data: bytes) -> int:
        value = start
        for byte in data:
            value = table[(value >> shift) ^ byte] ^ (value << 8 & mask)
        return value ^ xor_out

    return Checksum(width, low_bit_first if reflected else high_bit_first)
