"""What level 2 adds to the screen, and the screen of a lost link."""

import pytest

from dmi_harness.etcs.inputs import Input, InputName
from dmi_harness.gui.dmi import render_image
from tests.gui.dmi import driving as at
from tests.gui.dmi.driving import CLOSE, COMPLETE, FIELD, MAIN, TRACK_FREE, colour_at, digits, display, field, item, key

STORED = {"rbc_id": 81, "rbc_phone": "007"}
GREETED = {"mode": "SB", "enabled": ["driver_id", "level", "radio_type", "rbc_contact"], "driver_id": "1"}


def test_track_ahead_free_is_a_question_and_not_an_acknowledgement(driver):
    driver.sees(mode="SR")
    driver.clicks(TRACK_FREE)
    driver.sees(mode="SR", track_ahead_free=True, enabled=["override"])
    picture = driver.picture()
    assert [colour_at(picture, x, 70) for x in (338, 492, 500, 574)] == [at.DARK_GREY] * 2 + [at.MEDIUM_GREY] * 2
    driver.waits(0.25)
    assert (driver.picture(), driver.sounds) == (picture, [])
    # The symbol is no button, the question disables no menu, and a window covers it.
    driver.clicks((415, 90), at.DATA_VIEW, TRACK_FREE, CLOSE, at.OVERRIDE, item(1), TRACK_FREE)
    assert driver.names == ["override", "track_ahead_free"]


def test_network_id_is_behind_a_delay_type_button(driver):
    driver.sees(mode="SR", enabled=["radio_network"])
    driver.clicks(MAIN, item(10), item(6))
    assert driver.view.window_title == "Radio data"
    driver.holds(item(6))
    driver.clicks(*digits("2621099"), FIELD)
    assert driver.inputs == [Input(InputName.RADIO_NETWORK, {"radio_network": 262109})]
    assert driver.view.window_title == "Radio data"


def test_radio_data_opens_only_with_something_to_offer(driver):
    driver.sees(mode="SR", enabled=["start"])
    driver.clicks(MAIN, item(10))
    assert driver.view.window_title == "Main"


def test_last_rbc_is_contacted_only_once_one_is_stored(driver):
    driver.sees(mode="SR", enabled=["rbc_contact"])
    driver.clicks(MAIN, item(10), item(1), item(2))
    assert not driver.inputs
    driver.sees(mode="SR", enabled=["rbc_contact"], **STORED)
    driver.clicks(item(1))
    assert (driver.inputs, driver.view.window_title) == ([Input(InputName.RBC_CONTACT, STORED)], "Main")


def test_rbc_id_out_of_range_is_not_sent(driver):
    driver.sees(mode="SR", enabled=["rbc_contact"], **STORED)
    driver.clicks(MAIN, item(10), item(3), *digits("16777215"), field(1), COMPLETE)
    assert (driver.inputs, driver.view.window_title) == ([], "RBC data")


def test_no_to_one_radio_system_sends_nothing(driver):
    driver.sees(mode="SR", enabled=["one_radio"])
    driver.clicks(MAIN, item(10), item(7), FIELD)
    assert driver.view.window_title == "Mission with one radio system"
    driver.clicks(key(7), FIELD)
    assert (driver.inputs, driver.view.window_title) == ([], "Main")


@pytest.mark.parametrize("way_out", [{"radio_connection": "up"}, {"enabled": ["level", "radio_type"]}])
def test_start_up_holds_the_driver_at_the_radio_data_while_a_call_is_due(driver, way_out):
    driver.sees(**GREETED)
    driver.sees(**GREETED, level="2")
    driver.clicks(CLOSE)
    assert driver.view.window_title == "Radio data"
    driver.sees(**GREETED | way_out, level="2")
    if "enabled" in way_out:
        driver.clicks(CLOSE)
    assert driver.view.window_title == "Main"


def test_changing_to_level_2_leads_to_the_radio_data(driver):
    driver.sees(**GREETED, level="1")
    driver.clicks(MAIN, item(5), key(2), FIELD)
    driver.sees(**GREETED, level="2")
    assert driver.view.window_title == "Radio data"
    driver.clicks(CLOSE)
    assert driver.view.window_title == "Main"


def test_covers_run_on_behind_the_radio_data(driver):
    driver.sees(vbcs=list(range(8)))
    driver.clicks(at.DATA_VIEW, at.NEXT)
    full = driver.picture()
    driver.sees(vbcs=list(range(9)))
    assert not at.differ_inside(full, driver.picture(), (334, 39, 306, 376))
    driver.clicks(at.NEXT)
    assert at.differ_inside(full, driver.picture(), (334, 39, 306, 376))


def test_a_change_of_the_sm_direction_sounds(driver):
    for direction in ("forward", "forward", "backward"):
        driver.sees(mode="SM", sm_direction=direction)
    assert driver.sounds == ["sinfo"]


def test_a_lost_link_leaves_a_black_screen_that_says_so_and_takes_no_touch(driver):
    driver.sees(mode="FS", speed_kmh=80)
    driver.sees(notices=["dmi_link_lost"])
    driver.clicks(MAIN)
    picture = driver.picture()
    assert (colour_at(picture, 180, 165), driver.view.window_title) == ("#000000", None)
    assert at.WHITE in {colour_at(picture, x, 200) for x in range(260, 380)}
    # With other content the notice is the kernel's, and one message among others.
    told = render_image(display(mode="FS", notices=["dmi_link_lost"]))
    assert not at.differ_outside(told, render_image(display(mode="FS")), [(54, 365, 234, 100)])
