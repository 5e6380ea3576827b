"""Times one frame of the mock DMI.

Each scene is played several times, and each frame is taken at its best pass. That leaves out the moments in
which the processor was busy elsewhere.
"""

import os
import statistics
from collections.abc import Iterator
from itertools import chain
from time import perf_counter

import msgspec

from dmi_harness.etcs.display import Display
from dmi_harness.gui.startup import application, require_qt

from .figures import Figure

BUDGET_MS = 8.0
FRAMES, PASSES = 200, 5
SIZES = ((640, 480), (1024, 768), (1920, 1080))
# The field that is brought into view: none while driving, one of the data view, and one of a data entry.
SCENES = (None, "driver_id", "sr_speed_kmh")


def busy_display(frame: int) -> Display:
    """Every area is in use, and the speed and distances change in every frame."""
    ahead = 1500 - 4 * frame
    fields = {
        "mode": "FS", "level": "1", "speed_kmh": 60 + frame % 90, "permitted_kmh": 59 + frame % 90,
        "intervention_kmh": 160, "target_kmh": 0, "target_m": ahead, "release_kmh": 25, "set_speed_kmh": 80,
        "monitoring": "target", "supervision": "overspeed", "requests": ["ack_os"], "brake_symbol": True,
        "conditions": ["neutral_section", "sound_horn"], "level_crossing": True, "slippery_rail": True,
        "notices": ["entering_fs", "odometer_impaired"], "plain_texts": ["Stop at Northgate and call the signaller"],
        "gradient_permille": -12, "next_speed_kmh": 40, "next_speed_m": ahead // 2, "authority_m": ahead,
        "geographical_m": 42_000 + frame, "clock_s": 43_200 + frame, "driver_id": "1234", "running_number": 4711,
        "ato_on": True, "ato_status": "ready", "ato_stop_name": "Northgate", "ato_arrival_s": 43_800,
    }  # fmt: skip
    return msgspec.convert(fields, Display)


def _frame_times_ms(size: tuple[int, int], revealed: str | None) -> list[float]:
    from dmi_harness.gui.dmi import DmiView

    view = DmiView(interactive=False)
    view.set_muted(True)
    view.resize(*size)
    view.show()
    while not view.windowHandle().isExposed():
        application().processEvents()
    if revealed:
        view.reveal(revealed)
    times = []
    for frame in range(FRAMES):
        display, start = busy_display(frame), perf_counter()
        view.show_display(display, frame / 10)
        view.repaint()
        times.append(1000 * (perf_counter() - start))
    view.close()
    return times


def frame_times() -> Iterator[Figure]:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    require_qt()
    application()
    for width, height in SIZES:
        scenes = [[_frame_times_ms((width, height), revealed) for _ in range(PASSES)] for revealed in SCENES]
        slowest = max(max(map(min, *passes)) for passes in scenes)
        detail = f"median {statistics.median(chain(*chain(*scenes))):.1f} ms"
        yield Figure(f"Slowest frame of the mock DMI at {width}x{height}", slowest, "ms", BUDGET_MS, detail=detail)
