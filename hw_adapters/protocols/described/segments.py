"""Long messages on CAN, in the single, first and consecutive frames of ISO 15765-2, without flow control."""

from hw_adapters.transports import Frame
from hw_adapters.transports.base import padded

from .errors import Damaged

_SINGLE, _FIRST, _CONSECUTIVE = range(3)


def segment(data: bytes, size: int, padding: int) -> list[bytes]:
    """`size` is that of a full frame."""
    if len(data) <= 7:
        segments = [bytes([len(data)]) + data]
    elif len(data) <= size - 2:
        segments = [bytes([0, len(data)]) + data]
    else:
        segments = [(_FIRST << 12 | len(data)).to_bytes(2) + data[: size - 2]]
        for number, start in enumerate(range(size - 2, len(data), size - 1), 1):
            segments.append(bytes([_CONSECUTIVE << 4 | number % 16]) + data[start : start + size - 1])
    return [*segments[:-1], padded(segments[-1], padding)]


def is_segment(data: bytes) -> bool:
    return bool(data) and data[0] >> 4 <= _CONSECUTIVE


def opens_message(data: bytes) -> bool:
    return data[0] >> 4 != _CONSECUTIVE


class Transfer:
    """One message that is coming in. The 12 bits of its length bound what is kept."""

    def __init__(self) -> None:
        self.frames: list[Frame] = []
        self._data = b""
        self._length = 0

    def add(self, frame: Frame) -> bytes | None:
        """The message, once this frame completes it."""
        data, number = frame.data, len(self.frames)
        self.frames.append(frame)
        kind, low = divmod(data[0], 16)
        if kind == _SINGLE:
            start, length = (2, data[1]) if low == 0 and len(data) > 8 else (1, low)
            if start + length > len(data):
                raise Damaged("a single frame that is shorter than it claims")
            return data[start : start + length]
        if len(data) < 2:
            raise Damaged("a segment without data")
        if kind == _FIRST:
            self._length, self._data = low << 8 | data[1], data[2:]
        elif number == 0:
            raise Damaged("a consecutive frame without a first frame")
        elif low != number % 16:
            raise Damaged(f"segment {low} in place of segment {number % 16}")
        else:
            self._data += data[1:]
        return self._data[: self._length] if len(self._data) >= self._length else None
