"""Finding a protocol by its name."""

import subprocess
import sys
from pathlib import Path

import pytest

from dmi_harness.files.errors import InputError, Place
from hw_adapters.protocols import load_protocol
from tests.hw_adapters.protocols.wires import SERIAL, edited

PLACE = Place("bench.yaml", 3)


@pytest.mark.parametrize("name", ["native", "open-etcs", "example-serial", "example-can"])
def test_built_in_protocols_are_loaded_once(tmp_path, name):
    assert load_protocol(name, tmp_path).name == name
    assert load_protocol(name.upper(), Path()) is load_protocol(name, tmp_path)


@pytest.mark.parametrize("name", ["mine.yaml", "mine.protocol", "lab/mine"])
def test_a_description_is_found_from_the_folder_and_read_again_only_when_edited(tmp_path, name):
    (tmp_path / "lab").mkdir()
    (tmp_path / name).write_text(SERIAL)
    assert load_protocol(name, tmp_path) is load_protocol(name, tmp_path)
    (tmp_path / name).write_text(edited(SERIAL, "my-serial-dmi", "edited"))
    assert load_protocol(name, tmp_path).name == "edited"


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("example-cna", "Did you mean 'example-can'"),
        ("gone.yaml", "no protocol description"),
        ("x" * 999, "no protocol"),
    ],
    ids=["misspelt", "missing", "long"],
)
def test_an_unknown_name_is_refused_at_its_place(tmp_path, name, complaint):
    with pytest.raises(InputError, match=f"^bench.yaml:3: .*{complaint}"):
        load_protocol(name, tmp_path, PLACE)


def test_entry_points(tmp_path, monkeypatch):
    module = "from hw_adapters.protocols.native import NativeProtocol\nclass Acme(NativeProtocol):\n    name = 'acme'\n"
    (tmp_path / "acme_dmi.py").write_text(module)
    (info := tmp_path / "acme_dmi-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: acme-dmi\nVersion: 1\n")
    entries = "acme = acme_dmi:Acme\nacme-broken = acme_dmi:Gone\nacme-odd = acme_dmi:__name__\n"
    (info / "entry_points.txt").write_text("[dmi_harness.protocols]\n" + entries)
    monkeypatch.syspath_prepend(tmp_path)
    assert load_protocol("acme", Path()).name == "acme"
    for name, complaint in (
        ("acme-broken", "cannot be loaded"),
        ("acme-odd", "not a WireProtocol"),
        ("acne", "'acme'"),
    ):
        with pytest.raises(InputError, match=f"^bench.yaml:3: .*{complaint}"):
            load_protocol(name, Path(), PLACE)


def test_a_serial_protocol_does_not_import_cantools():
    code = (
        "import sys, pathlib, hw_adapters.protocols as protocols;"
        "protocols.load_protocol('example-serial', pathlib.Path());"
        "sys.exit('cantools' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[3])
