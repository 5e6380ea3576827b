"""Codecs wired to each other, and checksums worked out without the code under test."""

import re
import zlib
from pathlib import Path

import msgspec
from cobs import cobs
from hypothesis import HealthCheck, settings

from hw_adapters.protocols import load_protocol
from hw_adapters.transports import Frame

QUICK = settings(max_examples=25, derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
MANUAL = (Path(__file__).parents[3] / "docs" / "protocols.md").read_text(encoding="utf-8")


def manual_block(containing):
    [block] = [block for block in re.findall(r"```\w+\n(.*?)```", MANUAL, re.DOTALL) if containing in block]
    return block


SERIAL, CAN, DBC = map(manual_block, ("protocol: my-serial-dmi", "protocol: my-can-dmi", "BO_ 256"))


def edited(text, *pairs):
    """`pairs` alternate between what is there and what replaces it."""
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


TRAIN = """\
protocol: train
serial: {stuffing: cobs, frame: [{part: id}, {part: payload}]}
messages:
  brakes: {id: 1, carries: outputs, on_change: true, fields: [{field: service_brake}, {field: emergency_brake}]}
  train:
    id: 1
    carries: [odometry, cab]
    fields: [{field: position_m, bytes: 3}, {field: speed_kmh, bytes: 1}, {field: desk_open, bytes: 1}]
"""
SYNC, LENGTH = "    - {part: sync, value: [0xAA, 0x55]}\n", "    - {part: length}\n"


def stuffed(stuffing):
    return edited(SERIAL, SYNC, "", LENGTH, "", "serial:\n", f"serial:\n  stuffing: {stuffing}\n")


FRAMINGS = {
    "sync": SERIAL,
    "no length": edited(SERIAL, LENGTH, ""),
    "slip": stuffed("slip"),
    "hdlc": stuffed("hdlc"),
    "cobs": stuffed("cobs"),
    "stx": stuffed("{start: 2, end: 3, escape: 0x10, xor: 0x40}"),
}


def datagram(body, sequence=0, source=1, sender_ms=0, receiver_ms=0, version=2, key=0x45544353):
    """Of the native protocol, from its definition in the manual."""
    body = body if isinstance(body, bytes) else msgspec.msgpack.encode(body)
    data = bytes([version, source]) + sequence.to_bytes(2) + sender_ms.to_bytes(4) + receiver_ms.to_bytes(4) + body
    return Frame(cobs.encode(data + zlib.crc32(data, key).to_bytes(4)) + b"\0")


def load(folder, text, dbc=DBC):
    name = f"p{len(list(folder.iterdir()))}.yaml"
    (folder / "my-dmi.dbc").write_text(dbc, encoding="utf-8")
    (folder / name).write_text(text, encoding="utf-8")
    return load_protocol(name, folder)


def shipped(name):
    return load_protocol(name, Path())


def ends(protocol, link="dmi", medium=None):
    """The kernel's codec and its peer's."""
    return tuple(protocol.codec(link, role, medium or protocol.media[0]) for role in ("kernel", "peer"))


def heard(codec, frames, now=0.0):
    return [message for frame in frames for arrival in codec.decode(frame, now) for message in arrival.messages]


def joined(frames):
    return b"".join(frame.data for frame in frames)


def bytewise(data):
    return [Frame(bytes([byte])) for byte in data]


def crc8(data, poly):
    """With all ones as the start value and as the final XOR, as in SAE J1850 and AUTOSAR."""
    value = 0xFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = (value << 1 ^ (poly if value & 0x80 else 0)) & 0xFF
    return value ^ 0xFF


class Relay:
    """One direction of the DMI link: sender, the harness's two codecs, receiver."""

    def __init__(self, protocol, sender, medium=None):
        medium, other = medium or protocol.media[0], "peer" if sender == "kernel" else "kernel"
        self.sender, self.outlet = (protocol.codec("dmi", sender, medium) for _ in range(2))
        self.inlet, self.receiver = (protocol.codec("dmi", other, medium) for _ in range(2))
        self.sent, self.delivered, self.received = [], [], []

    def deliver(self, frames, now=0.0):
        self.delivered += frames
        self.received += heard(self.receiver, frames, now)
        return frames

    def carry(self, frames, now=0.0, fault=lambda message: message):
        """`fault` gives what is passed on in place of a message, or None."""
        self.sent += frames
        passed = []
        for frame in frames:
            for arrival in self.inlet.decode(frame, now):
                messages = [false for message in arrival.messages if (false := fault(message))]
                passed += self.outlet.relay(arrival, messages, now)
        return self.deliver(passed + self.outlet.tick(now), now)

    def send(self, message, now=0.0, fault=lambda message: message):
        return self.carry(self.sender.encode(message, now), now, fault)

    def insert(self, message, now=0.0):
        return self.deliver(self.outlet.encode(message, now), now)

    def idle(self, start, end):
        for tick in range(round(start * 10), round(end * 10)):
            self.carry(self.sender.tick(tick / 10), tick / 10)
