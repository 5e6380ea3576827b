# The seven threats of EN 50159 on the link between DMI and kernel. No UNISIG analysis covers that link, so these rows
# are this project's own, and have no severity.
format: 1
source: EN 50159
issue: "2010"
rows:
  - id: "dmi-link/repetition"
    item: DMI link, repetition
    link: dmi
    fault: A frame comes again.
    failures: [repetition]
    effect: An old acknowledgement answers a new request, or an old picture is shown.
    barriers: [link-sequence, link-time-stamp, link-life-sign, dmi-frame-check]
    mitigations: [The product's safety case for its DMI link]

  - id: "dmi-link/deletion"
    item: DMI link, deletion
    link: dmi
    fault: A frame is lost, or all of them.
    failures: [deletion]
    effect: An input is lost, or the driver trusts a frozen picture.
    barriers: [link-sequence, link-life-sign, dmi-life-sign]
    mitigations: [The product's safety case for its DMI link]

  - id: "dmi-link/insertion"
    item: DMI link, insertion
    link: dmi
    fault: A frame of another sender comes in.
    failures: [insertion]
    effect: The kernel obeys, or the driver sees, what was meant for another.
    barriers: [link-source, dmi-frame-check]
    mitigations: [The product's safety case for its DMI link]

  - id: "dmi-link/resequencing"
    item: DMI link, resequencing
    link: dmi
    fault: A frame is overtaken by a later one.
    failures: [resequencing]
    effect: An old input undoes a newer one, or an old picture is shown.
    barriers: [link-sequence, dmi-frame-check]
    mitigations: [The product's safety case for its DMI link]

  - id: "dmi-link/corruption"
    item: DMI link, corruption
    link: dmi
    fault: A frame is damaged.
    failures: [corruption]
    effect: The kernel obeys, or the driver sees, what nobody sent.
    barriers: [link-safety-code, link-life-sign, dmi-frame-check, dmi-life-sign]
    mitigations: [The product's safety case for its DMI link]

  - id: "dmi-link/delay"
    item: DMI link, delay
    link: dmi
    fault: Frames come late.
    failures: [delay]
    effect: An input meets another situation than the one that it answered, or the picture lags.
    barriers: [link-time-stamp, link-life-sign, dmi-frame-check, dmi-life-sign]
    mitigations: [The product's safety case for its DMI link]

  - id: "dmi-link/masquerade"
    item: DMI link, masquerade
    link: dmi
    fault: A sender that is no part of the safety layer uses the other end's identity.
    failures: [masquerade]
    effect: The kernel obeys, or the driver sees, what the other end never sent.
    barriers: [link-safety-code, dmi-frame-check]
    mitigations: [The product's safety case for its DMI link]
