from xml.etree import ElementTree

import pytest

from dmi_harness.evidence.junit import write_junit
from dmi_harness.oracle import Verdict
from tests.evidence.runs import result, results


def suite_of(folder, made, not_run=()):
    write_junit(folder, made, not_run)
    return ElementTree.parse(folder / "junit.xml").getroot()[0]


def outcomes(suite):
    return {case.get("name"): [c.tag for c in case if c.tag != "system-out"] for case in suite.iter("testcase")}


def test_verdicts_and_their_totals(tmp_path):
    made = results(*(result(verdict, verdict) for verdict in Verdict), result("known", "breached", deviation="why"))
    suite = suite_of(tmp_path, made)
    assert outcomes(suite) == {
        "held": [],
        "residual": [],
        "skipped": ["skipped"],
        "breached": ["failure"],
        "crashed": ["failure"],
        "inconclusive": ["error"],
        "error": ["error"],
        "known": ["skipped"],
    }
    assert [suite.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["8", "2", "2", "2"]
    assert suite.find("testcase[@name='known']/skipped").get("message") == "known deviation (breached): why"


@pytest.mark.parametrize(
    ("made", "not_run", "name"),
    [
        (results(result("a", "held"), planned=2), ["b"], "every-case-ran"),
        (results(result("a", "skipped")), [], "a-case-was-judged"),
        (results(result("a", "held"), problems=["disk full"]), [], "no-problem-arose"),
    ],
)
def test_a_run_that_does_not_pass_is_never_green(tmp_path, made, not_run, name):
    suite = suite_of(tmp_path, made, not_run)
    assert (made.exit_code, outcomes(suite)[name], suite.get("errors")) == (3, ["error"], "1")


def test_hostile_text_stays_text(tmp_path):
    text = "]]></failure><x a='\"'>&amp;\n\0\x1b[31m\ufffe\ud800 ü🚂"
    suite = suite_of(tmp_path, results(result("a", "crashed", title=text, reason=text), tester=text))
    shown = "]]></failure><x a='\"'>&amp;\n\\x00\\x1b[31m\\ufffe\\ud800 ü🚂"
    failure = suite.find("testcase/failure")
    assert (failure.get("message"), shown in failure.text) == (shown, True)
    assert suite.find("properties/property[@name='tester']").get("value") == shown
