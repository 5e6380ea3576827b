# Cyclic status frames with button bits, a counter and a CRC-8. docs/protocols.md explains the keys.
format: 1
protocol: example-can
title: Cyclic frames on classic CAN, for both links

can:
  dbc: example-can.dbc
  counter: {signal: Counter, last: 14}
  crc: {signal: Crc, algorithm: CRC-8/SAE-J1850}
  segments:
    byte_order: little
    frame:
      - {part: counter}
      - {part: payload}
      - {part: crc, algorithm: CRC-8/SAE-J1850}

tables:
  modes: {FS: 0, OS: 1, SR: 2, SH: 3, UN: 4, SL: 5, SB: 6, TR: 7, PT: 8, SF: 9, IS: 10, NL: 11, LS: 12, SN: 13,
          RV: 14, PS: 15, AD: 16, SM: 17, NP: 18}
  levels: {"0": 0, NTC: 1, "1": 2, "2": 3}
  supervision: {normal: 1, indication: 2, overspeed: 3, warning: 4, intervention: 5}
  inputs: {ack_level: 0, ack_ls: 1, ack_os: 2, ack_sh: 3, ack_sr: 4, ack_un: 5, ack_rv: 6, ack_sn: 7, ack_trip: 8,
           ack_fixed_text: 9, ack_plain_text: 10, ack_nl: 11, ack_brake: 12, driver_id: 13, level: 14, train_data: 15,
           validate_train_data: 16, running_number: 17, start: 18, override: 19, shunting: 20, exit_shunting: 21,
           continue_shunting: 22, non_leading: 23, isolate: 24, adhesion: 25, sr_data: 26, set_vbc: 27,
           remove_vbc: 28, language: 29, toggle_limits: 30, ato_selector: 31, ato_engage: 32, ato_disengage: 33,
           skip_stop: 34, revoke_skip_stop: 35, inhibit_btm_alarm: 36, revoke_btm_inhibition: 37, rbc_contact: 38,
           radio_network: 39, radio_type: 40, one_radio: 41, track_ahead_free: 42, supervised_manoeuvre: 43,
           exit_sm: 44, train_integrity: 45}
  conditions: {air_tightness: 0, eddy_brake_off: 1, lower_pantograph: 2, magnetic_brake_off: 3, neutral_section: 4,
               non_stopping: 5, radio_hole: 6, regenerative_brake_off: 7, sound_horn: 8, tunnel_stopping: 9}
  notices: {ato_needs_data: 0, entering_fs: 1, entering_os: 2, nl_not_permitted: 3, odometer_impaired: 4,
            route_unsuitable_axle_load: 5, route_unsuitable_gauge: 6, trackside_malfunction: 7,
            trackside_not_compatible: 8, train_data_changed: 9, dmi_link_lost: 10, entering_sm: 11,
            frmcs_registration_failed: 12, gsmr_registration_failed: 13, sh_refused: 14, sh_request_failed: 15,
            sm_refused: 16, sm_request_failed: 17, train_rejected: 18}
  trip_reasons: {passed_eoa: 1, no_ma_at_level_change: 2, sr_distance: 3, sh_stop_order: 4, sr_stop_order: 5,
                 trackside_not_compatible: 6, balise_read_error: 7, communication_error: 8, emergency_stop: 9}
  brake_reasons: {runaway: 1, rv_distance: 2, pt_distance: 3, train_data_changed: 4, balise_read_error: 5,
                  communication_error: 6, consist_length_lost: 7}
  categories: {PASS 1: 1, PASS 2: 2, PASS 3: 3, TILT 1: 4, TILT 2: 5, TILT 3: 6, TILT 4: 7, TILT 5: 8, TILT 6: 9,
               TILT 7: 10, FP 1: 11, FP 2: 12, FP 3: 13, FP 4: 14, FG 1: 15, FG 2: 16, FG 3: 17, FG 4: 18}
  gauges: {G1: 1, GA: 2, GB: 3, GC: 4, none: 5}
  axle_loads: {A: 1, HS17: 2, B1: 3, B2: 4, C2: 5, C3: 6, C4: 7, D2: 8, D3: 9, D4: 10, D4XL: 11, E4: 12, E5: 13}
  doors: {open_both: 1, open_left: 2, open_right: 3, opened: 4, close: 5, closing: 6, closed: 7}
  accuracies: {overshoot: 1, undershoot: 2, accurate: 3}
  radio_types: {FRMCS: 0, FRMCS+GSM-R: 1, GSM-R: 2}

