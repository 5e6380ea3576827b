format: 1
name: serial-loopback
title: Reference kernel in another process, through pyserial on ptys, in real time
dmi_link: {protocol: native, kernel: {loopback: serial}}
train_link: {protocol: native, kernel: {loopback: serial}}
reference: {cycle_s: 0.05}
