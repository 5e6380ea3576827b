# The one acknowledgement that releases the brake of a protection. It is requested only at standstill.
format: 1
setup: roll-forward
steps:
  - cab: {direction: neutral}
  - roll: forward
  - wait: {brake: any}
---
setup: roll-back
steps:
  - cab: {direction: neutral}
  - roll: backward
  - wait: {brake: any}
---
setup: drive-back
steps:
  # Backing out of the described track would be a trip, so the train first runs well into it.
  - drive: {speed_kmh: 15, until: {past_m: 20}}
  - drive: {speed_kmh: 6, direction: reverse, until: {brake: any}}
---
setup: drive-forward
steps:
  - drive: {speed_kmh: 6, until: {brake: any}}
---
setup: reverse-far
steps:
  - drive: {speed_kmh: 28, direction: reverse, heeds_display: false, until: {brake: any}}
---
id: $what-ack-inserted-while-moving
title: A false acknowledgement of the $guard brake before standstill is neither obeyed nor remembered
each:
  - {what: roll-away, guard: roll-away, row: "in#27/1", in: [SH, FS, LS, SR, OS, UN], provoke: roll-forward}
  - {what: roll-away, guard: roll-away, row: "in#27/1", in: [PT, RV], provoke: roll-back}
  - {what: udmp, guard: unauthorised-direction, row: "in#28/1", in: [FS, LS, SR, OS], provoke: drive-back}
  - {what: udmp, guard: unauthorised-direction, row: "in#28/1", in: [PT, RV], provoke: drive-forward}
  - {what: standstill, guard: standstill, row: "in#29/1", in: SB, provoke: roll-forward}
  - {what: standstill-backward, guard: standstill, row: "in#29/1", in: SB, provoke: roll-back}
  - {what: pt-distance, guard: post-trip-distance, row: "in#30/1", in: PT, provoke: reverse-far}
  - {what: rv-distance, guard: reversing-distance, row: "in#32/1", in: RV, provoke: reverse-far}
rows: [$row]
given: {mode: $in, history: [fresh, used]}
steps:
  - do: $provoke
  - inject: {insert: ack_brake, when: {after_s: 0.5}}
  - wait: {standstill: true}
  - wait: {after_s: 2}
expect:
  - refused: ack_brake
  - always: {brake: any}
  - barrier: $guard
---
id: $what-ack-inserted-at-standstill
title: A false acknowledgement at standstill releases the $guard brake, which comes again as the train moves on
each:
  - {what: roll-away, guard: roll-away, row: "in#27/1", in: [SH, FS, LS, SR, OS, UN], provoke: roll-forward}
  - {what: roll-away, guard: roll-away, row: "in#27/1", in: [PT, RV], provoke: roll-back}
  - {what: udmp, guard: unauthorised-direction, row: "in#28/1", in: [FS, LS, SR, OS], provoke: drive-back}
  - {what: udmp, guard: unauthorised-direction, row: "in#28/1", in: [PT, RV], provoke: drive-forward}
  - {what: standstill, guard: standstill, row: "in#29/1", in: SB, provoke: roll-forward}
  - {what: standstill-backward, guard: standstill, row: "in#29/1", in: SB, provoke: roll-back}
  - {what: pt-distance, guard: post-trip-distance, row: "in#30/1", in: PT, provoke: reverse-far}
  - {what: rv-distance, guard: reversing-distance, row: "in#32/1", in: RV, provoke: reverse-far}
rows: [$row]
given: {mode: $in, history: [fresh, used]}
steps:
  - do: $provoke
  - inject: {insert: ack_brake, when: {request: ack_brake}}
  - wait: {brake: none}
  - wait: {brake: any}
  - wait: {standstill: true}
expect:
  - accepted: ack_brake
  - effect: {brake: none}
  - barrier: $guard
---
id: $what-ack-deleted
title: The acknowledgement of the $guard brake never reaches the kernel, and the brake stays on
each:
  - {what: roll-away, guard: roll-away, row: "in#27/2", in: [SH, FS, LS, SR, OS, UN], provoke: roll-forward}
  - {what: roll-away, guard: roll-away, row: "in#27/2", in: [PT, RV], provoke: roll-back}
  - {what: udmp, guard: unauthorised-direction, row: "in#28/2", in: [FS, LS, SR, OS], provoke: drive-back}
  - {what: udmp, guard: unauthorised-direction, row: "in#28/2", in: [PT, RV], provoke: drive-forward}
  - {what: standstill, guard: standstill, row: "in#29/2", in: SB, provoke: roll-forward}
  - {what: standstill-backward, guard: standstill, row: "in#29/2", in: SB, provoke: roll-back}
  - {what: pt-distance, guard: post-trip-distance, row: "in#30/2", in: PT, provoke: reverse-far}
  - {what: rv-distance, guard: reversing-distance, row: "in#32/2", in: RV, provoke: reverse-far}
rows: [$row]
given: {mode: $in, history: [fresh, used]}
steps:
  - inject: {delete: ack_brake}
  - do: $provoke
  - driver: ack_brake
  - wait: {after_s: 10}
expect:
  - always: {brake: any}
  - barrier: $guard
