import pytest

from dmi_harness.campaign.selection import select_cases
from dmi_harness.files.errors import InputError

CLEAN = """\
id: sample
title: Quittierung geht verloren, Gerät 2
rows: ["in#20/2"]
given: {mode: FS, speed_kmh: 25}
steps:
  - inject: {delete: ack_os}
  - trackside: {mode_profile: OS, starts_m: 0}
  - driver: ack_os
expect:
  - service_brake: {after_s: 5, since: {mode: OS}}
"""


def load(tmp_path, content):
    path = tmp_path / "sample.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return select_cases([path])


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("mode: FS", "Mode: fs").replace("ack_os", "ACK_OS"),
        CLEAN.replace("in#20/2", "IN# 20 / 2"),
        CLEAN.replace('["in#20/2"]', "in#20/2"),
        CLEAN.replace("speed_kmh: 25", "speed_kmh: '25.0'"),
        CLEAN.replace("speed_kmh: 25", "speed_kmh: 25.000"),
        CLEAN.replace(" ", "\xa0"),
        CLEAN.replace("\n", "\r").encode("utf-32"),
        "# joined\n\ufeff" + CLEAN,
        CLEAN.replace('"in#20/2"', "in#20"),
        CLEAN.replace('"in#20/2"', "in# 20"),
        CLEAN.replace('"in#20/2"', "IN#20"),
        CLEAN.replace('"in#20/2"', '"in #20", in#20/2') + "# as in #20\n",
    ],
    ids=range(17),
)
def test_a_file_saved_another_way_gives_the_same_cases(tmp_path, saved):
    assert load(tmp_path, saved) == load(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("mode: FS", "mode: FSS", 4, "Did you mean 'FS'?"),
        ("speed_kmh", "sped_kmh", 4, "Did you mean 'speed_kmh'?"),
        ("25}", "2,5}", 4, "decimal point"),
        ("25}", "025}", 4, "leading zero"),
        ("25}", "25 km/h}", 4, "digits only"),
        ("25}", "-5}", 4, "at least 0"),
        ("25}", "nan}", 4, "must be a number"),
        ("starts_m: 0", "starts_m: 0, border_group: NO", 7, "true or false"),
        ('["in#20/2"]', "in #20/2", 3, "in quotes"),
        ("in#20/2", "in#20/9", 3, "no row"),
        ('"in#20/2"', '"in#20/2", in #19/2', 3, "in quotes"),
        ("in#20/2", "in#" + "9" * 5000, 3, "no row"),
        ("25}", "[7,5, 10]}", 4, "decimal point, 7.5"),
        ("given:", "each: [{v: 2,5}]\ngiven:", 4, "decimal point, 2.5"),
        ("given:", "each: [{v: lost, again}]\ngiven:", 4, "holds a comma"),
        ("given:", "eahc: [{v: 1}]\ngiven:", 4, "Did you mean 'each'?"),
        ("given:", "needs: mode.SL5\ngiven:", 4, "Did you mean 'mode.SL'?"),
        ("starts_m: 0", "starts_m: 1.500", 7, "1500 or 1.5"),
        ("starts_m: 0", "starts_m: '1,500'", 7, "Write 1500, or"),
        ("speed_kmh: 25", "speed_kmh:25", 4, "space after the colon"),
        ("mode: FS", "mode: \uff26\uff33", 4, "Did you mean 'FS'?"),
        ("delete: ack_os", "delete: ack_os, times: 0", 6, "at least 1"),
        ("- driver: ack_os", "- {do: a, within_s: 5}", 8, "no other key"),
        ("  - driver", "\x1a  - driver", 8, "U+001A"),
        ("id: sample", "```yaml\nid: sample", 1, "Markdown"),
        ("  - driver", "\t- driver", 8, "tab"),
        ("title:", "id: twice\ntitle:", 2, "first on line 1"),
        ("delete: ack_os", "delete: ack_so", 6, "Did you mean"),
        ("delete: ack_os", "delete: ack_os, insert: ack_sh", 6, "exactly one action"),
        ("delete: ack_os", "corrupt: ack_os", 6, "changes nothing"),
        ("delete: ack_os", "corrupt: display.speed_kmh, value: fast", 6, "must be a number"),
        ("delete: ack_os", "insert: train_data, data: {max_speed_kmh: 82}", 6, "multiple of 5"),
        ("  - inject: {delete: ack_os}\n", "", 1, "injects no fault"),
        ("{mode: OS}}", "{}}", 10, "always hold"),
        ("mode: FS", "mode: []", 4, "makes no case"),
        ("mode: FS", "mode: UN, level: 1", 4, "cannot be reached"),
        ("mode: FS", "mode: $from", 4, "not defined"),
        ("- driver: ack_os", "- do: nothing", 8, "no setup"),
        ("id: sample", "id: ../sample", 1, "letters, digits"),
        ("id: sample", "format: 2\nid: sample", 1, "Upgrade"),
        ("id: sample", "id: !!python/object/apply:os.getcwd []", 1, "tag"),
        ("given: {mode: FS, speed_kmh: 25}", "given: &a {mode: *a}", 4, "aliases"),
        ("given: {mode: FS, speed_kmh: 25}", "given: " + "[" * 99 + "]" * 99, 4, "nested"),
    ],
)
def test_a_bad_file_gets_its_line_cause_and_remedy(tmp_path, old, new, line, words):
    assert old in CLEAN
    with pytest.raises(InputError) as caught:
        load(tmp_path, CLEAN.replace(old, new))
    assert str(caught.value).startswith(f"{tmp_path / 'sample.yaml'}:{line}: ")
    assert words in str(caught.value)
    assert caught.value.remedy


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "no scenario"), (b"\x00\x01\x02", "not text in UTF-16"), (b"#" * 2_000_000, "larger")],
    ids=range(3),
)
def test_what_is_no_scenario_file_is_refused(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, content)


