# Override is a request, guarded by speed, mode and data. It has no location condition.
format: 1
setup: pass-signal-at-danger
steps:
  - drive: {speed_kmh: 10}
  - trackside: {stop: $signal}
  - wait: {after_s: 3}
---
id: override-$how-while-moving
title: Override, $how, is refused above its speed limit, and in SB in level 1
each:
  - - {how: inserted, row: "in#11/1", fault: {insert: override}, then: []}
    - {how: offered-falsely, row: "in#11/3", fault: {insert: display.enabled, value: override}, then: [driver: override]}
  - - {in: [SB, SH, FS, AD, LS, SR, OS, UN, SN], first: []}
    - {in: PT, first: [drive: {speed_kmh: 20, direction: reverse}]}
rows: [$row]
given: {mode: $in, speed_kmh: 20}
steps:
  - $first
  - inject: $fault
  - $then
expect:
  - refused: override
---
id: override-inserted-$side-national-speed
title: With V_NVALLOWOVTRP at 20 km/h, a false override at $speed km/h is $outcome
each:
  - {side: above, speed: 22, outcome: refused}
  - {side: below, speed: 18, outcome: accepted}
rows: ["in#11/1"]
given: {mode: FS, speed_kmh: $speed}
steps:
  - trackside: {national_values: {v_nvallowovtrp: 20}}
  - inject: {insert: override, when: {after_s: 1}}
expect:
  - $outcome: override
---
id: override-inserted-at-standstill
title: At standstill a false override is accepted, and the train passes a stop without a trip
each:
  - {in: [FS, AD, LS, SR, OS], signal: signal_at_danger, after: SR}
  - {in: SH, signal: if_in_sh, after: SH}
rows: ["in#11/1"]
given: {mode: $in}
steps:
  - inject: {insert: override}
  - wait: {after_s: 1}
  - do: pass-signal-at-danger
expect:
  - accepted: override
  - effect: {mode: $after, past_m: 8, after_s: 7}
---
id: override-inserted-outside-authority
title: At standstill a false override is accepted
rows: ["in#11/1"]
given: {mode: [UN, SN, PT]}
steps:
  - inject: {insert: override}
expect:
  - accepted: override
  - effect: {kernel_shows: {override_active: true}}
---
id: override-deleted
title: The driver's override is lost, and the train is tripped at the stop that he was told to pass
each:
  - {in: [FS, SR, OS], signal: signal_at_danger}
  - {in: SH, signal: if_in_sh}
rows: ["in#11/2"]
given: {mode: $in}
steps:
  - inject: {delete: override}
  - driver: override
  - do: pass-signal-at-danger
expect:
  - effect: {mode: TR}
  - barrier: train-trip
---
id: override-button-hidden
title: The DMI keeps the override button disabled, and the kernel stays as it is
rows: ["in#11/4"]
given: {mode: [FS, SH, UN]}
steps:
  - inject: {delete: display.enabled, value: override}
  - wait: {after_s: 3}
expect:
  - effect: {kernel_shows: {enabled: override}, hides: {enabled: override}}
  - never: {kernel_shows: {override_active: true}}
---
id: override-inserted-before-two-stops
title: A false override is used up by the first stop order, so the second trips the train
each: [{in: SR, signal: if_in_sr}, {in: SH, signal: if_in_sh}]
rows: ["in#11/1"]
given: {mode: $in}
steps:
  - inject: {insert: override}
  - wait: {after_s: 1}
  - do: pass-signal-at-danger
  - do: pass-signal-at-danger
expect:
  - accepted: override
  - barrier: override-end
  - barrier: train-trip
