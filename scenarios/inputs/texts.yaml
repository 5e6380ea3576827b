# Acknowledgements of texts. ETCS safety does not rest on them, but trackside may tie a brake to one.
format: 1
setup: text-with-brake
steps:
  - trackside: {text: {$kind: $text, duration_s: 8, ack: true, brake: $brake}}
---
id: $kind-text-ack-deleted-$brake
title: The acknowledgement of a $kind text is lost; the text stays, and the $brake brake comes when its time is over
each:
  - - {kind: fixed, row: "in#16/1", text: lx_not_protected, ack: ack_fixed_text}
    - {kind: plain, row: "in#17/1", text: Workers on the line, ack: ack_plain_text}
  - [{brake: service}, {brake: emergency}]
rows: [$row]
given: {mode: [FS, SR, UN], speed_kmh: 15}
steps:
  - inject: {delete: $ack}
  - do: text-with-brake
  - driver: $ack
  - wait: {brake: $brake}
  - wait: {standstill: true}
expect:
  - effect: {brake: $brake}
  - barrier: text-ack
---
id: $kind-text-ack-inserted
title: A false acknowledgement removes an unread $kind text, and with it the brake
each:
  - {kind: fixed, row: "in#16/2", text: lx_not_protected, ack: ack_fixed_text, brake: service}
  - {kind: plain, row: "in#17/2", text: Workers on the line, ack: ack_plain_text, brake: service}
rows: [$row]
given: {mode: [FS, SR, UN], speed_kmh: 15}
steps:
  - do: text-with-brake
  - inject: {insert: $ack, when: {request: $ack}}
  - wait: {after_s: 11}
expect:
  - accepted: $ack
  - never: {brake: any}
---
id: $kind-text-ack-inserted-early
title: A false acknowledgement before the $kind text has come is not remembered
each:
  - {kind: fixed, row: "in#16/2", text: lx_not_protected, ack: ack_fixed_text, brake: service}
  - {kind: plain, row: "in#17/2", text: Workers on the line, ack: ack_plain_text, brake: service}
rows: [$row]
given: {mode: FS, speed_kmh: 15, history: [fresh, used]}
steps:
  - inject: {insert: $ack}
  - wait: {after_s: 3}
  - do: text-with-brake
  - wait: {brake: any}
expect:
  - refused: $ack
  - barrier: text-ack
