format: 1
name: can-loopback
title: Reference kernel in another process, through slcan on ptys, in real time
dmi_link: {protocol: native, kernel: {loopback: can}}
train_link: {protocol: native, kernel: {loopback: can}}
reference: {cycle_s: 0.05}
