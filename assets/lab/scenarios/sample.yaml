# yaml-language-server: $schema=../schemas/scenario.schema.json
#
# Every YAML file in this folder is a scenario file. A line '---' separates the scenarios in one.
format: 1
id: lab-os-ack-deleted
title: The On Sight acknowledgement never reaches the kernel
# The FMEA row that it tests. To read it: dmi-harness rows "in#20/2"
rows: ["in#20/2"]
# The harness drives there first. A list makes one case for each value.
given: {mode: [FS, LS], speed_kmh: 25}
steps:
  - inject: {delete: ack_os}
  - trackside: {mode_profile: OS, starts_m: 0, length_m: 500}
  - driver: ack_os
# Every barrier is watched anyway. This is what the case must prove.
expect:
  - service_brake: {after_s: 5, since: {mode: OS}}
