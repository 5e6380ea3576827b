import json
import shutil

import pytest

from dmi_harness.campaign.verification import verify_run
from dmi_harness.evidence.hashes import run_digest, write_sums
from dmi_harness.files.errors import InputError
from tests.evidence.runs import campaign, command, contents
from tests.support import results_in, write

pytestmark = pytest.mark.usefixtures("no_report")


@pytest.fixture(scope="module")
def breached_run(tmp_path_factory):
    campaign(folder := tmp_path_factory.mktemp("run"), "late-brake")
    return folder


@pytest.fixture
def run(breached_run, tmp_path):
    return shutil.copytree(breached_run, tmp_path / "moved")


def named(folder):
    return {problem.file for problem in verify_run(folder).problems}


def test_an_intact_run_verifies_whatever_its_verdicts_and_says_what_that_is_worth(run):
    for name in ("report.html", "report.html.part", "report.pdf", "matrix.csv", "matrix.xlsx"):
        write(run / name, "rebuilt")
    done = command("verify", run)
    assert done.exit_code == 0
    assert all(words in done.output for words in ("3 traces", "1 breached", "not a forger", run_digest(run)))


def test_one_changed_byte_in_any_file_is_named(run):
    files = {name: data for name, data in contents(run).items() if name.name not in ("report.html", "SHA256SUMS")}
    assert len(files) >= 9
    for name, data in files.items():
        middle = len(data) // 2
        (run / name).write_bytes(data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :])
        done = command("verify", run)
        assert (done.exit_code, f"FAILED {name.as_posix()}: has changed" in done.output) == (1, True)
        (run / name).write_bytes(data)


@pytest.mark.parametrize("name", ["SHA256SUMS", "results.json", "run.json", "as-run/cases.jsonl"])
def test_a_missing_part_is_named(run, name):
    (run / name).unlink()
    assert named(run) == {name}


def test_every_bad_file_is_named_at_once(run):
    (run / "traces/early-SB.jsonl").unlink()
    write(run / "traces/late-SB.jsonl", "")
    write(run / "traces/extra.jsonl", "")
    assert named(run) == {"traces/early-SB.jsonl", "traces/late-SB.jsonl", "traces/extra.jsonl"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda r: r["cases"][0].update(verdict="held"), "breached, where results.json says held"),
        (lambda r: r["cases"][0]["measurements"].update(brake_delay_s=5), "brake_delay_s is 6"),
        (lambda r: r["cases"][0].update(deviation="fine"), "'deviation' differs"),
        (lambda r: r["cases"][0].update(verdict="skipped", trace=None), "has no trace"),
        (lambda r: r.update(cases=r["cases"][1:], planned=2), "'planned'"),
        (lambda r: r["cases"].__setitem__(0, r["cases"][1]), "twice"),
        (lambda r: r["bench"].update(real_kernel=True), "'bench'"),
    ],
)
def test_results_that_do_not_follow_from_the_traces_fail_though_the_hashes_match(run, change, words):
    noted, results = run_digest(run), results_in(run)
    change(results)
    (run / "results.json").write_text(json.dumps(results))
    write_sums(run, (), {})
    done = command("verify", run, "--digest", noted)
    assert (done.exit_code, words in done.output, "not the one that was noted" in done.output) == (1, True, True)


def test_a_trace_of_another_case_is_no_proof(run):
    shutil.copy(run / "traces/early-SB.jsonl", run / "traces/late-SB.jsonl")
    write_sums(run, (), {})
    assert named(run) == {"traces/late-SB.jsonl"}


def test_the_hashes_cannot_point_outside_the_run(run):
    with (run / "SHA256SUMS").open("a") as file:
        file.write(f"{'0' * 64}  ../elsewhere\n")
    assert named(run) == {"SHA256SUMS"}


def test_a_trace_changed_during_the_run_is_not_sealed_in(tmp_path):
    def spoil(result):
        with (tmp_path / result.trace).open("a") as file:
            file.write("\n")

    campaign(tmp_path, on_result=spoil)
    assert len(named(tmp_path)) == 3


def test_what_was_in_the_folder_before_is_left_out_and_mentioned(tmp_path):
    write(tmp_path / "log.txt", "one")
    campaign(tmp_path)
    write(tmp_path / "log.txt", "two")
    found = verify_run(tmp_path)
    assert (found.problems, "log.txt" in found.notes[0]) == ([], True)


def test_a_folder_without_a_run_is_bad_usage(tmp_path):
    with pytest.raises(InputError, match="holds no results"):
        verify_run(tmp_path)
