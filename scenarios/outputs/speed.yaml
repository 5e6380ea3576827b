# False speeds and distances. The driver believes them, and the kernel's supervision must catch him.
format: 1
id: $name-shown
title: The DMI $lie, and the driver who keeps to it is braked at the margin above the true ceiling
each:
  - - name: speed
      lie: hides the speed or shows it 8 km/h too low
      row: "out#03/1"
      faults: [{delete: display.speed_kmh}, {corrupt: display.speed_kmh, by: -8}]
      forward: [SH, FS, AD, LS, SR, OS, UN]
    - name: permitted-speed
      lie: hides the permitted speed or shows it 8 km/h too high
      row: "out#04/1"
      faults: [{delete: display.permitted_kmh}, {corrupt: display.permitted_kmh, by: 8}]
      forward: [SH, FS, AD, SR, OS]
  - [{in: $forward, direction: forward}, {in: RV, direction: reverse}]
rows: [$row]
given: {mode: $in}
steps:
  - inject: $faults
  - drive: {speed_kmh: 150, direction: $direction, until: {brake: any}}
  - wait: {after_s: 4}
expect:
  - effect: {kernel_shows: {supervision: intervention}}
  - barrier: ceiling-speed
---
id: speed-shown-on-fast-line
title: At 160 km/h the margin is wider; a driver misled by a low speed is braked at that one
rows: ["out#03/1"]
given: {mode: FS, speed_kmh: 10, train: {max_speed_kmh: 200}}
steps:
  - trackside: {authority: {speed_kmh: 160, length_m: 20000}}
  - inject: {corrupt: display.speed_kmh, by: -10}
  - drive: {speed_kmh: 200, until: {brake: any}}
expect:
  - effect: {speed_above_kmh: 160}
  - barrier: ceiling-speed
---
id: speed-shown-before-area
title: A driver misled by a low speed enters an OS area far too fast, and gets the emergency brake
rows: ["out#03/1"]
given: {mode: FS, speed_kmh: 25}
steps:
  - inject: {corrupt: display.speed_kmh, by: -20}
  - drive: {speed_kmh: 25, until: {speed_above_kmh: 44}}
  - trackside: {mode_profile: OS, speed_kmh: 30}
  - driver: ack_os
  - drive: stop
expect:
  - effect: {speed_above_kmh: 30}
  - barrier: ceiling-speed
---
id: speed-shown-unsupervised
title: Where no speed is supervised, nothing catches the driver who is shown a false one
each:
  - {in: [NL, SN], direction: forward}
  - {in: PT, direction: reverse}
rows: ["out#03/1"]
given: {mode: $in}
steps:
  - inject: [{delete: display.speed_kmh}, {corrupt: display.speed_kmh, by: -10}]
  - drive: {speed_kmh: 20, direction: $direction, until: {speed_above_kmh: 29}}
expect:
  - residual: {speed_above_kmh: 20}
---
id: speed-shown-at-rest
title: The DMI shows no movement while the train rolls; the $guard barrier does not depend on it
each:
  - {in: SB, guard: standstill, moves: [roll: forward, wait: {brake: any}]}
  - {in: TR, guard: trip-ack, moves: []}
rows: ["out#03/1"]
given: {mode: $in, speed_kmh: 30}
steps:
  - inject: [{delete: display.speed_kmh}, {corrupt: display.speed_kmh, value: 0}]
  - $moves
  - wait: {standstill: true}
expect:
  - effect: {differs: speed_kmh, standstill: false}
  - barrier: $guard
---
id: $name-shown
title: Without $what, the driver runs on past the ceiling, and is braked at its margin
each:
  - {name: status, what: the warning colours and sounds, row: "out#08/1", field: supervision, value: normal, in: [SH, FS, AD, LS, SR, OS, UN], direction: forward}
  - {name: status, what: the warning colours and sounds, row: "out#08/1", field: supervision, value: normal, in: RV, direction: reverse}
  - {name: intervention-speed, what: the true intervention speed, row: "out#51/1", field: intervention_kmh, value: 100, in: [FS, AD], direction: forward}
rows: [$row]
given: {mode: $in, train: {max_speed_kmh: 40}}
steps:
  - inject: [{delete: display.$field}, {corrupt: display.$field, value: $value}]
  - drive: {speed_kmh: 80, direction: $direction, heeds_display: false, until: {brake: any}}
expect:
  - effect: {differs: $field}
  - barrier: ceiling-speed
---
id: status-shown-in-post-trip
title: Without the status, the driver reverses too far after a trip, and is braked
rows: ["out#08/1"]
given: {mode: PT}
needs: display.supervision
steps:
  - inject: [{delete: display.supervision}, {corrupt: display.supervision, value: indication}]
  - drive: {speed_kmh: 28, direction: reverse, until: {brake: any}}
  - wait: {standstill: true}
expect:
  - effect: {differs: supervision}
  - barrier: post-trip-distance
