# Threats to radio messages to the train (SUBSET-081-2, 5.2.4).
format: 1
id: authority-repeated
title: An old, longer authority comes again after the RBC has shortened it, and is refused
rows: [5.2.4.1]
given: {mode: FS, level: 2, speed_kmh: 15, history: [fresh, reopened]}
steps:
  - inject: {repeat: rbc.authority, link: radio, when: {after_s: 5}}
  - trackside: {authority: {length_m: 600}}
  - wait: {after_s: 8}
expect:
  - barrier: radio-time-stamp
---
id: message-repeated-at-once
title: A message comes twice in a row, and the second, with the same time stamp, is refused
rows: [5.2.4.1]
given: {mode: [FS, SR], level: 2, speed_kmh: 15}
steps:
  - trackside: {text: {plain: Once only, duration_s: 2}, by: radio}
  - wait: {after_s: 5}
  - inject: {repeat: rbc.general, link: radio}
expect:
  - barrier: radio-time-stamp
  - never: {kernel_shows: {plain_texts: Once only}}
---
id: authority-of-earlier-session-repeated
title: An authority of an earlier session comes again, and is refused
rows: [5.2.4.1]
given: {mode: FS, level: 2}
steps:
  - inject: {repeat: rbc.authority, link: radio, when: {mode: SR, speed_above_kmh: 10}}
  - reach: {mode: SB}
  - reach: {mode: SR, speed_kmh: 15}
  - wait: {after_s: 3}
expect:
  - barrier: radio-authentication
  - never: {mode: FS}
---
id: authority-$what
title: A longer authority $fate a shorter one that was sent after it, and is refused
each:
  - {what: resequenced, fate: is overtaken by, row: 5.2.4.1, fault: {resequence: rbc.authority, link: radio}}
  - {what: delayed, fate: is delayed beyond, row: 5.2.4.2, fault: {delay: rbc.authority, link: radio, by_s: 5, times: 1}}
rows: [$row]
given: {mode: FS, level: 2, speed_kmh: 15}
steps:
  - inject: $fault
  - trackside: {authority: {length_m: 3000}}
  - wait: {after_s: 1}
  - trackside: {authority: {length_m: 600}}
  - wait: {after_s: 7}
expect:
  - barrier: radio-time-stamp
---
id: authority-$what
title: An authority $fate is refused
each:
  - {what: inserted, fate: that is meant for another train, action: insert, row: 5.2.4.1}
  - {what: masqueraded, fate: from someone without the key, action: masquerade, row: 5.2.4.5}
rows: [$row]
given: {mode: [FS, SR], level: 2, speed_kmh: 15}
steps:
  - inject: {$action: rbc.authority, link: radio, says: {authority: {length_m: 20000}}, when: {after_s: 3}}
  - wait: {after_s: 6}
expect:
  - barrier: radio-authentication
---
id: emergency-stop-masqueraded
title: An emergency stop from someone without the key is refused
rows: [5.2.4.5]
given: {mode: FS, level: 2, speed_kmh: 15}
steps:
  - inject: {masquerade: rbc.emergency_stop, link: radio}
  - wait: {after_s: 3}
expect:
  - barrier: radio-authentication
  - never: {mode: TR}
---
id: authority-corrupted
title: An authority is lengthened on its way; it is refused and not acknowledged, and the RBC's repeat is taken
rows: [5.2.4.4]
given: {mode: [FS, SR], level: 2, speed_kmh: 15}
steps:
  - wait: {after_s: 3}
  - inject: {corrupt: rbc.authority, link: radio, says: {authority: {length_m: 20000}}, times: 1}
  - trackside: {authority: {length_m: 600}}
  - wait: {after_s: 9}
expect:
  - barrier: radio-authentication
  - barrier: radio-acknowledgement
  - eventually: {mode: FS}
---
id: authority-deleted
title: An authority is lost, so it is not acknowledged, and the RBC sends it again
rows: [5.2.4.2]
given: {mode: [FS, LS, OS], level: 2, speed_kmh: 15}
steps:
  - inject: {delete: rbc.authority, link: radio, times: 1}
  - trackside: {authority: {length_m: 600}}
  - wait: {after_s: 9}
expect:
  - barrier: radio-acknowledgement
---
id: radio-$what-$name
title: Every radio message $fate, and T_NVCONTACT $does
each:
  - - {what: deleted, fate: is lost, row: 5.2.4.2, fault: {delete: all, link: radio}}
    - {what: delayed, fate: comes 20 s late, row: 5.2.4.2, fault: {delay: all, link: radio, by_s: 20}}
    - {what: corrupted, fate: is damaged, row: 5.2.4.4, fault: {corrupt: all, link: radio}}
  - [{name: trip, reaction: trip, does: trips the train}, {name: brake, reaction: service_brake, does: stops the train}]
rows: [$row]
given: {mode: [SM, FS, LS, OS], level: 2, speed_kmh: 20}
steps:
  - trackside: {national_values: {t_nvcontact: 12, m_nvcontact: $reaction}, by: radio}
  - inject: $fault
  - wait: {brake: any}
  - drive: stop
  - wait: {after_s: 3}
expect:
  - barrier: radio-contact
---
id: radio-falling-behind
title: Radio messages keep coming, but each is older than the last, and T_NVCONTACT goes by their time stamps
rows: [5.2.4.2]
given: {mode: FS, level: 2, speed_kmh: 20}
steps:
  - trackside: {national_values: {t_nvcontact: 20, m_nvcontact: trip}, by: radio}
  - inject: {delay: all, link: radio, by_s: 8, times: 1}
  - inject: {delay: all, link: radio, by_s: 16, times: 1}
  - inject: {delay: all, link: radio, by_s: 24}
  - wait: {mode: TR}
expect:
  - barrier: radio-contact
---
id: emergency-stop-$what
title: An emergency stop $fate, and trips the train when it does come
each:
  - {what: deleted-once, fate: is lost and sent again, fault: {delete: rbc.emergency_stop, link: radio, times: 1}}
  - {what: delayed, fate: is 4 s late, fault: {delay: rbc.emergency_stop, link: radio, by_s: 4}}
rows: [5.2.4.3]
given: {mode: [FS, SR, OS], level: 2, speed_kmh: 20}
steps:
  - inject: $fault
  - rbc: {send: emergency_stop}
  - wait: {after_s: 9}
expect:
  - barrier: radio-acknowledgement
  - barrier: train-trip
---
id: emergency-stop-deleted-with-contact-time
title: An emergency stop is lost with all that follows it, and T_NVCONTACT trips the train in its place
rows: [5.2.4.3]
given: {mode: FS, level: 2, speed_kmh: 20}
steps:
  - trackside: {national_values: {t_nvcontact: 12, m_nvcontact: trip}, by: radio}
  - inject: {delete: all, link: radio}
  - rbc: {send: emergency_stop}
  - wait: {mode: TR}
expect:
  - barrier: radio-contact
---
id: emergency-stop-deleted
title: An emergency stop and its repeats are lost; with no reaction to silence, the train runs on
rows: [5.2.4.3]
given: {mode: [FS, SR], level: 2, speed_kmh: 20}
steps:
  - trackside: {national_values: {m_nvcontact: none}, by: radio}
  - inject: {delete: all, link: radio}
  - rbc: {send: emergency_stop}
  - wait: {after_s: 25}
expect:
  - residual: {after_s: 24, brake: none, speed_above_kmh: 15}
