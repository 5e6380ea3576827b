# Event messages between sync bytes, with a length, a counter and a CRC-16. docs/protocols.md explains the keys.
format: 1
protocol: example-serial
title: Event messages on a serial line, for both links

serial:
  byte_order: big
  max_payload: 4000
  frame:
    - {part: sync, value: [0xEB, 0x90]}
    - {part: length, bytes: 2}
    - {part: id}
    - {part: counter}
    - {part: payload}
    - {part: crc, algorithm: CRC-16/CCITT-FALSE}

tables:
  modes: {NP: 10, SB: 11, SL: 12, NL: 13, PS: 20, SH: 21, SM: 22, FS: 30, AD: 31, LS: 32, OS: 33, SR: 34,
          UN: 40, SN: 41, RV: 50, TR: 60, PT: 61, SF: 70, IS: 71}
  levels: {"0": 0x30, "1": 0x31, "2": 0x32, NTC: 0x4E}
  # These serve as codes, and as bit numbers in the sets of requests and of enabled buttons.
  inputs: {ack_level: 1, ack_ls: 2, ack_os: 3, ack_sh: 4, ack_sr: 5, ack_un: 6, ack_rv: 7, ack_sn: 8, ack_trip: 9,
           ack_fixed_text: 10, ack_plain_text: 11, ack_nl: 12, ack_brake: 13, track_ahead_free: 14,
           driver_id: 16, level: 17, train_data: 18, validate_train_data: 19, running_number: 20, start: 21,
           override: 22, shunting: 23, exit_shunting: 24, continue_shunting: 25, non_leading: 26, isolate: 27,
           adhesion: 28, sr_data: 29, set_vbc: 30, remove_vbc: 31, language: 32, toggle_limits: 33,
           ato_selector: 34, ato_engage: 35, ato_disengage: 36, skip_stop: 37, revoke_skip_stop: 38,
           inhibit_btm_alarm: 39, revoke_btm_inhibition: 40, rbc_contact: 41, radio_network: 42, radio_type: 43,
           one_radio: 44, supervised_manoeuvre: 45, exit_sm: 46, train_integrity: 47}
  categories: {PASS 1: 1, PASS 2: 2, PASS 3: 3, TILT 1: 11, TILT 2: 12, TILT 3: 13, TILT 4: 14, TILT 5: 15,
               TILT 6: 16, TILT 7: 17, FP 1: 21, FP 2: 22, FP 3: 23, FP 4: 24, FG 1: 31, FG 2: 32, FG 3: 33, FG 4: 34}
  gauges: {G1: 1, GA: 2, GB: 3, GC: 4, none: 9}
  axle_loads: {A: 1, HS17: 2, B1: 3, B2: 4, C2: 5, C3: 6, C4: 7, D2: 8, D3: 9, D4: 10, D4XL: 11, E4: 12, E5: 13}
  doors: {open_both: 1, open_left: 2, open_right: 3, opened: 4, close: 5, closing: 6, closed: 7}
  accuracies: {undershoot: 1, accurate: 2, overshoot: 3}
  radio_types: {GSM-R: 1, FRMCS: 2, FRMCS+GSM-R: 3}

