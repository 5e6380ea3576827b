import json
import shutil

import pytest

from tests.evidence.report.samples import HOSTILE, SCENARIOS
from tests.support import harness, write


def _run(folder, *options):
    done = harness("run", write(folder / "cases.yaml", SCENARIOS), "--jobs", 1, "--out", folder / "run", *options)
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


@pytest.fixture
def copy(clean, tmp_path):
    return shutil.copytree(clean, tmp_path / "copy")