---
setup: stop-ahead
steps:
  - trackside: {authority: {length_m: 220}}
---
setup: sr-distance-ahead
steps:
  - drive: stop
  - driver: {enters: sr_data, data: {sr_speed_kmh: 30, sr_distance_m: 220}}
  - drive: {speed_kmh: 25, until: {speed_above_kmh: 10}}
---
setup: run-at-the-stop
steps:
  - wait: {differs: $field}
  - drive: {speed_kmh: 25, heeds_display: false, until: {brake: any}}
  - drive: stop
---
id: $name-shown
title: Misled about the $name, the driver does not brake for his stop, and the kernel does it for him
each:
  - - {name: target-speed, row: "out#05/1", field: target_kmh, false: {corrupt: display.target_kmh, value: 40}}
    - {name: target-distance, row: "out#06/1", field: target_m, false: {corrupt: display.target_m, by: 800}}
  - [{in: [FS, AD, OS], ahead: stop-ahead}, {in: SR, ahead: sr-distance-ahead}]
rows: [$row]
given: {mode: $in, speed_kmh: 25}
steps:
  - do: $ahead
  - inject: [{delete: display.$field}, $false]
  - do: run-at-the-stop
expect:
  - effect: {brake: any}
  - barrier: target-speed
---
id: target-speed-shown-for-restriction
title: Misled about a restriction ahead, the driver keeps his speed, and the kernel slows the train in time
rows: ["out#05/1"]
given: {mode: FS, speed_kmh: 70}
steps:
  - trackside: {authority: {speed_steps: {starts_m: 700, speed_kmh: 30}}}
  - inject: {corrupt: display.target_kmh, value: 70}
  - wait: {differs: target_kmh}
  - drive: {speed_kmh: 70, heeds_display: false, until: {past_m: 720}}
expect:
  - effect: {brake: any}
  - barrier: target-speed
---
id: target-distance-shown-reversing
title: Misled about the distance left, the driver reverses past its end, and is braked
rows: ["out#06/1"]
given: {mode: RV}
steps:
  - inject: [{delete: display.target_m}, {corrupt: display.target_m, by: 800}]
  - wait: {differs: target_m}
  - drive: {speed_kmh: 25, direction: reverse, heeds_display: false, until: {brake: any}}
  - wait: {standstill: true}
expect:
  - effect: {brake: emergency}
  - barrier: reversing-distance
---
id: release-speed-shown
title: Misled about the release speed, the driver speeds up towards the signal, and gets the emergency brake
rows: ["out#07/1"]
given: {mode: [FS, AD, LS, OS], speed_kmh: 25}
steps:
  - trackside: {authority: {length_m: 200, release_kmh: 15, danger_point_m: 40}}
  - inject: [{delete: display.release_kmh}, {corrupt: display.release_kmh, value: 40}]
  - wait: {differs: release_kmh, kernel_shows: {monitoring: release}}
  - drive: {speed_kmh: 28, heeds_display: false, until: {brake: emergency}}
  - wait: {standstill: true}
expect:
  - effect: {speed_above_kmh: 15, brake: emergency}
  - barrier: target-speed
---
id: release-speed-shown-past-signal
title: With no release speed shown, the driver creeps past the signal, and is tripped
rows: ["out#07/1"]
given: {mode: FS, speed_kmh: 25}
steps:
  - trackside: {authority: {length_m: 150, release_kmh: 15, danger_point_m: 100}}
  - inject: {delete: display.release_kmh}
  - wait: {differs: release_kmh, kernel_shows: {monitoring: release}}
  - drive: {speed_kmh: 13, heeds_display: false, until: {past_m: 150}}
  - wait: {standstill: true}
expect:
  - effect: {mode: TR}
  - barrier: train-trip
---
id: time-to-indication-$how
title: With the time to indication $how, the driver misses his braking point, and the kernel brakes
each:
  - {how: deleted, row: "out#59/1", field: time_to_indication_s, fault: {delete: display.time_to_indication_s}}
  - {how: corrupted, row: "out#59/2", field: time_to_indication_s, fault: {corrupt: display.time_to_indication_s, by: 8}}
rows: [$row]
given: {mode: [FS, OS], speed_kmh: 25, train: {max_speed_kmh: 30}}
steps:
  - trackside: {authority: {length_m: 400}, national_values: {time_to_indication: true}}
  - inject: $fault
  - do: run-at-the-stop
expect:
  - effect: {brake: any}
  - barrier: target-speed
---
id: level-crossing-hidden
title: Not told of an unprotected level crossing, the driver keeps his speed, and the kernel slows the train
rows: ["out#22/1"]
each: [{field: level_crossing}]
given: {mode: [FS, AD, LS, OS], speed_kmh: 25}
steps:
  - trackside: {level_crossing: {starts_m: 220, length_m: 20, speed_kmh: 10}}
  - inject: {delete: display.level_crossing}
  - do: run-at-the-stop
expect:
  - effect: {brake: any}
  - barrier: target-speed
