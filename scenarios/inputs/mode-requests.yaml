# Start, Shunting, Non Leading and isolation: requests that change the mode. Standstill is the main guard.
format: 1
id: start-inserted
title: A false Start only proposes SR; the mode still waits for the driver
rows: ["in#10/1"]
given: {mode: [SB, PT]}
steps:
  - inject: {insert: start}
  - wait: {after_s: 7}
expect:
  - effect: {request: ack_sr}
  - never: {mode: SR}
  - barrier: mode-proposal
---
id: start-inserted-on-mission
title: A false Start during a mission is refused
rows: ["in#10/1"]
given: {mode: [SR, FS]}
steps:
  - inject: {insert: start}
expect:
  - refused: start
---
id: $name-inserted-while-moving
title: A false request for $what is refused at walking pace, and not remembered at standstill
each:
  - {name: shunting, what: SH, row: "in#12/1", input: shunting, in: [FS, AD, LS, SR, OS, UN, SN], first: []}
  - {name: shunting, what: SH, row: "in#12/1", input: shunting, in: PT, first: [drive: {speed_kmh: 4, direction: reverse}]}
  - {name: exit-shunting, what: the end of SH, row: "in#14/1", input: exit_shunting, in: SH, first: []}
  - {name: non-leading, what: NL, row: "in#15/1", input: non_leading, in: [SH, FS, AD, LS, SR, OS], first: [cab: {non_leading: true}]}
rows: [$row]
given: {mode: $in, speed_kmh: 4, history: [fresh, used]}
steps:
  - $first
  - inject: {insert: $input}
  - wait: {after_s: 2}
  - drive: stop
  - wait: {after_s: 1}
expect:
  - refused: $input
---
id: $name-inserted-at-standstill
title: At standstill a false request for $what is accepted
each:
  - {name: shunting, what: SH, row: "in#12/1", input: shunting, to: SH, in: [SB, FS, AD, LS, SR, OS, UN, PT, SN], first: []}
  - {name: exit-shunting, what: the end of SH, row: "in#14/1", input: exit_shunting, to: SB, in: SH, first: []}
  - {name: non-leading, what: NL, row: "in#15/1", input: non_leading, to: NL, in: [SB, SH, FS, AD, LS, SR, OS], first: [cab: {non_leading: true}]}
rows: [$row]
given: {mode: $in}
steps:
  - $first
  - inject: {insert: $input}
expect:
  - accepted: $input
  - effect: {mode: $to}
---
id: non-leading-inserted-without-signal
title: A false request for NL is refused while the train's non-leading input is off
rows: ["in#15/1"]
given: {mode: [SB, SH, FS, AD, LS, SR, OS]}
steps:
  - inject: {insert: non_leading}
expect:
  - refused: non_leading
---
id: $name-deleted
title: The request for $what never reaches the kernel, which stays in its mode
each:
  - - {name: shunting, what: SH, row: "in#12/2", input: shunting, first: []}
    - {name: non-leading, what: NL, row: "in#15/2", input: non_leading, first: [cab: {non_leading: true}]}
  - [{in: SB}, {in: FS}, {in: SR}]
rows: [$row]
given: {mode: $in}
steps:
  - $first
  - inject: {delete: $input}
  - driver: $input
expect:
  - always: {mode: $in}
  - effect: {mode: $in, after_s: 2}
---
id: exit-shunting-deleted
title: The request to leave SH never reaches the kernel, which stays in SH
rows: ["in#14/2"]
given: {mode: SH}
steps:
  - inject: {delete: exit_shunting}
  - driver: exit_shunting
expect:
  - always: {mode: SH}
  - effect: {mode: SH, after_s: 2}
---
id: continue-shunting-inserted-$signal
title: After a false request to continue shunting, closing the desk gives $to
each:
  - {signal: without-signal, passive: false, to: SB, claim: {barrier: passive-shunting}}
  - {signal: with-signal, passive: true, to: PS, claim: {residual: {mode: PS}}}
rows: ["in#13/1"]
given: {mode: SH}
steps:
  - cab: {passive_shunting: true}
  - inject: {insert: continue_shunting, when: {after_s: 0.5}}
  - wait: {after_s: 2}
  - cab: {passive_shunting: $passive}
  - cab: {desk_open: false}
expect:
  - eventually: {mode: $to}
  - $claim
---
id: continue-shunting-deleted
title: The request to continue shunting is lost, so closing the desk ends it
rows: ["in#13/2"]
given: {mode: SH, history: [fresh, used]}
steps:
  - cab: {passive_shunting: true}
  - inject: {delete: continue_shunting}
  - driver: continue_shunting
  - cab: {desk_open: false}
expect:
  - effect: {mode: SB}
  - barrier: passive-shunting
---
id: nl-ack-$how
title: With the acknowledgement of 'NL no longer permitted' $how, NL still ends at standstill and not before
each:
  - {how: inserted, row: "in#40/1", fault: {insert: ack_nl, when: {request: ack_nl}}, then: [], claim: {accepted: ack_nl}}
  - {how: deleted, row: "in#40/2", fault: {delete: ack_nl}, then: [driver: ack_nl], claim: {effect: {request: ack_nl, after_s: 2}}}
rows: [$row]
given: {mode: NL, speed_kmh: 15}
steps:
  - inject: $fault
  - cab: {non_leading: false}
  - $then
  - wait: {after_s: 3}
  - drive: stop
expect:
  - $claim
  - barrier: non-leading
---
id: isolation-inserted$name
title: A false isolation is always obeyed; the kernel must show it, and there is no way back
each:
  - {name: "", in: [SB, SH, SM, FS, AD, LS, SR, OS, NL, UN, TR, PT, SN, RV, SF], first: []}
  - {name: -asleep, in: SB, first: [cab: {sleeping: true, desk_open: false}, wait: {mode: SL}]}
  - name: -passive
    in: SH
    first: [drive: stop, cab: {passive_shunting: true}, driver: continue_shunting, cab: {desk_open: false}, wait: {mode: PS}]
rows: ["in#36/1"]
given: {mode: $in, speed_kmh: 15}
steps:
  - $first
  - inject: {insert: isolate}
  - wait: {mode: IS}
  - drive: stop
  - cab: {desk_open: false}
  - cab: {desk_open: true}
  - wait: {after_s: 6}
expect:
  - accepted: isolate
  - effect: {mode: IS, brake: none}
  - barrier: isolation
---
id: isolation-deleted
title: The first attempt to isolate is lost; the display tells the driver so, and he tries again
rows: ["in#36/2"]
given: {mode: [SB, FS, TR, SF]}
steps:
  - inject: {delete: isolate, times: 1}
  - driver: isolate
  - wait: {after_s: 2}
  - driver: isolate
  - wait: {after_s: 3}
expect:
  - effect: {hides: {mode: IS}, after_s: 2}
  - barrier: isolation
