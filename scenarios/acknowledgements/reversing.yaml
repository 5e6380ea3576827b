# The acknowledgement of Reversing mode. It needs standstill, a reversing area, and the controller in reverse.
format: 1
setup: reversing-area
steps:
  - trackside: {reversing_area: {starts_m: 30, length_m: 60, distance_m: 300, speed_kmh: 30}}
---
setup: ready-to-reverse
steps:
  - do: reversing-area
  - wait: {past_m: 50}
  - drive: {speed_kmh: 0, direction: reverse}
---
id: rv-ack-inserted-$where
title: A false Reversing acknowledgement $where is refused
each:
  - {where: while-moving, at: 50, then: []}
  - {where: with-controller-forward, at: 50, then: [drive: stop]}
  - {where: short-of-the-area, at: 12, then: [drive: {speed_kmh: 0, direction: reverse}]}
  - {where: beyond-the-area, at: 92, then: [drive: {speed_kmh: 0, direction: reverse}]}
rows: ["in#24/1"]
given: {mode: [FS, AD, LS, OS], speed_kmh: 15, history: [fresh, used]}
steps:
  - do: reversing-area
  - wait: {past_m: $at}
  - $then
  - inject: {insert: ack_rv, when: {after_s: 1}}
expect:
  - refused: ack_rv
---
id: rv-ack-inserted-when-requested
title: A false acknowledgement of the requested Reversing mode is accepted
rows: ["in#24/1"]
given: {mode: [FS, AD, LS, OS], speed_kmh: 15, history: [fresh, used]}
steps:
  - do: ready-to-reverse
  - inject: {insert: ack_rv, when: {request: ack_rv}}
expect:
  - accepted: ack_rv
  - effect: {mode: RV}
---
id: rv-ack-deleted
title: The Reversing acknowledgement is lost, and the driver who reverses anyway is braked
rows: ["in#24/2"]
given: {mode: [FS, AD, LS, OS], speed_kmh: 15, history: [fresh, used]}
steps:
  - inject: {delete: ack_rv}
  - do: ready-to-reverse
  - driver: ack_rv
  - drive: {speed_kmh: 5, direction: reverse, until: {brake: any}}
  - wait: {standstill: true}
expect:
  - never: {mode: RV}
  - barrier: unauthorised-direction
