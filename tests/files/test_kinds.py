"""What holds for every kind of file."""

import random
import re
import sys

import pytest

from dmi_harness.files.errors import InputError
from tests.files.samples import BENCH, DEVIATIONS, KINDS, PROTOCOL, SCENARIO, read
from tests.support import harness

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
# Free text and paths keep their letter case.
AS_TYPED = re.compile(r"(?:title|id|name|device|reason|case|port|m|area|at_most): [^,\n]*|protocol: gerät")
NOISE = [
    *"[]{},:#-&*!|>'\"$%?\t\n\0 ", "", "null", "ON", "010", "1e99", "-1", "2,5", "9" * 30, "$m", "$$", "[]", "{}",
    "\n---\n", '"\\0"', "in #20", "do: area", "\u00b2", "x" * 300,
]  # fmt: skip


def recased(text, rng):
    def word(match):
        return match[0] if AS_TYPED.fullmatch(match[0]) else rng.choice([str.upper, str.lower, str.title])(match[0])

    return re.sub(rf"{AS_TYPED.pattern}|\w+", word, text)


@pytest.mark.parametrize("kind", KINDS)
def test_encoding_line_ends_and_letter_case_make_no_difference(tmp_path, kind):
    text, rng = KINDS[kind][0], random.Random(1)
    # The two that keep the spelling of a name, and fold it where they use it.
    text = text.replace("barrier: claim", "verdict: crashed").replace("  protocol: native\n", "")
    clean = read(kind, tmp_path, text)
    for encoding in ENCODINGS:
        for line_end in ("\n", "\r\n", " \r\n"):
            saved = recased(text, rng).replace("\n", line_end)
            assert read(kind, tmp_path, saved.encode(encoding)) == clean, saved


@pytest.mark.parametrize("kind", ["scenario", "bench"])
def test_a_damaged_file_is_read_or_refused_with_a_place_and_a_remedy(tmp_path, kind):
    rng, refusals = random.Random(2), []
    for _ in range(400):
        words = re.findall(r"\w+|\W", KINDS[kind][0])
        for _ in range(rng.randint(1, 2)):
            words[rng.randrange(len(words))] = rng.choice(NOISE if rng.random() < 0.7 else words)
        try:
            read(kind, tmp_path, "".join(words))
        except InputError as error:
            refusals.append(error)
    assert 200 < len(refusals) < 400
    assert [str(error) for error in refusals if not (error.place and error.place.line and error.remedy)] == []


@pytest.mark.parametrize("port", [r'"ports\0"', r'"dev\rs485"'])
def test_a_backslash_does_not_change_a_path_in_silence(tmp_path, port):
    with pytest.raises(InputError, match=r"bench\.yaml:9: .*single quotes"):
        read("bench", tmp_path, BENCH.replace("COM3", port))


def test_check_knows_each_kind_by_its_keys_even_if_they_are_misspelt(tmp_path):
    for kind, (text, _) in KINDS.items():
        (tmp_path / f"{kind}.yaml").write_text(text, encoding="utf-16")
    misspelt = {"title": SCENARIO, "name": BENCH, "protocol": PROTOCOL, "deviations": DEVIATIONS}
    for key, text in misspelt.items():
        (tmp_path / f"wrong-{key}.yaml").write_text(text.replace(f"{key}:", f"{key}x:", 1), encoding="utf-8")
    (tmp_path / "twin.yaml").write_text(SCENARIO, encoding="utf-8")
    done = harness("check", ".", cwd=tmp_path)
    assert done.returncode == 2
    assert [line.split()[0] for line in done.stdout.splitlines()] == ["ok"] * 4 + ["error"] * 5
    assert "twin.yaml:5: the case id 'os-ack-deleted-FS' is already taken at scenario.yaml:5" in done.stdout
    assert [key for key in misspelt if f"unknown key '{key}x'. Did you mean '{key}'?" not in done.stdout] == []


@pytest.mark.parametrize("bad", ["z.yaml", "protocol.yaml", "deviations.yaml"])
def test_no_bench_is_touched_until_every_file_is_checked(tmp_path, bad):
    files = {
        "a.yaml": SCENARIO,
        "z.yaml": SCENARIO.replace("-ack-deleted", "-other"),
        "protocol.yaml": PROTOCOL,
        "deviations.yaml": DEVIATIONS,
        "bench.yaml": f"""
            name: lab
            dmi_link: {{protocol: protocol.yaml, kernel: {{serial: {{port: "loop://"}}}}}}
            train_link: {{kernel: {{serial: {{port: "loop://"}}}}}}
            reset: {{by: command, command: ['{sys.executable}', -c, "open('touched', 'w')"]}}
        """,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text + "oops: 1\n" * (name == bad), encoding="utf-8")
    options = ["--bench", "bench.yaml", "--deviations", "deviations.yaml", "--case", "os-ack-deleted-FS"]
    done = harness("run", "a.yaml", "z.yaml", *options, cwd=tmp_path)
    assert done.returncode == 2
    assert re.search(rf"{bad}:\d+: unknown key 'oops'", done.stderr)
    assert {path.name for path in tmp_path.iterdir()} == set(files)
