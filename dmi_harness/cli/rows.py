"""dmi-harness rows, and dmi-harness events"""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dmi_harness.files.errors import InputError, suggest

from . import options
from .terminal import counted, print_json, say

if TYPE_CHECKING:
    from dmi_harness.fmea.catalogue import Row
    from dmi_harness.scenario.case import Case


def rows(
    ids: Annotated[list[str] | None, typer.Argument(help="Show these rows in full: in#20/2, or in#20.")] = None,
    event: options.Events = None,
    severity: Annotated[str | None, typer.Option(help="catastrophic, critical, marginal, 'ram issue', ...")] = None,
    failure: Annotated[str | None, typer.Option(help="deletion, insertion, corruption, ...")] = None,
    mode: Annotated[str | None, typer.Option(help="Only rows that list this mode.")] = None,
    uncovered: Annotated[
        bool, typer.Option("--uncovered", help="Only rows that lack a case for a failure mode.")
    ] = False,
    scenarios: Annotated[list[Path] | None, typer.Option(help="Count these scenarios, not the shipped ones.")] = None,
    json: options.Json = False,
) -> None:
    """List the rows of the FMEAs with their cases, or show one."""
    import msgspec

    from dmi_harness.campaign.selection import select_cases
    from dmi_harness.fmea.catalogue import catalogue, find_event, find_rows

    cases: dict[str, list[Case]] = defaultdict(list)
    for case in select_cases(scenarios or ()):
        for name in case.rows:
            cases[name].append(case)
    chosen = [row for name in ids for row in find_rows(name)] if ids else list(catalogue().values())
    if event:
        chosen = [row for row in chosen if any(row in find_event(name) for name in event)]
    for option, wanted in (("severity", severity), ("failures", failure), ("modes", mode)):
        chosen = _having(chosen, option, wanted) if wanted else chosen
    if uncovered:
        chosen = [
            row for row in chosen if row.is_testable and {*row.failures} - {case.failure for case in cases[row.id]}
        ]
    if json:
        print_json([msgspec.to_builtins(row) | _coverage(row, cases[row.id]) for row in chosen])
    elif ids:
        for row in chosen:
            _print_in_full(row, cases[row.id])
    else:
        _print_list(chosen, cases)


def _having(chosen: list["Row"], field: str, wanted: str) -> list["Row"]:
    from dmi_harness.fmea.catalogue import catalogue

    def values(row: "Row") -> set[str]:
        value = getattr(row, field) or ()
        return {str(item) for item in (value if isinstance(value, tuple) else (value,))}

    known = {value.lower(): value for row in catalogue().values() for value in values(row)}
    if wanted.lower() not in known:
        raise InputError(None, f"no row has '{wanted}' under {field}", suggest(wanted, sorted(known.values())))
    return [row for row in chosen if known[wanted.lower()] in values(row)]


def _coverage(row: "Row", cases: list["Case"]) -> dict[str, object]:
    by_failure = {failure: sum(case.failure == failure for case in cases) for failure in row.failures}
    return {"cases": len(cases), "cases_by_failure": by_failure}


def _print_list(chosen: list["Row"], cases: dict[str, list["Case"]]) -> None:
    say(f"{'row':<22}{'severity':<20}{'event':<9}{'cases':>5}  item", "bold")
    for row in chosen:
        if row.is_testable:
            figures = (
                f"{row.id:<22}{row.severity or row.not_analysed or '':<20}{row.event or '':<9}{len(cases[row.id]):>5}"
            )
            say(f"{figures}  {row.item} ({', '.join(row.failures)})")
        else:
            say(f"{row.id:<22}{row.not_analysed or 'not for a bench':<29}{'':>5}  {row.item}", "dim")
    testable = [row for row in chosen if row.is_testable]
    covered = sum(bool(cases[row.id]) for row in testable)
    say(f"{counted(len(chosen), 'row')}: {len(testable)} testable, {covered} with cases")


def _print_in_full(row: "Row", cases: list["Case"]) -> None:
    say(f"{row.id} {row.item} ({row.source})", "bold")
    details: dict[str, Sequence[str | None]] = {
        "not analysed": [row.not_analysed],
        "untestable": [row.untestable],
        "fault": [row.fault],
        "failures": [", ".join(row.failures)],
        "effect": [row.effect],
        "severity": [", ".join(filter(None, (row.severity, row.event)))],
        "modes": [" ".join(row.modes), *(f"not in {mode}: {why}" for mode, why in row.cannot_arise.items())],
        "barriers": [f"{barrier}: {barrier.summary}" for barrier in row.barriers],
        "mitigations": list(row.mitigations),
        "SUBSET-026": [", ".join(row.clauses)],
        "note": [row.srs_note],
    }
    by_title: dict[str, list[str]] = defaultdict(list)
    for case in cases:
        by_title[case.title].append(case.id)
    details["scenarios"] = [
        f"{title}: {ids[0]}" + (f" and {len(ids) - 1} more" if ids[1:] else "") for title, ids in by_title.items()
    ]
    _print_details(details)


def _print_details(details: dict[str, Sequence[str | None]]) -> None:
    for label, lines in details.items():
        for index, line in enumerate(filter(None, lines)):
            say(f"  {'' if index else label:<13}{line}")
    say()


def events(
    ids: Annotated[list[str] | None, typer.Argument(help="Show these events in full: MMI-1a.")] = None,
    json: options.Json = False,
) -> None:
    """List the hazardous events of SUBSET-088-2 with their rows and cases, or show one."""
    import msgspec

    from dmi_harness.campaign.selection import select_cases
    from dmi_harness.fmea.catalogue import find_event
    from dmi_harness.fmea.events import hazardous_events

    wanted = {row.event for name in ids or () for row in find_event(name)}
    shipped, listed = select_cases(), []
    for event in hazardous_events().values():
        if not ids or event.id in wanted:
            names = [row.id for row in find_event(event.id)]
            listed.append((event, names, sum(not set(names).isdisjoint(case.rows) for case in shipped)))
    if json:
        print_json([msgspec.to_builtins(event) | {"rows": names, "cases": count} for event, names, count in listed])
        return
    say(f"{'event':<10}{'criticality':<17}{'cases':>5}  what happens", "bold")
    for event, names, count in listed:
        say(f"{event.id:<10}{event.criticality:<17}{count:>5}  {event.title}")
        if ids:
            _print_details(
                {
                    "modes": [" ".join(event.modes) or "all"],
                    "mitigations": event.mitigations,
                    "exported": event.exported_conditions,
                    "note": [event.note],
                    "rows": [", ".join(names)],
                }
            )


COMMANDS = (rows, events)