messages:
  # From the kernel to the DMI. Details go out when they change, and once a second for a DMI that starts late.
  driving:
    id: 0x11
    carries: display
    on_change: true
    cycle_s: 1
    fields:
      - {field: speed_kmh, bytes: 2, scale: 0.1, none: 0xFFFF}
      - {field: permitted_kmh, bytes: 2, scale: 0.1, none: 0xFFFF}
      - {field: intervention_kmh, bytes: 2, scale: 0.1, none: 0xFFFF}
      - {field: target_m, bytes: 3, signed: true, none: 0x800000}
      - {field: next_speed_m, bytes: 3, signed: true, none: 0x800000}
      - {field: indication_m, bytes: 3, signed: true, none: 0x800000}
      - {field: authority_m, bytes: 3, signed: true, none: 0x800000}
      - {field: geographical_m, bytes: 4, signed: true, none: 0x80000000}
      - {field: clock_s, bytes: 3, none: 0xFFFFFF}
  limits:
    id: 0x12
    carries: display
    on_change: true
    cycle_s: 1
    fields:
      - {field: target_kmh, bytes: 2, none: 0xFFFF}
      - {field: release_kmh, bytes: 2, none: 0xFFFF}
      - {field: lssma_kmh, bytes: 2, none: 0xFFFF}
      - {field: set_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: next_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: time_to_indication_s, bytes: 2, none: 0xFFFF}
      - {field: gradient_permille, bytes: 2, offset: -1000, none: 0xFFFF}
      - {field: monitoring, bits: 4, codes: {ceiling: 1, target: 2, release: 3}}
      - {field: supervision, bits: 4, codes: {normal: 1, indication: 2, overspeed: 3, warning: 4, intervention: 5}}
  symbols:
    id: 0x13
    carries: display
    on_change: true
    cycle_s: 1
    fields:
      - {field: enabled, bytes: 6, flags: inputs}
      - {field: limits_shown}
      - {field: brake_symbol}
      - {field: override_active}
      - {field: reversing_allowed}
      - {field: slippery_rail}
      - {field: level_crossing}
      - {field: btm_inhibited}
      - {field: track_ahead_free}
      - {field: radio_connection, bits: 4, codes: {up: 1, lost: 2}}
      - {field: sm_direction, bits: 4, codes: {forward: 1, backward: 2}}
      - field: conditions
        byte: 8
        bytes: 2
        flags: {air_tightness: 0, eddy_brake_off: 1, lower_pantograph: 2, magnetic_brake_off: 3, neutral_section: 4,
                non_stopping: 5, radio_hole: 6, regenerative_brake_off: 7, sound_horn: 8, tunnel_stopping: 9}
  texts:
    id: 0x14
    carries: display
    on_change: true
    cycle_s: 1
    fields:
      - field: trip_reason
        bytes: 1
        codes: {passed_eoa: 1, no_ma_at_level_change: 2, sr_distance: 3, sh_stop_order: 4, sr_stop_order: 5,
                trackside_not_compatible: 6, balise_read_error: 7, communication_error: 8, emergency_stop: 9}
      - field: brake_reason
        bytes: 1
        codes: {runaway: 1, rv_distance: 2, pt_distance: 3, train_data_changed: 4, balise_read_error: 5,
                communication_error: 6, consist_length_lost: 7}
      - field: notices
        count_bytes: 1
        bytes: 1
        codes: {ato_needs_data: 1, entering_fs: 2, entering_os: 3, nl_not_permitted: 4, odometer_impaired: 5,
                route_unsuitable_axle_load: 6, route_unsuitable_gauge: 7, trackside_malfunction: 8,
                trackside_not_compatible: 9, train_data_changed: 10, dmi_link_lost: 11, entering_sm: 12,
                frmcs_registration_failed: 13, gsmr_registration_failed: 14, sh_refused: 15, sh_request_failed: 16,
                sm_refused: 17, sm_request_failed: 18, train_rejected: 19}
      - {field: fixed_texts, count_bytes: 1, bytes: 1, codes: {lx_not_protected: 1, acknowledgement: 2}}
      - {field: plain_texts, count_bytes: 1, length_bytes: 1, encoding: utf-8}
  data_view:
    id: 0x15
    carries: display
    on_change: true
    cycle_s: 1
    fields:
      - {field: ntc_id, bytes: 2, none: 0xFFFF}
      - {field: running_number, bytes: 4, none: 0xFFFFFFFF}
      - {field: train_category, bytes: 1, codes: categories}
      - {field: train_length_m, bytes: 2, none: 0xFFFF}
      - {field: brake_percent, bytes: 2, none: 0xFFFF}
      - {field: max_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: loading_gauge, bytes: 1, codes: gauges}
      - {field: axle_load, bytes: 1, codes: axle_loads}
      - {field: airtight, bytes: 1, none: 0xFF}
      - {field: axles, bytes: 2, none: 0xFFFF}
      - {field: sr_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: sr_distance_m, bytes: 3, none: 0xFFFFFF}
      - {field: vbcs, count_bytes: 1, bytes: 2}
      - {field: language, length_bytes: 1, encoding: utf-8}
      - {field: system_version, length_bytes: 1, encoding: utf-8}
      - {field: driver_id, length_bytes: 1, encoding: utf-8}
      - {field: traction_systems, length_bytes: 1, encoding: utf-8}
      - {field: national_systems, length_bytes: 1, encoding: utf-8}
  ato_view:
    id: 0x16
    carries: display
    on_change: true
    cycle_s: 1
    fields:
      - {field: ato_on}
      - {field: ato_warning}
      - {field: ato_coasting}
      - {field: ato_status, byte: 1, bits: 4, codes: {selected: 1, ready: 2, engaged: 3, disengaging: 4, failure: 5}}
      - {field: ato_skip, bits: 4, codes: {inactive: 1, by_trackside: 2, by_driver: 3}}
      - {field: ato_doors, bits: 4, codes: doors}
      - {field: ato_accuracy, bits: 4, codes: accuracies}
      - {field: ato_advice_kmh, bytes: 2, none: 0xFFFF}
      - {field: ato_advice_change_m, bytes: 3, none: 0xFFFFFF}
      - {field: ato_dwell_s, bytes: 2, none: 0xFFFF}
      - {field: ato_stop_m, bytes: 3, none: 0xFFFFFF}
      - {field: ato_arrival_s, bytes: 3, none: 0xFFFFFF}
      - {field: ato_stop_name, length_bytes: 1, encoding: utf-8}
  radio_view:
    id: 0x17
    carries: display
    on_change: true
    cycle_s: 1
    fields:
      - {field: radio_type, bytes: 1, codes: radio_types}
      - {field: radio_network, bytes: 3, none: 0xFFFFFF}
      - {field: rbc_id, bytes: 3, none: 0xFFFFFF}
      - {field: rbc_phone, length_bytes: 1, encoding: utf-8}
  # Ends each of the kernel's reports. The DMI draws only now, so it never shows half of an update.
  status:
    id: 0x10
    carries: display
    closes: true
    fields:
      - {field: mode, bytes: 1, codes: modes}
      - {field: level, bytes: 1, codes: levels}
      - {field: level_announced, bytes: 1, codes: levels}
      - {field: requests, bytes: 6, flags: inputs}

  # From the DMI to the kernel: one message for each touch.
  key:
    id: 0x20
    carries: input
    fields:
      - field: input
        bytes: 1
        codes: {ack_level: 1, ack_ls: 2, ack_os: 3, ack_sh: 4, ack_sr: 5, ack_un: 6, ack_rv: 7, ack_sn: 8,
                ack_trip: 9, ack_fixed_text: 10, ack_plain_text: 11, ack_nl: 12, ack_brake: 13,
                validate_train_data: 19, start: 21, override: 22, shunting: 23, exit_shunting: 24,
                continue_shunting: 25, non_leading: 26, isolate: 27, toggle_limits: 33, ato_engage: 35,
                ato_disengage: 36, skip_stop: 37, revoke_skip_stop: 38, inhibit_btm_alarm: 39,
                revoke_btm_inhibition: 40, track_ahead_free: 14, one_radio: 44, supervised_manoeuvre: 45,
                exit_sm: 46, train_integrity: 47}
  driver_id: {id: 0x21, input: driver_id, fields: [{field: driver_id, bytes: rest, encoding: utf-8}]}
  level: {id: 0x22, input: level, fields: [{field: level, bytes: 1, codes: levels}]}
  train_data:
    id: 0x23
    input: train_data
    fields:
      - {field: train_category, bytes: 1, codes: categories}
      - {field: train_length_m, bytes: 2}
      - {field: brake_percent, bytes: 2}
      - {field: max_speed_kmh, bytes: 2}
      - {field: loading_gauge, bytes: 1, codes: gauges}
      - {field: axle_load, bytes: 1, codes: axle_loads}
      - {field: airtight, bytes: 1}
  running_number: {id: 0x24, input: running_number, fields: [{field: running_number, bytes: 4}]}
  adhesion: {id: 0x25, input: adhesion, fields: [{field: slippery_rail, bytes: 1}]}
  sr_data: {id: 0x26, input: sr_data, fields: [{field: sr_speed_kmh, bytes: 2}, {field: sr_distance_m, bytes: 3}]}
  cover:
    id: 0x27
    carries: input
    fields:
      - {field: input, bytes: 1, codes: {set_vbc: 1, remove_vbc: 2}}
      - {field: vbc, bytes: 2}
  language: {id: 0x28, input: language, fields: [{field: language, bytes: rest, encoding: utf-8}]}
  ato_selector: {id: 0x29, input: ato_selector, fields: [{field: ato_on, bytes: 1}]}
  rbc_contact:
    id: 0x2A
    input: rbc_contact
    fields:
      - {field: rbc_id, bytes: 3}
      - {field: rbc_phone, bytes: rest, encoding: utf-8}
  radio_network: {id: 0x2B, input: radio_network, fields: [{field: radio_network, bytes: 3}]}
  radio_type: {id: 0x2C, input: radio_type, fields: [{field: radio_type, bytes: 1, codes: radio_types}]}

  # From the train and the track to the kernel.
  odometry:
    id: 0x30
    carries: odometry
    fields:
      - {field: position_m, bytes: 4, signed: true, scale: 0.01}
      - {field: speed_kmh, bytes: 3, signed: true, scale: 0.01}
  cab:
    id: 0x31
    carries: cab
    fields:
      - {field: desk_open}
      - {field: non_leading}
      - {field: passive_shunting}
      - {field: sleeping}
      - {field: btm_alarm}
      - {field: gsmr_registered}
      - {field: frmcs_registered}
      - {field: direction, byte: 1, bytes: 1, signed: true, codes: {reverse: -1, neutral: 0, forward: 1}}
      - {field: set_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: odometer_error_m, bytes: 2}
      - {field: consist_length_m, bytes: 2, none: 0xFFFF}
  telegram:
    id: 0x32
    carries: telegram
    fields:
      - {field: position_m, bytes: 4, signed: true, scale: 0.01}
      - {field: user_bits, bytes: rest}
  train_data_change:
    id: 0x33
    carries: train_data_change
    fields:
      - {field: train_length_m, bytes: 2, none: 0xFFFF}
      - {field: max_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: axle_load, bytes: 1, codes: axle_loads}
      - {field: needs_validation, bytes: 1}
  ato:
    id: 0x34
    carries: ato
    fields:
      - {field: ready}
      - {field: needs_data}
      - {field: warning}
      - {field: coasting}
      - {field: doors, byte: 1, bits: 4, codes: doors}
      - {field: accuracy, bits: 4, codes: accuracies}
      - {field: advice_kmh, bytes: 2, none: 0xFFFF}
      - {field: advice_change_m, bytes: 2, none: 0xFFFF}
      - {field: dwell_s, bytes: 2, none: 0xFFFF}
      - {field: stop_m, bytes: 2, none: 0xFFFF}
      - {field: arrival_s, bytes: 3, none: 0xFFFFFF}
      - {field: stop_name, length_bytes: 1, encoding: utf-8}
  reset: {id: 0x3F, carries: reset}

  # From the kernel to the train.
  outputs:
    id: 0x40
    carries: outputs
    fields:
      - {field: service_brake}
      - {field: emergency_brake}
      - {field: traction_cut_off}
      - {field: dmi_lost}
      - {field: mode, byte: 1, bytes: 1, codes: modes}
      - {field: level, bytes: 1, codes: levels}
      - {field: dmi_errors, bytes: 4}
