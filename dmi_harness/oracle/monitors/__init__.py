"""The monitors. All of them watch every trace, whatever its scenario is about."""

from dmi_harness.oracle.book import Book
from dmi_harness.oracle.causes import judge_causes
from dmi_harness.oracle.facts import Facts
from dmi_harness.oracle.holds import judge_holds

from . import (
    ack_brake,
    areas,
    ato,
    balises,
    data_entry,
    dmi,
    dmi_link,
    levels,
    linking,
    modes,
    movement,
    radio,
    rbc_requests,
    speed,
    texts,
    trip,
)

_MONITORS = (
    modes.watch_modes,
    modes.watch_proposals,
    modes.watch_shunting,
    modes.watch_non_leading,
    modes.watch_override,
    areas.watch_areas,
    levels.watch_levels,
    trip.watch_trip_ack,
    trip.watch_trip_causes,
    movement.watch_reversing,
    movement.watch_movement,
    speed.watch_speed,
    data_entry.watch_data_entry,
    balises.watch_covers,
    balises.watch_btm_inhibition,
    ato.watch_ato,
    texts.watch_texts,
    rbc_requests.watch_permissions,
    rbc_requests.watch_track_ahead,
    rbc_requests.watch_reports,
    linking.watch_linking,
    radio.watch_consistency,
    radio.watch_acknowledgements,
    radio.watch_authorities,
    radio.watch_contact,
    dmi_link.watch_kernel_life_sign,
    dmi_link.watch_kernel_frames,
    dmi_link.watch_screen,
    dmi.watch_indications,
    dmi.watch_touches,
    # Last, since it must know every other reason for a brake.
    ack_brake.watch_ack_brake,
)


def run_monitors(facts: Facts) -> Book:
    book = Book(facts)
    for monitor in _MONITORS:
        monitor(book)
    judge_causes(book)
    judge_holds(book)
    book.findings.sort(key=lambda finding: finding.t)
    return book
