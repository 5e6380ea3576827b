"""A scale model of benchmarks/soak.py."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs ptys and /proc")


def test_a_short_soak_passes_and_a_sabotaged_one_fails():
    command = [sys.executable, ROOT / "benchmarks" / "soak.py", "--minutes", "0.04"]
    with subprocess.Popen([*command, "--sabotage", "--wire", "serial"], stdout=subprocess.PIPE, text=True) as sabotaged:
        sound = subprocess.run(command, capture_output=True, text=True, timeout=120)
        complaints, _ = sabotaged.communicate(timeout=120)
    assert sound.returncode == 0, sound.stdout + sound.stderr
    rows = [list(map(int, row.split())) for row in re.findall(r"kernel((?: +\d+){8})\n", sound.stdout)]
    assert len(rows) == 8
    assert all(sent == sum(fates) for sent, *fates, _, _ in rows)
    *_, to_noise, to_reconnections, unexplained, _, _ = map(sum, zip(*rows, strict=True))
    assert (to_noise > 0, to_reconnections > 0, unexplained) == (True, True, 0)
    assert sabotaged.returncode == 1
    for complaint in ("no recorded cause", "not noticed", "descriptors or threads grew", "memory grew"):
        assert complaint in complaints
