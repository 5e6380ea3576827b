import os

import pytest

from dmi_harness.files import folders
from dmi_harness.files.errors import InputError
from dmi_harness.files.folders import yaml_files
from dmi_harness.files.text import read_text

posix = pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")


def make(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("id: x\n")


def test_a_folder_stands_for_its_yaml_files_but_not_the_hidden_ones(tmp_path):
    make(tmp_path, "b.YML", "a.yaml", "old.yaml/c.yaml", "notes.txt", "._a.yaml", ".git/d.yaml")
    found = yaml_files([tmp_path, tmp_path / "old.yaml" / ".." / "a.yaml"])
    assert found == [tmp_path / name for name in ("a.yaml", "b.YML", "old.yaml/c.yaml")]


@posix
def test_a_linked_folder_is_read_once_and_a_broken_link_is_not_passed_over(tmp_path):
    make(tmp_path, "common/a.yaml", "lab/b.yaml")
    for name, target in (("shared", "../common"), ("loop", "."), ("gone.yaml", "gone.yaml")):
        (tmp_path / "lab" / name).symlink_to(target)
    found = yaml_files([tmp_path / "lab"])
    assert [path.name for path in found] == ["b.yaml", "gone.yaml", "a.yaml"]
    with pytest.raises(InputError, match="cannot be read"):
        read_text(found[1])


@posix
def test_a_pipe_is_refused_and_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "a.yaml")
    with pytest.raises(InputError, match="not a plain file"):
        read_text(tmp_path / "a.yaml")


@pytest.mark.parametrize("limit", ["MAX_FILES", "MAX_TOTAL_BYTES", "MAX_ENTRIES"])
def test_too_large_a_folder_is_refused(tmp_path, monkeypatch, limit):
    make(tmp_path, "a.yaml", "b.yaml", "c.yaml")
    monkeypatch.setattr(folders, limit, 2)
    with pytest.raises(InputError, match=r"more than .*\b2 "):
        yaml_files([tmp_path])
