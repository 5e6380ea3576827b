import io
import struct
import sys
import wave
from itertools import pairwise

import pytest

from dmi_harness.gui.dmi import audio
from tests.gui.dmi.driving import MAIN, Driver

CEILING = {"mode": "FS", "monitoring": "ceiling", "supervision": "normal"}
TARGET = CEILING | {"monitoring": "target", "target_kmh": 40}


@pytest.mark.parametrize(
    ("before", "after", "sounds"),
    [
        (CEILING, TARGET, ["sinfo"]),
        (TARGET, TARGET | {"target_kmh": 0}, ["sinfo"]),
        (CEILING, TARGET | {"mode": "LS"}, []),
        (CEILING, CEILING | {"time_to_indication_s": 13}, ["sinfo"]),
        (CEILING, CEILING | {"notices": ["entering_fs"]}, ["sinfo"]),
        (CEILING, CEILING | {"plain_texts": ["Auxiliary"]}, []),
        (CEILING | {"brake_symbol": True}, CEILING, ["sinfo"]),
        (CEILING | {"brake_symbol": True, "requests": ["ack_brake"]}, CEILING, []),
        (CEILING, CEILING | {"supervision": "overspeed"}, []),
        (TARGET, TARGET | {"supervision": "overspeed"}, ["s1"]),
        (TARGET, TARGET | {"supervision": "warning", "mode": "AD"}, []),
        (CEILING, CEILING | {"supervision": "warning"}, ["s2"] * 3),
        (CEILING, CEILING | {"mode": "AD", "ato_warning": True}, ["s2"] * 3),
    ],
)
def test_sounds_in_the_second_after_a_change(driver, before, after, sounds):
    driver.sees(**before)
    driver.sounds.clear()
    driver.sees(**after)
    driver.waits(1.1)
    assert driver.sounds == sounds


def test_information_is_a_tone_of_940_hz_for_400_ms():
    with wave.open(io.BytesIO(audio.synthesise("sinfo", 100))) as file:
        samples = struct.unpack(f"{file.getnframes()}h", file.readframes(file.getnframes()))
        assert len(samples) / file.getframerate() == 0.4
    assert sum(a < 0 <= b for a, b in pairwise(samples)) / 0.4 == pytest.approx(940, abs=5)


@pytest.mark.parametrize(("muted", "files"), [(False, 1), (True, 0)])
def test_muting_silences_the_speaker_only(qtbot, monkeypatch, muted, files):
    played = []
    monkeypatch.setattr(audio, "find_player", lambda: played.append)
    driver = Driver(qtbot)
    driver.view.set_muted(muted)
    driver.clicks(MAIN)
    assert (driver.sounds, len(played)) == (["click"], files)


def test_player_program_is_given_the_file(qtbot, tmp_path):
    script, heard = tmp_path / "sound.py", tmp_path / "heard"
    script.write_text(f"open({str(heard)!r}, 'w').close()")
    audio.command_player(sys.executable)(str(script))
    qtbot.waitUntil(heard.exists, timeout=60_000)
