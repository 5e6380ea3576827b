"""The native protocol against datagrams built from its definition in the manual."""

import zlib

import msgspec
import pytest
from cobs import cobs

from dmi_harness.etcs.display import Display
from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.etcs.modes import Level, Mode
from hw_adapters.transports import Frame
from tests.hw_adapters.protocols.wires import ends, heard, joined, manual_block, shipped

ACK_OS = Input(InputName.ACK_OS)


def datagram(body, sequence=0, source=1, version=1):
    data = bytes([version, source]) + sequence.to_bytes(2) + bytes(4) + msgspec.msgpack.encode(body)
    return Frame(cobs.encode(data + zlib.crc32(data).to_bytes(4)) + b"\0")


def test_the_manuals_datagram():
    printed = bytes.fromhex(manual_block("74 79 70 65"))
    assert cobs.decode(printed[:-1])[:-4] == b"\1\2\0\0\0\0\x03\xe8\x82\xa4type\xa5input\xa4name\xa6ack_os"
    assert ends(shipped("native"))[1].encode(ACK_OS, 1.0) == [Frame(printed)]
    for medium, size in (("can", 8), ("can-fd", 48)):
        frames = ends(shipped("native"), medium=medium)[1].encode(ACK_OS, 1.0)
        assert {(frame.can_id, len(frame.data)) for frame in frames} == {(0x102, size)}
        assert joined(frames).rstrip(b"\0") == printed[:-1]


def test_changes_build_on_the_last_display_until_one_is_missed():
    _, dmi = ends(shipped("native"))
    frames = [
        datagram({"type": "display_change", "speed_kmh": 1}, 0),
        datagram({"type": "display", "mode": "FS", "level": "1", "speed_kmh": 5, "vendor": 1}, 1),
        datagram({"type": "diagnosis"}, 2),
        datagram({"type": "display_change", "speed_kmh": None}, 3),
        datagram({"type": "display_change", "mode": "OS"}, 5),
        datagram({"type": "display", "mode": "SB"}, 6),
    ]
    assert heard(dmi, frames) == [Display(Mode.FS, Level.L1, speed_kmh=5), Display(Mode.FS, Level.L1), Display(Mode.SB)]
    assert dmi.damaged == 1


@pytest.mark.parametrize(
    "frame",
    [
        datagram({"type": "display"}, version=2),
        datagram({"type": "display"}, source=3),
        datagram({"type": "display", "mode": "XX"}),
        datagram([1, 2]),
        Frame(b"\1" * 5000),
    ],
)
def test_what_is_damage(frame):
    _, dmi = ends(shipped("native"))
    assert (heard(dmi, [frame]), dmi.damaged) == ([], 1)
