import json
import shutil

import pytest

from tests.evidence.report.samples import HOSTILE, SCENARIOS
from tests.support import ROOT, harness, write


def _run(folder, *options):
    cases = write(folder / "cases.yaml", SCENARIOS)
    bench = write(folder / "bench.yaml", "{format: 1, name: level-1, lacks: [level.2]}")
    done = harness("run", cases, "--bench", bench, "--jobs", 1, "--out", folder / "run", *options)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder / "run"


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    return _run(tmp_path_factory.mktemp("clean"))


@pytest.fixture(scope="session")
def defective(tmp_path_factory):
    """The late brake is a known deviation, and every text that a user can give is hostile."""
    folder = tmp_path_factory.mktemp("defective")
    known = {"format": 1, "deviations": [{"case": "lost-FS", "barrier": ["ack-brake"], "reason": HOSTILE}]}
    deviations = write(folder / "known.yaml", json.dumps(known))
    return _run(folder, "--defect", "late-brake", "--deviations", deviations, "--tester", HOSTILE, "--device", HOSTILE)


@pytest.fixture(scope="session")
def threatened(tmp_path_factory):
    """The kernel claims no check of a frame's source, and does not check the time stamps of the radio."""
    folder = tmp_path_factory.mktemp("threatened")
    claims = {"kernel": ["sequence_number", "time_stamp", "life_sign"], "dmi": ["life_sign"]}
    bench = write(folder / "bench.yaml", json.dumps({"format": 1, "name": "lab", "dmi_link": {"defences": claims}}))
    cases = ("link-ack-inserted-FS", "link-dmi-frozen-FS", "authority-delayed-FS", "radio-deleted-trip-OS")
    options = ("--bench", bench, "--defect", "radio-stamps-unchecked", "--jobs", 1, "--out", folder / "run")
    done = harness("run", ROOT / "scenarios/transmission", *options, *(f"--case={case}" for case in cases))
    assert done.returncode == 1, done.stdout + done.stderr
    return folder / "run"


@pytest.fixture
def copy(clean, tmp_path):
    return shutil.copytree(clean, tmp_path / "copy")
