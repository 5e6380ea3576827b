"""Synthesises the sounds, and plays them where the computer can."""

import shutil
import struct
import subprocess
import sys
import tempfile
import wave
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from io import BytesIO
from math import sin, tau
from pathlib import Path
from time import monotonic

from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication

from .sounds import Sound

# Pitch in Hz and length in seconds.
TONES: dict[Sound, tuple[tuple[int, float], ...]] = {
    "click": ((2300, 0.03),),
    "sinfo": ((940, 0.4),),
    "s1": ((523, 0.3), (785, 0.4)) * 2,
    "s2": ((523, 0.2), (785, 0.25)),
}
_RATE = 16_000
_RAMP_S = 0.008
_PLAYERS = ("pw-play", "paplay", "aplay", "afplay")


def synthesise(sound: Sound, volume_percent: int) -> bytes:
    """A WAV file. Each tone is faded in and out, or it would crack."""
    samples = [
        round(200 * volume_percent * min(1, t / _RAMP_S, (seconds - t) / _RAMP_S) * sin(tau * pitch * t))
        for pitch, seconds in TONES[sound]
        for t in (n / _RATE for n in range(round(seconds * _RATE)))
    ]
    content = BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes(struct.pack(f"={len(samples)}h", *samples))
    return content.getvalue()


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="dmi-sounds-")


@cache
def _file(sound: Sound, volume_percent: int) -> str:
    path = Path(_folder().name) / f"{sound}-{volume_percent}.wav"
    path.write_bytes(synthesise(sound, volume_percent))
    return str(path)


def find_player() -> Callable[[str], object] | None:
    """Something that starts to play a file and returns at once."""
    if QGuiApplication.platformName() == "offscreen":
        return None
    with suppress(ImportError):
        return _qt_player(import_module("PySide6.QtMultimedia").QSoundEffect)
    if sys.platform == "win32":
        import winsound

        return lambda path: winsound.PlaySound(path, winsound.SND_FILENAME | winsound.SND_ASYNC)
    program = next(filter(None, map(shutil.which, _PLAYERS)), None)
    return command_player(program) if program else None


def _qt_player(effect_type: type) -> Callable[[str], object]:
    effects = {}

    def play(path: str) -> None:
        if path not in effects:
            effects[path] = effect_type()
            effects[path].setSource(QUrl.fromLocalFile(path))
        effects[path].play()

    return play


def command_player(program: str) -> Callable[[str], object]:
    running: list[subprocess.Popen[bytes]] = []

    def play(path: str) -> None:
        running[:] = [player for player in running if player.poll() is None]
        # Players pile up where the sound server hangs.
        if len(running) <= len(TONES):
            quiet = subprocess.DEVNULL
            running.append(subprocess.Popen([program, path], stdin=quiet, stdout=quiet, stderr=quiet))

    return play


class Speaker:
    def __init__(self) -> None:
        self.muted = False
        self._player = cache(find_player)
        self._free_at: dict[Sound, float] = {}

    def play(self, sound: Sound, volume_percent: int) -> None:
        # Simulated time can ask for a sound faster than it plays.
        if self.muted or monotonic() < self._free_at.get(sound, 0) or not (player := self._player()):
            return
        self._free_at[sound] = monotonic() + 0.8 * sum(seconds for _, seconds in TONES[sound])
        # A broken sound device must not stop a test.
        with suppress(OSError, RuntimeError):
            player(_file(sound, volume_percent))
