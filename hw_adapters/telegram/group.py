"""A group spread over its balises, and put together again."""

import re
from dataclasses import dataclass, field

from dmi_harness.etcs.track import BaliseGroup

from .bits import TelegramError, within
from .frame import Header, read_telegram, room_for_packets, write_packet, write_telegram
from .records import Entry, to_entries, to_packets

# One balise alone would not tell the kernel in which direction it was passed.
_FEWEST_BALISES = 2
_MOST_BALISES = 8


def encode_group(group: BaliseGroup) -> list[bytes]:
    """One telegram for each balise, in the order of passing. The layouts follow `group.version`."""
    with within(f"balise group {group.id}"):
        header = Header(*_version(group.version), group.id, group.cover_marker)
        packets = [write_packet(header, entry) for entry in to_entries(group)]
        loads = _spread(packets, room_for_packets(header))
        return [
            write_telegram(header._replace(place=place, last_place=len(loads) - 1), load)
            for place, load in enumerate(loads)
        ]


def _version(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"([0-7])\.(1[0-5]|[0-9])", text)):
        raise TelegramError(f"M_VERSION takes 0.0 to 7.15, not {text!r}")
    return int(match[1]), int(match[2])


def _spread(packets: list[str], room: int) -> list[str]:
    """Fills one balise after the other with whole packets, which keeps their order."""
    loads = [""]
    for packet in packets:
        if len(loads[-1]) + len(packet) > room:
            loads.append("")
        loads[-1] += packet
    if len(loads) > _MOST_BALISES:
        raise TelegramError(f"N_TOTAL allows {_MOST_BALISES} balises, but the packets need {len(loads)}")
    return loads + [""] * (_FEWEST_BALISES - len(loads))


@dataclass
class _Passage:
    """A group whose first balises have been read."""

    first: Header
    position_m: float
    next_place: int = 0
    entries: list[Entry] = field(default_factory=list)


class GroupAssembler:
    """Collects the telegrams of groups that are passed in their nominal direction."""

    def __init__(self) -> None:
        self._passage: _Passage | None = None

    def add(self, telegram: bytes, position_m: float) -> BaliseGroup | None:
        """The group that this telegram completes, at the position of its first balise.

        A group with a balise missing, damaged or out of order is dropped.
        """
        passage, self._passage = self._passage, None
        header, entries = read_telegram(telegram)
        if header.place == 0:
            passage = _Passage(header, position_m)
        if passage is None or (header.group_id, header.place) != (passage.first.group_id, passage.next_place):
            return None
        with within(f"balise group {header.group_id}"):
            if header._replace(place=0) != passage.first:
                raise TelegramError("its telegrams differ in M_VERSION, N_TOTAL or NID_VBCMK")
            passage.entries += entries
            passage.next_place += 1
            if header.place < header.last_place:
                self._passage = passage
                return None
            return BaliseGroup(
                id=header.group_id,
                position_m=passage.position_m,
                packets=to_packets(passage.entries, header.group_id),
                version=f"{header.major}.{header.minor}",
                cover_marker=header.cover_marker,
            )
