import pytest

from dmi_harness.campaign.execution import execute
from hw_adapters.benches import BenchChoice
from tests.support import shipped, write

PROTOCOLS = ["native", "example-serial", "example-can"]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_codec_changes_no_result(tmp_path, protocol):
    """One case of every third scenario, so that the protocols share them out."""
    text = f"name: virtual\ndmi_link: {{protocol: {protocol}}}\ntrain_link: {{protocol: {protocol}}}\n"
    encoded, plain = BenchChoice(str(write(tmp_path / "bench.yaml", text))).build(), BenchChoice().build()
    by_title = {}
    for case in shipped().values():
        by_title.setdefault(case.title, []).append(case)
    sample = [cases[0] for cases in by_title.values()][PROTOCOLS.index(protocol) :: len(PROTOCOLS)]
    assert [case.id for case in sample if execute(case, encoded) != execute(case, plain)] == []
