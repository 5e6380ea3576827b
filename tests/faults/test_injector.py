import pytest

from dmi_harness.etcs.display import Display
from dmi_harness.etcs.inputs import Input
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.etcs.train import Outputs
from dmi_harness.faults.injector import Injector
from dmi_harness.files.tree import parse_documents
from dmi_harness.files.typed import read_as
from dmi_harness.scenario.conditions import Moment
from dmi_harness.scenario.faults import Fault

ACK = Input(In.ACK_OS)
TRUE = Display(speed_kmh=50, requests=(In.ACK_OS,), plain_texts=("b", "a"), brake_symbol=True)


def armed(text, enabled=True):
    events = []
    injector = Injector(events.append, Input, enabled)
    injector.arm(read_as(parse_documents(text, "test")[0], Fault), 0)
    return injector, events


def moment(position=0, speed=0, sent=TRUE, inputs=()):
    return Moment(position, speed, sent, sent, Outputs(), inputs)


@pytest.mark.parametrize(
    ("times", "expected"), [("", [None] * 3), (", times: 1", [None, ACK, ACK]), (", times: 2", [None, None, ACK])]
)
def test_a_deletion_lasts_as_long_as_told(times, expected):
    injector, _ = armed("{delete: ack_os" + times + "}")
    assert injector.on_input(Input(In.ACK_SH), 0) == Input(In.ACK_SH)
    assert [injector.on_input(ACK, t) for t in range(3)] == expected
    injector.lift(4)
    assert injector.on_input(ACK, 5) == ACK


@pytest.mark.parametrize(
    ("times", "expected"), [("", [0]), (", times: 3, every_s: 2", [0, 2, 4]), (", times: until_lifted", [*range(7)])]
)
def test_an_insertion_repeats_as_told(times, expected):
    injector, _ = armed("{insert: ack_os" + times + "}")
    assert [t / 2 for t in range(14) if injector.watch(moment(), t / 2)] == expected


@pytest.mark.parametrize(
    ("when", "fires"),
    [
        ("after_s: 2", moment()),
        ("past_m: 100", moment(position=101)),
        ("speed_above_kmh: 30", moment(speed=-31)),
        ("request: ack_sh", moment(sent=Display(requests=(In.ACK_SH,)))),
        ("input: start", moment(inputs=(In.START,))),
    ],
)
def test_a_fault_waits_for_its_trigger(when, fires):
    injector, _ = armed("{insert: ack_os, when: {" + when + "}}")
    assert [injector.watch(moment(), 1), injector.watch(fires, 2)] == [[], [ACK]]


def test_corruption_swaps_an_input_or_changes_a_field():
    assert armed("{corrupt: ack_os, into: ack_sh}")[0].on_input(ACK, 0) == Input(In.ACK_SH)
    injector, _ = armed("{corrupt: sr_data, data: {sr_speed_kmh: 80}}")
    entered = Input(In.SR_DATA, {"sr_speed_kmh": 20, "sr_distance_m": 100})
    assert injector.on_input(entered, 0).data == {"sr_speed_kmh": 80, "sr_distance_m": 100}


@pytest.mark.parametrize(
    ("fault", "field", "shown"),
    [
        ("delete: display.speed_kmh", "speed_kmh", None),
        ("corrupt: display.speed_kmh, by: -60", "speed_kmh", 0),
        ("delete: display.requests, value: ack_os", "requests", ()),
        ("insert: display.requests, value: ack_sh", "requests", ("ack_os", "ack_sh")),
        ("insert: display.override_active", "override_active", True),
        ("corrupt: display.brake_symbol", "brake_symbol", False),
        ("repeat: display.plain_texts", "plain_texts", ("b", "b", "a")),
        ("resequence: display.plain_texts", "plain_texts", ("a", "b")),
    ],
)
def test_a_fault_on_the_display(fault, field, shown):
    injector, events = armed("{" + fault + "}")
    assert getattr(injector.on_display(TRUE, 0), field) == shown
    assert events[-1].event == "delivered"


@pytest.mark.parametrize(
    "fault",
    ["delete: display.target_m", "insert: display.speed_kmh, value: 9", "corrupt: display.speed_kmh, value: 50"],
)
def test_a_fault_that_changes_nothing_is_not_delivered(fault):
    injector, events = armed("{" + fault + "}")
    assert injector.on_display(TRUE, 0) == TRUE
    assert [event.event for event in events] == ["armed"]


def test_a_delay_shows_each_value_late():
    injector, _ = armed("{delay: display.speed_kmh, by_s: 2}")
    assert [injector.on_display(Display(speed_kmh=t), t).speed_kmh for t in range(5)] == [0, 0, 0, 1, 2]


def test_switched_off_it_only_marks_the_place():
    injector, events = armed("{delete: ack_os}", enabled=False)
    assert injector.on_input(ACK, 3) == ACK
    assert (events[-1].event, events[-1].t) == ("withheld", 3)
