format: 1
name: slow-display
title: A display that is sent every 300 ms and trails by 300 ms
reference: {display_cycle_s: 0.3, display_delay_s: 0.3}