messages:
  # From the kernel to the DMI. Details go out when they change, and once a second.
  Speeds:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      Speed: {field: speed_kmh, none: 0xFFF}
      Permitted: {field: permitted_kmh, none: 0xFFF}
      Intervention: {field: intervention_kmh, none: 0xFFF}
      Monitoring: {field: monitoring, codes: {ceiling: 1, target: 2, release: 3}}
      Supervision: {field: supervision, codes: supervision}
  Target:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      TargetSpeed: {field: target_kmh, none: 0xFFF}
      TargetDistance: {field: target_m, none: 0x200000}
      Release: {field: release_kmh, none: 0xFFF}
  Limits:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      Lssma: {field: lssma_kmh, none: 0xFFF}
      SetSpeed: {field: set_speed_kmh, none: 0xFFF}
      NextSpeed: {field: next_speed_kmh, none: 0xFFF}
      Gradient: {field: gradient_permille, none: 0x800}
  Planning:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      Authority: {field: authority_m, none: 0x800000}
      Indication: {field: indication_m, none: 0x800000}
  Ahead:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      NextSpeedDistance: {field: next_speed_m, none: 0x800000}
      TimeToIndication: {field: time_to_indication_s, none: 0xFFF}
  Whereabouts:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      Geographical: {field: geographical_m, none: 0x20000000}
      Clock: {field: clock_s, none: 0xFFFFF}
  Menus:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      Enabled: {field: enabled, flags: inputs}
  Symbols:
    carries: display
    cycle_s: 1
    on_change: true
    signals:
      LimitsShown: limits_shown
      BrakeSymbol: brake_symbol
      OverrideActive: override_active
      ReversingAllowed: reversing_allowed
      SlipperyRail: slippery_rail
      LevelCrossing: level_crossing
      BtmInhibited: btm_inhibited
      Conditions: {field: conditions, flags: conditions}
      Notices: {field: notices, flags: notices}
      TripReason: {field: trip_reason, codes: trip_reasons}
      BrakeReason: {field: brake_reason, codes: brake_reasons}
      TrackAheadFree: track_ahead_free
      RadioConnection: {field: radio_connection, codes: {up: 1, lost: 2}}
      SmDirection: {field: sm_direction, codes: {forward: 1, backward: 2}}
  Texts:
    carries: display
    cycle_s: 1
    on_change: true
    segmented: true
    fields:
      - {field: fixed_texts, count_bytes: 1, bytes: 1, codes: {lx_not_protected: 0, acknowledgement: 1}}
      - {field: plain_texts, count_bytes: 1, length_bytes: 1, encoding: utf-8}
  DataView:
    carries: display
    cycle_s: 1
    on_change: true
    segmented: true
    fields:
      - {field: running_number, bytes: 4, none: 0xFFFFFFFF}
      - {field: train_category, bits: 5, codes: categories}
      - {field: loading_gauge, bits: 3, codes: gauges}
      - {field: axle_load, bits: 4, codes: axle_loads}
      - {field: airtight, bits: 4, none: 15}
      - {field: train_length_m, bytes: 2, none: 0xFFFF}
      - {field: brake_percent, bytes: 2, none: 0xFFFF}
      - {field: max_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: axles, bytes: 2, none: 0xFFFF}
      - {field: sr_speed_kmh, bytes: 2, none: 0xFFFF}
      - {field: sr_distance_m, bytes: 3, none: 0xFFFFFF}
      - {field: vbcs, count_bytes: 1, bytes: 2}
      - {field: language, length_bytes: 1, encoding: utf-8}
      - {field: system_version, length_bytes: 1, encoding: utf-8}
      - {field: driver_id, length_bytes: 1, encoding: utf-8}
      - {field: traction_systems, length_bytes: 1, encoding: utf-8}
      - {field: national_systems, length_bytes: 1, encoding: utf-8}
  AtoView:
    carries: display
    cycle_s: 1
    on_change: true
    segmented: true
    fields:
      - {field: ato_on}
      - {field: ato_warning}
      - {field: ato_coasting}
      - {field: ato_status, bits: 5, codes: {selected: 1, ready: 2, engaged: 3, disengaging: 4, failure: 5}}
      - {field: ato_skip, bits: 2, codes: {inactive: 1, by_trackside: 2, by_driver: 3}}
      - {field: ato_accuracy, bits: 2, codes: accuracies}
      - {field: ato_doors, bits: 4, codes: doors}
      - {field: ato_advice_kmh, bits: 12, none: 0xFFF}
      - {field: ato_advice_change_m, bits: 20, none: 0xFFFFF}
      - {field: ato_dwell_s, bits: 16, none: 0xFFFF}
      - {field: ato_stop_m, bits: 20, none: 0xFFFFF}
      - {field: ato_arrival_s, bits: 20, none: 0xFFFFF}
      - {field: ato_stop_name, length_bytes: 1, encoding: utf-8}
  RadioView:
    carries: display
    cycle_s: 1
    on_change: true
    segmented: true
    fields:
      - {field: radio_type, bits: 4, codes: radio_types}
      - {field: radio_network, bits: 20, none: 0xFFFFF}
      - {field: rbc_id, bytes: 3, none: 0xFFFFFF}
      - {field: rbc_phone, length_bytes: 1, encoding: utf-8}
  # Follows every change. The DMI draws only now, so it never shows half of an update.
  Status:
    carries: display
    cycle_s: 0.1
    closes: true
    signals:
      Mode: {field: mode, codes: modes}
      Level: {field: level, codes: levels}
      LevelAnnounced: {field: level_announced, codes: levels}
      NtcId: {field: ntc_id, none: 0xFFF}
      RequestLevel: {field: requests, member: ack_level}
      RequestLs: {field: requests, member: ack_ls}
      RequestOs: {field: requests, member: ack_os}
      RequestSh: {field: requests, member: ack_sh}
      RequestSr: {field: requests, member: ack_sr}
      RequestUn: {field: requests, member: ack_un}
      RequestRv: {field: requests, member: ack_rv}
      RequestSn: {field: requests, member: ack_sn}
      RequestTrip: {field: requests, member: ack_trip}
      RequestFixedText: {field: requests, member: ack_fixed_text}
      RequestPlainText: {field: requests, member: ack_plain_text}
      RequestNl: {field: requests, member: ack_nl}
      RequestBrake: {field: requests, member: ack_brake}

  # From the DMI to the kernel. A button's bit is set while it is held, and its data are read as it rises.
  Keys:
    carries: input
    cycle_s: 0.1
    hold_s: 0.3
    signals:
      AckLevelKey: {button: ack_level}
      AckLsKey: {button: ack_ls}
      AckOsKey: {button: ack_os}
      AckShKey: {button: ack_sh}
      AckSrKey: {button: ack_sr}
      AckUnKey: {button: ack_un}
      AckRvKey: {button: ack_rv}
      AckSnKey: {button: ack_sn}
      AckTripKey: {button: ack_trip}
      AckFixedTextKey: {button: ack_fixed_text}
      AckPlainTextKey: {button: ack_plain_text}
      AckNlKey: {button: ack_nl}
      AckBrakeKey: {button: ack_brake}
      ValidateTrainDataKey: {button: validate_train_data}
      StartKey: {button: start}
      OverrideKey: {button: override}
      ShuntingKey: {button: shunting}
      ExitShuntingKey: {button: exit_shunting}
      ContinueShuntingKey: {button: continue_shunting}
      NonLeadingKey: {button: non_leading}
      IsolateKey: {button: isolate}
      ToggleLimitsKey: {button: toggle_limits}
      AtoEngageKey: {button: ato_engage}
      AtoDisengageKey: {button: ato_disengage}
      SkipStopKey: {button: skip_stop}
      RevokeSkipStopKey: {button: revoke_skip_stop}
      InhibitBtmAlarmKey: {button: inhibit_btm_alarm}
      RevokeBtmInhibitionKey: {button: revoke_btm_inhibition}
      OneRadioKey: {button: one_radio}
      TrackAheadFreeKey: {button: track_ahead_free}
      SupervisedManoeuvreKey: {button: supervised_manoeuvre}
      ExitSmKey: {button: exit_sm}
      TrainIntegrityKey: {button: train_integrity}
  Settings:
    carries: input
    cycle_s: 0.5
    hold_s: 0.6
    signals:
      LevelKey: {button: level}
      Level: {field: level, codes: levels}
      AdhesionKey: {button: adhesion}
      SlipperyRail: slippery_rail
      AtoSelectorKey: {button: ato_selector}
      AtoOn: ato_on
      SetVbcKey: {button: set_vbc}
      RemoveVbcKey: {button: remove_vbc}
      Vbc: vbc
      RadioTypeKey: {button: radio_type}
      RadioType: {field: radio_type, codes: radio_types}
      RadioNetworkKey: {button: radio_network}
      RadioNetwork: radio_network
  TrainData:
    carries: input
    cycle_s: 0.5
    hold_s: 0.6
    signals:
      TrainDataKey: {button: train_data}
      TrainCategory: {field: train_category, codes: categories}
      TrainLength: train_length_m
      BrakePercent: brake_percent
      MaxSpeed: max_speed_kmh
      LoadingGauge: {field: loading_gauge, codes: gauges}
      AxleLoad: {field: axle_load, codes: axle_loads}
      Airtight: airtight
  RunningNumber:
    carries: input
    cycle_s: 0.5
    hold_s: 0.6
    signals:
      RunningNumberKey: {button: running_number}
      RunningNumber: running_number
  SrData:
    carries: input
    cycle_s: 0.5
    hold_s: 0.6
    signals:
      SrDataKey: {button: sr_data}
      SrSpeed: sr_speed_kmh
      SrDistance: sr_distance_m
  TextEntry:
    carries: input
    segmented: true
    fields:
      - {field: input, bytes: 1, codes: {driver_id: 1, language: 2}}
      - {field: driver_id, length_bytes: 1, encoding: utf-8}
      - {field: language, length_bytes: 1, encoding: utf-8}
  RbcContact:
    input: rbc_contact
    segmented: true
    fields:
      - {field: rbc_id, bytes: 3}
      - {field: rbc_phone, bytes: rest, encoding: utf-8}

  # From the train and the track to the kernel.
  Odometry:
    carries: odometry
    cycle_s: 0.1
    signals:
      Position: position_m
      Speed: speed_kmh
  Cab:
    carries: cab
    cycle_s: 0.5
    signals:
      DeskOpen: desk_open
      NonLeading: non_leading
      PassiveShunting: passive_shunting
      Sleeping: sleeping
      BtmAlarm: btm_alarm
      Direction: {field: direction, codes: {neutral: 0, forward: 1, reverse: 2}}
      SetSpeed: {field: set_speed_kmh, none: 0x3FF}
      OdometerError: odometer_error_m
      GsmrRegistered: gsmr_registered
      FrmcsRegistered: frmcs_registered
      ConsistLength: {field: consist_length_m, none: 0}
  TrainDataChange:
    carries: train_data_change
    signals:
      TrainLength: {field: train_length_m, none: 0x1FFF}
      MaxSpeed: {field: max_speed_kmh, none: 0x3FF}
      AxleLoad: {field: axle_load, codes: axle_loads}
      NeedsValidation: needs_validation
  Reset:
    carries: reset
  Telegram:
    carries: telegram
    segmented: true
    fields:
      - {field: position_m, bytes: 4, signed: true, scale: 0.01}
      - {field: user_bits, bytes: rest}
  Ato:
    carries: ato
    cycle_s: 1
    segmented: true
    fields:
      - {field: ready}
      - {field: needs_data}
      - {field: warning}
      - {field: coasting}
      - {field: doors, bits: 4, codes: doors}
      - {field: accuracy, bits: 2, codes: accuracies}
      - {field: advice_kmh, bits: 10, none: 0x3FF}
      - {field: dwell_s, bits: 12, none: 0xFFF}
      - {field: advice_change_m, bytes: 2, none: 0xFFFF}
      - {field: stop_m, bytes: 2, none: 0xFFFF}
      - {field: arrival_s, bytes: 3, none: 0xFFFFFF}
      - {field: stop_name, length_bytes: 1, encoding: utf-8}

  # From the kernel to the train.
  Outputs:
    carries: outputs
    cycle_s: 0.1
    signals:
      ServiceBrake: service_brake
      EmergencyBrake: emergency_brake
      TractionCutOff: traction_cut_off
      Mode: {field: mode, codes: modes}
      Level: {field: level, codes: levels}
      DmiLost: dmi_lost
      DmiErrors: dmi_errors
