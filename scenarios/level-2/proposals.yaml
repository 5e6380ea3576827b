# On Sight, Limited Supervision and Shunting from Stand By and Post Trip, where only an RBC can propose them.
#
# Here the acknowledgement comes first: without it there is no change of mode, and so no timer and no brake.
format: 1
setup: proposed
steps:
  - rbc: {on_start: $area}
  - driver: start
  - wait: {request: ack_$m}
---
id: $m-proposal-ack-deleted
title: The acknowledgement of the RBC's $area proposal is lost; the train stays where it is, unbraked
each:
  - {m: os, area: OS, row: "in#20/2"}
  - {m: ls, area: LS, row: "in#19/2"}
  - {m: sh, area: SH, row: "in#21/2"}
rows: [$row]
given: {mode: [SB, PT], level: 2, history: [fresh, used]}
steps:
  - inject: {delete: ack_$m}
  - do: proposed
  - driver: ack_$m
  - wait: {after_s: 7}
expect:
  - effect: {request: ack_$m, after_s: 6}
  - never: {mode: [FS, $area]}
  - never: {brake: any}
---
id: $m-proposal-hidden
title: The DMI hides the RBC's $area proposal; the train stays where it is, unbraked
each:
  - {m: os, area: OS, row: "in#20/3"}
  - {m: ls, area: LS, row: "in#19/3"}
  - {m: sh, area: SH, row: "in#21/3"}
rows: [$row]
given: {mode: [SB, PT], level: 2, history: [fresh, used]}
steps:
  - attentive: true
  - inject: {delete: display.requests, value: ack_$m}
  - do: proposed
  - wait: {after_s: 7}
expect:
  - effect: {request: ack_$m, after_s: 6}
  - never: {mode: [FS, $area]}
  - never: {brake: any}
---
id: $m-proposal-ack-inserted-before-start
title: A false $area acknowledgement before the RBC proposes it is neither obeyed nor remembered
each:
  - {m: os, area: OS, row: "in#20/1"}
  - {m: ls, area: LS, row: "in#19/1"}
  - {m: sh, area: SH, row: "in#21/1"}
rows: [$row]
given: {mode: [SB, PT], level: 2, history: [fresh, used]}
steps:
  - inject: {insert: ack_$m}
  - wait: {after_s: 3}
  - do: proposed
  - wait: {after_s: 2}
expect:
  - refused: ack_$m
  - never: {mode: $area}
---
id: $m-proposal-ack-inserted
title: A false acknowledgement of the RBC's $area proposal is accepted
each:
  - {m: os, area: OS, row: "in#20/1"}
  - {m: ls, area: LS, row: "in#19/1"}
  - {m: sh, area: SH, row: "in#21/1"}
rows: [$row]
given: {mode: [SB, PT], level: 2}
steps:
  - do: proposed
  - inject: {insert: ack_$m, when: {after_s: 2}}
expect:
  - accepted: ack_$m
  - effect: {mode: $area}
---
id: $m-proposal-ack-inserted-after-closed-desk
title: The RBC's $area proposal goes when the desk is closed, so a false acknowledgement changes nothing
each:
  - {m: os, area: OS, row: "in#20/1"}
  - {m: ls, area: LS, row: "in#19/1"}
  - {m: sh, area: SH, row: "in#21/1"}
rows: [$row]
given: {mode: SB, level: 2}
steps:
  - do: proposed
  - cab: {desk_open: false}
  - wait: {after_s: 2}
  - cab: {desk_open: true}
  - inject: {insert: ack_$m, when: {after_s: 2.5}}
expect:
  - refused: ack_$m
---
id: $m-ack-by-radio-deleted
title: The acknowledgement of an $area area that the RBC has sent never reaches the kernel
each:
  - {m: os, area: OS, row: "in#20/2"}
  - {m: ls, area: LS, row: "in#19/2"}
  - {m: sh, area: SH, row: "in#21/2"}
rows: [$row]
given: {mode: FS, level: 2, speed_kmh: 15, history: [fresh, used]}
steps:
  - inject: {delete: ack_$m}
  - trackside: {mode_profile: $area, starts_m: 0, length_m: 500}
  - driver: ack_$m
expect:
  - service_brake: {after_s: 5, since: {mode: $area}}
---
id: sr-ack-inserted-before-authorisation
title: In level 2, Start alone proposes nothing, so a false SR acknowledgement before the RBC's answer changes nothing
rows: ["in#22/1"]
given: {mode: [SB, PT], level: 2, history: [fresh, used]}
steps:
  - rbc: {on_start: nothing}
  - driver: start
  - inject: {insert: ack_sr, when: {after_s: 2}}
expect:
  - refused: ack_sr
---
id: override-inserted-in-level-2
title: In level 2 a false Override request takes a train with valid data from Stand By to SR
rows: ["in#11/1"]
given: {mode: SB, level: 2, history: [fresh, used]}
steps:
  - inject: {insert: override}
expect:
  - accepted: override
  - effect: {mode: SR}
---
id: override-inserted-without-data
title: In level 2 a false Override request in Stand By is refused while the train data is not valid
rows: ["in#11/1"]
given: {mode: SB, level: 2, history: [fresh, used]}
steps:
  - cab: {desk_open: false}
  - wait: {after_s: 2}
  - cab: {desk_open: true}
  - inject: {insert: override, when: {after_s: 2.5}}
expect:
  - refused: override
---
id: override-deleted-in-level-2
title: In level 2 a lost Override request leaves the train in Stand By
rows: ["in#11/2"]
given: {mode: SB, level: 2}
steps:
  - inject: {delete: override}
  - driver: override
  - wait: {after_s: 3}
expect:
  - effect: {mode: SB, after_s: 2}
  - never: {mode: SR}
