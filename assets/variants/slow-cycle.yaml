format: 1
name: slow-cycle
title: A kernel cycle of 200 ms
reference: {cycle_s: 0.2, display_cycle_s: 0.2}
