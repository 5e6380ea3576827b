import pytest

from dmi_harness.files.errors import InputError
from dmi_harness.fmea.catalogue import catalogue, find_rows
from tests.support import cases_from


def rows_of(reference, fault):
    cases = cases_from(f"""
        id: x
        title: t
        rows: [{reference}]
        given: {{mode: FS}}
        steps: [inject: {fault}]
        expect: [refused: ack_os]
    """)
    return [row for case in cases for row in case.rows]


def test_every_row_is_found_however_it_is_spaced_or_cased():
    for name, row in catalogue().items():
        for spelt in (name, name.upper(), f" {name.replace('#', '# ').replace('/', ' / ')} ", name.replace("#0", "#")):
            assert find_rows(spelt) == [row]


def test_a_reference_ends_at_a_whole_number():
    assert [row.id for row in find_rows("in#2")] == ["in#02/1"]
    assert [row.id for row in find_rows("IN#8")] == ["in#08.1/1", "in#08.2/1"]


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("in20", "'in#20'"), ("in", "in quotes"), ("dmi_link/deletion", "'dmi-link/deletion'"), ("5.2.2.4b", "'5.2.2.4")],
)
def test_an_unknown_row_gets_the_nearest_spelling(name, remedy):
    with pytest.raises(InputError, match=remedy):
        find_rows(name)


@pytest.mark.parametrize(
    ("reference", "fault", "rows"),
    [
        ("in#20", "[{insert: ack_os}, {delete: ack_os}]", ["in#20/1", "in#20/2"]),
        ("in#20", "{delete: display.requests, value: ack_os}", ["in#20/3"]),
        ("in#20", "{insert: display.requests, value: ack_os}", ["in#20/4"]),
        ("out#10", "{delete: display.train_length_m}", ["out#10/2"]),
        ("DMI-Link", "{delete: all, link: to_dmi}", ["dmi-link/deletion"]),
        ("5.2.2", "{repeat: group, link: balise}", ["5.2.2.1"]),
    ],
)
def test_a_reference_stands_for_the_row_that_the_case_tests(reference, fault, rows):
    assert rows_of(reference, fault) == rows


@pytest.mark.parametrize(
    ("reference", "fault", "offered"),
    [
        ("in#20", "{delete: ack_ls}", "in#20/1, in#20/2, in#20/3, in#20/4"),
        ("in#20", "{insert: ack_ls}", "in#20/1, in#20/2, in#20/3, in#20/4"),
        ("in#20", "{delete: display.requests, value: ack_ls}", "in#20/1, in#20/2, in#20/3, in#20/4"),
        ("in#20", "{corrupt: ack_os, into: ack_sh}", "in#20/1, in#20/2, in#20/3, in#20/4"),
        ("in#20", "{delete: ack_os, link: to_kernel}", "in#20/1, in#20/2, in#20/3, in#20/4"),
        ("in#25", "{delete: ack_sn}", "in#25/2, in#25/3"),
        ("out#18", "{insert: display.conditions, value: radio_hole}", "out#18/5, out#18/8"),
    ],
)
def test_no_row_is_credited_on_a_guess(reference, fault, offered):
    with pytest.raises(InputError, match=rf"scenario\.yaml:3: .* tests: {offered}\."):
        rows_of(reference, fault)
