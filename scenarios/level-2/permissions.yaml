# Shunting and Supervised Manoeuvre, which in level 2 the RBC grants or refuses.
format: 1
id: $m-request-inserted-while-moving
title: A false request for $mode while the train moves is not passed to the RBC
each:
  - {m: sh, mode: SH, input: shunting, row: "in#12/1", in: [SM, FS, OS], first: []}
  - m: sm
    mode: SM
    input: supervised_manoeuvre
    row: "in#38/1"
    in: [SM, FS, AD, LS, SR, OS]
    first: [cab: {consist_length_m: 100}]
rows: [$row]
given: {mode: $in, level: 2, speed_kmh: 15, history: [fresh, used]}
steps:
  - $first
  - inject: {insert: $input}
expect:
  - refused: $input
---
id: sm-request-inserted-$without
title: A false request for SM is refused $where
each:
  - {without: without-length, where: without a safe consist length, in: [SB, FS, PT], level: 2, length: null}
  - {without: in-level-1, where: in level 1, in: [SB, FS], level: 1, length: 100}
rows: ["in#38/1"]
given: {mode: $in, level: $level}
steps:
  - cab: {consist_length_m: $length}
  - inject: {insert: supervised_manoeuvre}
expect:
  - refused: supervised_manoeuvre
---
id: $m-request-inserted-$outcome
title: A false request for $mode at standstill goes to the RBC, which $does
each:
  - - {m: sh, mode: SH, input: shunting, row: "in#12/1", key: on_shunting, guard: shunting-grant, first: []}
    - m: sm
      mode: SM
      input: supervised_manoeuvre
      row: "in#38/1"
      key: on_manoeuvre
      guard: supervised-manoeuvre
      first: [cab: {consist_length_m: 100}]
  - - {outcome: granted, does: grants it, answer: grant, claims: [accepted: $input, effect: {mode: $mode}]}
    - {outcome: refused, does: refuses it, answer: refuse, claims: [barrier: $guard, never: {mode: $mode}]}
rows: [$row]
given: {mode: [SB, FS, AD, LS, SR, OS, PT], level: 2}
steps:
  - $first
  - rbc: {$key: $answer}
  - inject: {insert: $input}
  - wait: {after_s: 3}
expect: [$claims]
---
id: $m-request-deleted-and-granted
title: The request for $mode is lost, and an authorisation that answers no request is ignored
each:
  - {m: sh, mode: SH, input: shunting, grant: sh_authorised, row: "in#12/2", guard: shunting-grant, first: []}
  - m: sm
    mode: SM
    input: supervised_manoeuvre
    grant: sm_authorised
    row: "in#38/2"
    guard: supervised-manoeuvre
    first: [cab: {consist_length_m: 100}]
rows: [$row]
given: {mode: [SB, FS], level: 2, history: [fresh, used]}
steps:
  - $first
  - inject: {delete: $input}
  - driver: $input
  - rbc: {send: $grant}
  - wait: {after_s: 3}
expect:
  - barrier: $guard
  - never: {mode: $mode}
---
id: $m-request-inserted-and-misanswered
title: A false request for $mode is pending, and an authorisation that does not name it is ignored
each:
  - {m: sh, mode: SH, input: shunting, grant: sh_authorised, row: "in#12/1", guard: shunting-grant, first: []}
  - m: sm
    mode: SM
    input: supervised_manoeuvre
    grant: sm_authorised
    row: "in#38/1"
    guard: supervised-manoeuvre
    first: [cab: {consist_length_m: 100}]
rows: [$row]
given: {mode: FS, level: 2}
steps:
  - $first
  - rbc: {on_shunting: nothing, on_manoeuvre: nothing}
  - inject: {insert: $input}
  - wait: {after_s: 2}
  - rbc: {send: $grant}
  - wait: {after_s: 3}
  - rbc: {on_shunting: refuse, on_manoeuvre: refuse}
  - wait: {after_s: 14}
expect:
  - barrier: $guard
  - never: {mode: $mode}
---
id: $name-hidden
title: Not told that $mode was refused, the driver sets back, and is braked
each:
  - {name: sh-refused, notice: sh_refused, mode: SH, input: shunting, row: "out#23/1", key: on_shunting, guard: shunting-grant, first: []}
  - name: sm-refused
    notice: sm_refused
    mode: SM
    input: supervised_manoeuvre
    row: "out#60/1"
    key: on_manoeuvre
    guard: supervised-manoeuvre
    first: [cab: {consist_length_m: 100}]