@pytest.mark.parametrize(
    "title", ["Квитирование".encode("cp1251"), "Gerät".encode() + b" \xe4"], ids=["cp1251", "mixed"]
)
def test_another_code_page_is_not_guessed(tmp_path, title):
    with pytest.raises(InputError, match=r"sample\.yaml:2: .*UTF-8"):
        load(tmp_path, CLEAN.encode("cp1252").replace(b"Quittierung", title))


def test_a_stray_byte_is_found_on_its_own_line(tmp_path):
    for start in (b"", b"\xef\xbb\xbf"):
        with pytest.raises(InputError, match=r"sample\.yaml:11: "):
            load(tmp_path, start + CLEAN.encode() + b"# \xe4\n")


@pytest.mark.parametrize("text", ["010", "ON", "NO", "1:30", "3.10", "1e3"])
def test_yaml_never_retypes_text(tmp_path, text):
    (case,) = load(tmp_path, CLEAN.replace("delete: ack_os", f"insert: driver_id, data: {{driver_id: {text} }}"))
    assert case.faults[0].data == {"driver_id": text}


def test_a_list_without_spaces_is_a_list(tmp_path):
    assert [case.given.speed_kmh for case in load(tmp_path, CLEAN.replace("25}", "[10,20,30]}"))] == [10, 20, 30]


def test_capabilities_match_in_any_letter_case(tmp_path):
    assert load(tmp_path, CLEAN + "needs: [MODE.ls]")[0].needs == ("mode.LS",)


def test_a_scenario_runs_no_code_and_sees_no_environment(tmp_path, monkeypatch):
    made = tmp_path / "made"
    monkeypatch.setenv("WHO", "someone")
    with pytest.raises(InputError, match="tag"):
        load(tmp_path, CLEAN.replace("sample", f"!!python/object/apply:os.mkdir ['{made}']"))
    with pytest.raises(InputError, match="not defined"):
        load(tmp_path, CLEAN.replace("sample", "$WHO"))
    title = "a {{ 6 * 7 }} {0.__class__} ${WHO} $(id)"
    assert load(tmp_path, CLEAN.replace("Quittierung geht verloren, Gerät 2", title))[0].title == title
    assert not made.exists()
