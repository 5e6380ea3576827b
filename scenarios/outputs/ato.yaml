# What the ATO shows the driver. None of it bears on the kernel's supervision.
format: 1
setup: journey
steps:
  - driver: {enters: ato_selector, data: {ato_on: true}}
  - ato: $report
---
id: ato-$name
title: The DMI $lie; whoever then speeds is braked
each:
  - {name: status-deleted, row: "out#65/1", lie: hides the ATO's status, in: AD, field: ato_status, report: {ready: true}, fault: {delete: display.ato_status}}
  - {name: engaged-hidden, row: "out#65/2", lie: shows an engaged ATO as only ready, in: AD, field: ato_status, report: {ready: true}, fault: {corrupt: display.ato_status, value: ready}}
  - {name: engaged-shown-falsely, row: "out#65/3", lie: shows the ATO as engaged while nobody drives, in: FS, field: ato_status, report: {}, fault: {corrupt: display.ato_status, value: engaged}}
  - {name: advice-speed, row: "out#66/1", lie: advises too high a speed or none, in: FS, field: ato_advice_kmh, report: {advice_kmh: 30},
     fault: [{delete: display.ato_advice_kmh}, {corrupt: display.ato_advice_kmh, value: 60}]}
  - {name: coasting-hidden, row: "out#66/2", lie: hides the advice to coast, in: FS, field: ato_coasting, report: {coasting: true}, fault: {delete: display.ato_coasting}}
  - {name: coasting-shown-falsely, row: "out#66/3", lie: shows a coasting train that is not, in: FS, field: ato_coasting, report: {}, fault: {insert: display.ato_coasting}}
  - {name: advice-change, row: "out#66/4", lie: misplaces or hides the next change of advice, in: FS, field: ato_advice_change_m, report: {advice_change_m: 400},
     fault: [{delete: display.ato_advice_change_m}, {corrupt: display.ato_advice_change_m, by: 900}]}
  - {name: warning-deleted, row: "out#68/1", lie: does not sound the ATO's warning, in: AD, field: ato_warning, report: {ready: true, warning: true}, fault: {delete: display.ato_warning}}
rows: [$row]
given: {mode: $in, speed_kmh: 25, train: {max_speed_kmh: 40}}
steps:
  - do: journey
  - inject: $fault
  - wait: {differs: $field}
  - drive: {speed_kmh: 60, heeds_display: false, until: {brake: any}}
expect:
  - effect: {brake: any}
  - barrier: ceiling-speed
---
id: ato-$name
title: At a stop the DMI $lie, which no barrier can notice
each:
  - {name: dwell-time, row: "out#67/1", lie: shows a false dwell time or none, field: ato_dwell_s, report: {ready: true, dwell_s: 45}, true: {ato_dwell_s: 45},
     fault: [{delete: display.ato_dwell_s}, {corrupt: display.ato_dwell_s, value: 5}]}
  - {name: stop-name-corrupted, row: "out#67/2", lie: names another stop, field: ato_stop_name, report: {ready: true, stop_name: Northgate}, true: {ato_stop_name: Northgate},
     fault: {corrupt: display.ato_stop_name, value: Southgate}}
  - {name: stop-name-inserted, row: "out#67/2", lie: names a stop where none is planned, field: ato_stop_name, report: {ready: true}, true: {ato_status: engaged},
     fault: {insert: display.ato_stop_name, value: Southgate}}
  - {name: arrival-corrupted, row: "out#67/3", lie: shows a false time of arrival, field: ato_arrival_s, report: {ready: true, stop_name: Northgate, arrival_s: 43800}, true: {ato_arrival_s: 43800},
     fault: {corrupt: display.ato_arrival_s, by: 600}}
  - {name: stop-marker-corrupted, row: "out#67/4", lie: misplaces the next stop, field: ato_stop_m, report: {ready: true, stop_m: 2500}, true: {ato_stop_m: 2500},
     fault: {corrupt: display.ato_stop_m, value: 300}}
  - {name: doors-corrupted, row: "out#67/5", lie: asks for the doors on the wrong side, field: ato_doors, report: {ready: true, doors: open_left}, true: {ato_doors: open_left},
     fault: {corrupt: display.ato_doors, value: open_right}}
  - {name: accuracy-corrupted, row: "out#67/6", lie: shows an overshoot as accurate, field: ato_accuracy, report: {ready: true, accuracy: overshoot}, true: {ato_accuracy: overshoot},
     fault: {corrupt: display.ato_accuracy, value: accurate}}
  - {name: accuracy-inserted, row: "out#67/6", lie: shows an undershoot that was not reported, field: ato_accuracy, report: {ready: true}, true: {ato_status: engaged},
     fault: {insert: display.ato_accuracy, value: undershoot}}
  - {name: skip-symbol, row: "out#67/7", lie: shows a false skip status or none, field: ato_skip, report: {ready: true, stop_name: Northgate}, true: {ato_skip: inactive},
     fault: [{delete: display.ato_skip}, {corrupt: display.ato_skip, value: by_trackside}]}
  - {name: warning-inserted, row: "out#68/2", lie: sounds the ATO's warning without cause, field: ato_warning, report: {ready: true}, true: {ato_warning: false},
     fault: {insert: display.ato_warning}}
  - {name: data-request-hidden, row: "out#69/2", lie: hides that the ATO needs data, field: notices, report: {ready: true, needs_data: true}, true: {notices: ato_needs_data},
     fault: {delete: display.notices, value: ato_needs_data}}
rows: [$row]
given: {mode: AD}
steps:
  - ato: $report
  - inject: $fault
expect:
  - residual: {differs: $field, kernel_shows: $true}
  - always: {mode: AD}
