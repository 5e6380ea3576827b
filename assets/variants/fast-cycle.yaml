format: 1
name: fast-cycle
title: A kernel cycle of 50 ms
reference: {cycle_s: 0.05, display_cycle_s: 0.05}
