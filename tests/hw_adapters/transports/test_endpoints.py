import subprocess
import sys

import pytest

from dmi_harness.files.errors import InputError
from dmi_harness.files.tree import parse_documents
from dmi_harness.files.typed import read_as
from hw_adapters.transports import CanEndpoint, Endpoint, SerialEndpoint, TcpEndpoint


def endpoint(text):
    return read_as(parse_documents(text, "bench.yaml")[0], Endpoint)


def test_each_transport_is_read_from_yaml():
    line = endpoint("serial: {port: COM3, data_bits: 7, parity: None, stop_bits: 1.5, echo: true, direction: rts}")
    assert line.serial == SerialEndpoint("COM3", data_bits=7, stop_bits=1.5, echo=True, direction="rts")
    bus = endpoint("can: {interface: robotell, channel: 0, options: {ttyBaudrate: 9600}}")
    assert bus.can == CanEndpoint("robotell", "0", options={"ttyBaudrate": "9600"})
    assert endpoint("tcp: {port: 5000}").tcp == TcpEndpoint(5000, "127.0.0.1", listen=False)


@pytest.mark.parametrize(
    ("text", "medium"),
    [
        ("serial: {port: COM3}", "stream"),
        ("tcp: {port: 5000}", "stream"),
        ("loopback: serial", "stream"),
        ("loopback: can", "can"),
        ("can: {interface: pcan, channel: a}", "can"),
        ("can: {interface: pcan, channel: a, fd: true}", "can-fd"),
    ],
)
def test_medium(text, medium):
    assert endpoint(text).medium == medium


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{}", "exactly one"),
        ("{serial: {port: a}, tcp: {port: 1}}", "exactly one"),
        ("serial: {port: a, stop_bits: 3}", "stop bits"),
        ("serial: {port: a, direction: rts, flow_control: rts-cts}", "both direction and flow control"),
        ("serial: {port: 'loop://', direction: rts}", "local port"),
        ("can: {interface: UDP_Multicast, channel: a}", "whole network"),
        ("can: {interface: pcan, channel: a, bitrate: 500}", "at least"),
        ("can: {interface: pcan, channel: a, data_bitrate: 2000000}", "fd: true"),
        ("can: {interface: pcan, channel: a, fd: true, data_bitrate: 250000}", "below"),
        ("can: {interface: pcan, channel: a, options: {bustype: virtual}}", "does not belong"),
        ("can: {interface: pcan, channel: a, options: {receive_own_messages: true}}", "set by the harness"),
        ("can: {interface: slcan, channel: COM3@fast}", "not a baud rate"),
        ("tcp: {port: 0}", "at least 1"),
        ("tcp: {port: 1, host: ' ', listen: true}", "empty"),
    ],
)
def test_a_bad_endpoint_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=f"bench.yaml:1: .*{cause}"):
        endpoint(text)


@pytest.mark.parametrize(
    ("text", "milliseconds"),
    [
        ("loopback: can", 1),
        ("tcp: {port: 1}", 1),
        ("tcp: {port: 1, host: '::1'}", 1),
        ("tcp: {port: 1, host: kernel.example}", 5),
        ("serial: {port: 'loop://'}", 1),
        ("serial: {port: COM3}", 21.6),
        ("serial: {port: COM3, echo: true}", 27.1),
        ("serial: {port: COM3, baud: 9600, parity: even}", 89.3),
        ("can: {interface: virtual, channel: a}", 1),
        ("can: {interface: socketcan, channel: can0}", 5.2),
        ("can: {interface: socketcan, channel: can0, fd: true, data_bitrate: 2000000}", 8.1),
        ("can: {interface: slcan, channel: COM3}", 39.4),
        ("can: {interface: slcan, channel: COM3@3000000}", 19.2),
    ],
)
def test_latency(text, milliseconds):
    assert endpoint(text).latency_s * 1000 == pytest.approx(milliseconds, abs=0.05)


def test_a_pty_adds_next_to_nothing_under_any_name(rig, tmp_path):
    end = rig.cable().ends[0]
    (tmp_path / "link").symlink_to(end)
    assert Endpoint(serial=SerialEndpoint(str(tmp_path / "link"), baud=50)).latency_s == 0.001
    assert Endpoint(can=CanEndpoint("slcan", end)).latency_s == 0.001


def test_libraries_load_on_demand_and_only_the_cable_needs_posix():
    script = """
import sys
import hw_adapters.transports, hw_adapters.transports.discovery, hw_adapters.transports.tcp
assert not {"can", "serial"} & set(sys.modules)
import can, serial
sys.modules.update(dict.fromkeys(["termios", "fcntl", "tty", "pty"]))
from hw_adapters.transports import can_bus, serial_line, slcan
"""
    subprocess.run([sys.executable, "-c", script], check=True)
