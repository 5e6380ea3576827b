"""Acknowledgements, and how buttons answer a finger."""

import pytest
from PySide6.QtTest import QTest

from dmi_harness.etcs.inputs import ACKS
from tests.gui.dmi.driving import C1, C9, DIAL, MAIN, TEXTS, YELLOW, Driver, colour_at, differ_inside, item

PLACES = {"ack_fixed_text": TEXTS, "ack_plain_text": TEXTS, "ack_nl": TEXTS, "ack_brake": C9}
CORNERS = {C1: (166, 316), C9: (1, 341), TEXTS: (55, 366)}
TEXT_BOX = (56, 367, 230, 96)


def lit(driver, place=C1):
    return colour_at(driver.picture(), *CORNERS[place]) == YELLOW


@pytest.mark.parametrize("ack", ACKS)
def test_each_request_flashes_and_is_acknowledged_in_its_own_area(driver, ack):
    place = PLACES.get(ack, C1)
    driver.sees(requests=[ack])
    assert driver.sounds == ["sinfo"]
    assert [other for other in CORNERS if lit(driver, other)] == [place]
    for other in CORNERS.keys() - {place}:
        driver.holds(other)
    assert not driver.inputs
    driver.holds(place, 2 if ack == "ack_sr" else 0)
    assert driver.names == [ack]
    assert not lit(driver, place)


def test_frame_flashes_twice_a_second_from_when_it_appears(driver):
    driver.waits(0.35)
    driver.sees(requests=["ack_os"])
    seen = []
    for _ in range(12):
        seen.append(lit(driver))
        driver.waits(0.05)
    assert seen == [True] * 5 + [False] * 5 + [True] * 2


def test_next_request_comes_a_second_after_the_last(driver):
    driver.sees(requests=["ack_level", "ack_os"], level_announced="0")
    driver.clicks(C1)
    driver.sees(requests=["ack_os"])
    driver.waits(0.95)
    driver.clicks(C1)
    assert driver.names == ["ack_level"]
    driver.waits(0.05)
    driver.clicks(C1)
    assert driver.names == ["ack_level", "ack_os"]


def test_up_type_fires_on_release_and_not_after_sliding_off(driver):
    driver.sees(requests=["ack_os"])
    driver.presses(C1)
    driver.releases(DIAL)
    assert not driver.inputs
    driver.clicks(C1)
    assert driver.names == ["ack_os"]


def test_delay_type_needs_two_unbroken_seconds(driver):
    driver.sees(requests=["ack_sr"])
    driver.holds(C1, 1.95)
    driver.presses(C1)
    driver.waits(1.5)
    driver.slides_to(DIAL)
    driver.slides_to(C1)
    driver.waits(1.5)
    driver.releases(C1)
    assert not driver.inputs


def test_delay_type_blinks_until_it_may_be_released(driver):
    driver.sees(requests=["ack_sr"])
    driver.presses(C1)
    seen = []
    for _ in range(12):
        seen.append(lit(driver))
        driver.waits(0.25)
    assert seen == [False, True] * 4 + [False] * 4


def test_finger_held_on_one_request_does_not_acknowledge_the_next(driver):
    driver.sees(requests=["ack_os"])
    driver.presses(C1)
    driver.sees(requests=["ack_sh"])
    driver.waits(1.5)
    driver.releases(C1)
    assert not driver.inputs


def test_brake_is_released_from_the_areas_beside_its_symbol(driver):
    driver.sees(requests=["ack_brake"], brake_symbol=True)
    driver.clicks((27, 380))
    assert driver.names == ["ack_brake"]


def test_request_takes_the_place_of_data_entry_a_second_later(driver):
    driver.sees(mode="FS", enabled=["train_data"])
    driver.clicks(MAIN, item(3))
    driver.sees(mode="FS", enabled=["train_data"], requests=["ack_os"])
    driver.clicks(C1, item(3))
    assert (driver.view.window_title, driver.inputs) == ("Main", [])
    driver.waits(1)
    driver.clicks(C1)
    assert driver.names == ["ack_os"]


def test_only_the_text_that_came_with_the_request_is_shown(qtbot, driver):
    driver.sees(plain_texts=["Older"])
    driver.sees(plain_texts=["Asked", "Older"], requests=["ack_plain_text"])
    driver.sees(plain_texts=["Newer", "Asked", "Older"], requests=["ack_plain_text"], notices=["entering_fs"])
    alone = Driver(qtbot)
    alone.sees(plain_texts=["Asked"])
    assert not differ_inside(driver.picture(), alone.picture(), TEXT_BOX)


def test_going_back_in_time_shows_the_request_at_once(driver):
    driver.now = 10
    driver.sees(requests=["ack_os"])
    driver.sees()
    driver.now = 5
    driver.sees(requests=["ack_os"])
    assert lit(driver)


def test_view_that_is_not_interactive_gives_nothing_and_opens_nothing(qtbot):
    driver = Driver(qtbot, interactive=False)
    driver.sees(mode="SB", enabled=["driver_id"])
    driver.sees(mode="SB", enabled=["driver_id"], requests=["ack_un"])
    driver.clicks(C1, MAIN)
    assert (driver.inputs, driver.view.window_title) == ([], None)


def test_touch_screen(qtbot, driver):
    view, device = driver.view, QTest.createTouchDevice()
    with qtbot.waitExposed(view):
        view.show()
    driver.sees(requests=["ack_os"])
    window = view.windowHandle()
    QTest.touchEvent(window, device).press(0, view.point_at(*C1), window).commit()
    QTest.touchEvent(window, device).release(0, view.point_at(*C1), window).commit()
    qtbot.waitUntil(lambda: driver.names == ["ack_os"])