rows: [$row]
given: {mode: [SB, FS], level: 2}
steps:
  - $first
  - rbc: {$key: refuse}
  - inject: {delete: display.notices, value: $notice}
  - driver: $input
  - wait: {after_s: 2}
  - drive: {speed_kmh: 5, direction: reverse, heeds_display: false, until: {brake: any}}
  - drive: stop
expect:
  - effect: {differs: notices}
  - barrier: $guard
  - never: {mode: $mode}
---
id: $name-hidden
title: The RBC never answers the request for $mode, the DMI hides that, and the mode stays
each:
  - {name: sh-request-failed, notice: sh_request_failed, mode: SH, input: shunting, row: "out#24/1", key: on_shunting, guard: shunting-grant, first: []}
  - name: sm-request-failed
    notice: sm_request_failed
    mode: SM
    input: supervised_manoeuvre
    row: "out#61/1"
    key: on_manoeuvre
    guard: supervised-manoeuvre
    first: [cab: {consist_length_m: 100}]
rows: [$row]
given: {mode: FS, level: 2}
steps:
  - $first
  - rbc: {$key: nothing}
  - inject: {delete: display.notices, value: $notice}
  - driver: $input
  - wait: {after_s: 63}
expect:
  - effect: {differs: notices}
  - barrier: $guard
  - never: {mode: $mode}
---
id: $name-inserted
title: The DMI says that the request for $mode $failed, though the train is in that mode
each:
  - {name: sh-refused, notice: sh_refused, mode: SH, failed: was refused, row: "out#23/2"}
  - {name: sh-request-failed, notice: sh_request_failed, mode: SH, failed: has failed, row: "out#24/2"}
  - {name: sm-refused, notice: sm_refused, mode: SM, failed: was refused, row: "out#60/1"}
  - {name: sm-request-failed, notice: sm_request_failed, mode: SM, failed: has failed, row: "out#61/1"}
rows: [$row]
given: {mode: $mode, level: 2}
steps:
  - inject: {insert: display.notices, value: $notice}
  - wait: {after_s: 2}
expect:
  - residual: {differs: notices, mode: $mode}
---
id: sm-exit-inserted-$when
title: A false request to leave SM is $outcome
each:
  - {when: while-moving, outcome: refused while the train moves, speed: 15, claims: [refused: exit_sm]}
  - {when: at-standstill, outcome: obeyed at standstill, speed: 0, claims: [accepted: exit_sm, effect: {mode: SB}]}
rows: ["in#39/1"]
given: {mode: SM, speed_kmh: $speed, history: [fresh, used]}
steps:
  - inject: {insert: exit_sm}
expect: [$claims]
---
id: sm-exit-deleted
title: The request to leave SM is lost, and SM goes on supervising the speed
rows: ["in#39/2"]
given: {mode: SM}
steps:
  - inject: {delete: exit_sm}
  - driver: exit_sm
  - drive: {speed_kmh: 45, heeds_display: false, until: {brake: any}}
  - drive: stop
expect:
  - barrier: ceiling-speed
  - always: {mode: SM}
---
id: entering-sm-hidden
title: Not told that he is entering SM, the driver speeds up with the rear on unknown track
rows: ["out#62/1"]
given: {mode: SM}
steps:
  - inject: {delete: display.notices, value: entering_sm}
  - drive: {speed_kmh: 25}
expect:
  - residual: {differs: notices, speed_above_kmh: 20}
---
id: entering-sm-inserted
title: The DMI still says "Entering SM" when the whole consist is on known track
rows: ["out#62/1"]
given: {mode: SM, speed_kmh: 25}
steps:
  - wait: {kernel_hides: {notices: entering_sm}}
  - inject: {insert: display.notices, value: entering_sm}
  - wait: {after_s: 2}
expect:
  - residual: {differs: notices}
---
id: sm-direction
title: Misled about the permitted direction, the driver sets off the wrong way, and is braked
rows: ["out#63/1"]
given: {mode: SM, speed_kmh: 20}
steps:
  - drive: stop
  - inject: [{corrupt: display.sm_direction, value: backward}, {delete: display.sm_direction}]
  - drive: {speed_kmh: 5, direction: reverse, heeds_display: false, until: {brake: any}}
  - wait: {standstill: true}
expect:
  - effect: {differs: sm_direction}
  - barrier: unauthorised-direction
