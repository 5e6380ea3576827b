format: 1
name: open-etcs
title: The open-source kernel cesarBLG/ETCS, started from $OPEN_ETCS_EVC, with the mock DMI
device: cesarBLG/ETCS
baseline: 3
launch: open-etcs
dmi_link: {protocol: open-etcs}
train_link: {protocol: open-etcs}
timing:
  # Its outputs trail its own state by about one cycle.
  latency_s: 0.07
  kernel_cycle_s: 0.05
  dialogue_s: 0.5
