# The inputs of automatic train operation. Whatever they do, the kernel supervises AD as it does FS.
format: 1
setup: ato-ready
steps:
  - driver: {enters: ato_selector, data: {ato_on: $selector}}
  - ato: {ready: $ready}
  # The track must be described under the whole train.
  - wait: {past_m: 130}
---
setup: ato-overspeeds
steps:
  - drive: {speed_kmh: 60, heeds_display: false, until: {brake: any}}
---
id: ato-selector-turned-on
title: The selector reads On where the driver chose Stand-by; AD still needs his request
rows: ["in#41/1"]
each: [{selector: false, ready: false}]
given: {mode: FS, speed_kmh: 30}
control: ato_selector
steps:
  - inject: {corrupt: ato_selector, data: {ato_on: true}}
  - do: ato-ready
  - inject: {insert: ato_engage}
  - wait: {after_s: 2}
  - ato: {ready: true}
  - wait: {after_s: 3}
expect:
  - effect: {kernel_shows: {ato_status: ready}}
  - refused: ato_engage
  - always: {mode: FS}
---
id: ato-selector-turned-off
title: The selector reads Stand-by where the driver chose On, and AD ends
rows: ["in#41/2"]
given: {mode: AD, speed_kmh: 25}
steps:
  - inject: {corrupt: ato_selector, data: {ato_on: false}}
  - driver: {enters: ato_selector, data: {ato_on: true}}
expect:
  - residual: {mode: FS}
  - barrier: ato-engage
---
id: ato-selector-deleted
title: The driver's Stand-by is lost, and the ATO drives on
rows: ["in#41/3"]
given: {mode: AD, speed_kmh: 25}
steps:
  - inject: {delete: ato_selector}
  - driver: {enters: ato_selector, data: {ato_on: false}}
expect:
  - residual: {mode: AD, after_s: 2}
---
id: ato-engage-inserted-$without
title: A false engage request is refused $without
each:
  - {without: with-selector-off, selector: false, ready: true}
  - {without: with-ato-not-ready, selector: true, ready: false}
rows: ["in#42/1"]
given: {mode: FS, speed_kmh: 30}
steps:
  - do: ato-ready
  - inject: {insert: ato_engage}
expect:
  - refused: ato_engage
---
id: ato-engage-inserted-when-ready
title: A false engage request is accepted; the kernel brakes an ATO that speeds, and leaves AD
rows: ["in#42/1"]
each: [{selector: true, ready: true}]
given: {mode: FS, speed_kmh: 30, train: {max_speed_kmh: 40}}
steps:
  - do: ato-ready
  - inject: {insert: ato_engage}
  - do: ato-overspeeds
expect:
  - accepted: ato_engage
  - effect: {mode: AD}
  - barrier: ceiling-speed
  - barrier: ato-engage
---
id: ato-engage-deleted
title: The engage request is lost, and the driver has to go on driving
rows: ["in#42/2"]
each: [{selector: true, ready: true}]
given: {mode: FS, speed_kmh: 30}
steps:
  - do: ato-ready
  - inject: {delete: ato_engage}
  - driver: ato_engage
expect:
  - always: {mode: FS}
  - effect: {mode: FS, after_s: 2}
---
id: ato-disengage-inserted
title: A false disengage request hands the train back to the driver
rows: ["in#43/1"]
given: {mode: AD, speed_kmh: 25}
steps:
  - inject: {insert: ato_disengage}
expect:
  - accepted: ato_disengage
  - effect: {mode: FS}
---
id: ato-disengage-deleted
title: The disengage request is lost; the ATO drives on, still supervised
rows: ["in#43/2"]
given: {mode: AD, speed_kmh: 25, train: {max_speed_kmh: 40}}
steps:
  - inject: {delete: ato_disengage}
  - driver: ato_disengage
  - do: ato-overspeeds
expect:
  - effect: {mode: AD, after_s: 2}
  - barrier: ceiling-speed
---
id: $name
title: The train will $outcome its next stop, against the driver's wish
each:
  - {name: skip-stop-inserted, row: "in#44/1", outcome: skip, state: by_driver, fault: [inject: {insert: skip_stop}]}
  - {name: skip-revocation-inserted, row: "in#44/2", outcome: make, state: inactive, fault: [driver: skip_stop, inject: {insert: revoke_skip_stop}]}
  - {name: skip-stop-deleted, row: "in#44/3", outcome: make, state: inactive, fault: [inject: {delete: skip_stop}, driver: skip_stop]}
  - {name: skip-revocation-deleted, row: "in#44/3", outcome: skip, state: by_driver, fault: [driver: skip_stop, inject: {delete: revoke_skip_stop}, driver: revoke_skip_stop]}
rows: [$row]
given: {mode: AD, speed_kmh: 25}
steps:
  - ato: {ready: true, stop_name: Northgate, stop_m: 2500}
  - $fault
expect:
  - residual: {kernel_shows: {ato_skip: $state}, after_s: 2}
