import hashlib
import shutil
from datetime import datetime

import pytest

from dmi_harness import __version__
from dmi_harness.evidence.record import read_cases, read_record
from dmi_harness.evidence.results import read_results
from dmi_harness.files.errors import InputError
from dmi_harness.files.shipped import ASSETS
from tests.evidence.runs import IDS, campaign, cases, command, contents
from tests.support import write


def test_a_run_records_who_ran_what_on_what_and_hashes_it(tmp_path, scenario_file):
    out = tmp_path / "run"
    bench = write(tmp_path / "lab.yaml", "name: lab\ndevice: Acme 1.0\ntolerances: {reaction_s: 0.9}\n")
    done = command("run", scenario_file, "--bench", bench, "--tester", "Zoë", "--device", "Acme 2.0", "--out", out)
    results, record = read_results(out), read_record(out)
    assert (done.exit_code, results.tester, results.version) == (0, "Zoë", __version__)
    assert results.device.startswith("Acme 2.0, on the reference kernel")
    assert datetime.fromisoformat(results.started).tzinfo
    assert record.benches[0].settings.tolerances.reaction_s == 0.9
    for source, original in ((record.benches[0].sources[0], bench), (record.scenarios[0], scenario_file)):
        assert (out / source.copy).read_bytes() == original.read_bytes()
        assert source.sha256 == hashlib.sha256(original.read_bytes()).hexdigest()
    assert read_cases(out) == cases()

    files = {name.as_posix(): data for name, data in contents(out).items()}
    sums, _ = files.pop("SHA256SUMS"), files.pop("report.html")
    assert sums.decode() == "".join(f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in sorted(files))
    assert f"Digest: {hashlib.sha256(sums).hexdigest()}" in done.output


def test_a_labs_protocol_and_its_dbc_are_kept(tmp_path, no_report):
    for name in ("example-can.yaml", "example-can.dbc"):
        shutil.copy(ASSETS / "protocols" / name, tmp_path)
    bench = write(tmp_path / "lab.yaml", "name: lab\ndmi_link: {protocol: example-can.yaml}\n")
    campaign(tmp_path / "run", bench=bench, selected=cases()[1:2])
    kept = sorted(path.name for path in (tmp_path / "run/as-run/bench-1").iterdir())
    assert kept == ["01-lab.yaml.txt", "02-example-can.yaml.txt", "03-example-can.dbc.txt"]


@pytest.mark.parametrize(("defect", "code"), [(None, 3), ("late-brake", 1)])
def test_a_failing_report_loses_nothing_and_passes_nothing(tmp_path, monkeypatch, defect, code):
    monkeypatch.setattr("dmi_harness.evidence.report.write_report", lambda folder: 1 / 0)
    results = campaign(tmp_path, defect)
    assert (results.exit_code, "report could not be written" in results.problems[0]) == (code, True)
    assert [case.id for case in read_results(tmp_path).cases] == IDS
    assert command("verify", tmp_path).exit_code == 0


@pytest.mark.parametrize("name", ["run.json", "results.json", "junit.xml", "report.html", "traces/old.jsonl"])
def test_nothing_of_an_earlier_run_is_overwritten(tmp_path, name):
    (tmp_path / "traces").mkdir()
    write(tmp_path / name, "earlier")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="already holds"):
        campaign(tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, "holds no results.json"),
        ({"run.json": "{}"}, "--resume"),
        ({"results.json": '{"format": 1, "ca'}, "is damaged"),
        ({"results.json": "[]"}, "is damaged"),
        ({"results.json": '{"format": 2}'}, "its format is 2"),
    ],
)
def test_results_that_cannot_be_read(tmp_path, files, words):
    for name, text in files.items():
        write(tmp_path / name, text)
    with pytest.raises(InputError, match=words):
        read_results(tmp_path)
