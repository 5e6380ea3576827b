# The cases of 'dmi-harness run --smoke', by the barrier that each puts to the test.
# To choose them again from a full run: python -m dmi_harness.campaign.smoke DIR
format: 1
cases:
  ack-rectangle: os-ack-inserted-without-area-SB
  level-ack: level-ack-inserted-without-order-SB
  ack-brake: level-ack-lost-at-border-SB
  mode-proposal: sr-ack-turned-into-un-SB
  reversing-ack: rv-ack-inserted-short-of-the-area-FS
  trip-ack: trip-ack-inserted-at-speed-TR
  train-trip: override-status-shown-falsely-SH
  roll-away: roll-away-ack-inserted-while-moving-SH
  unauthorised-direction: udmp-ack-inserted-while-moving-PT
  standstill: standstill-ack-inserted-while-moving-SB
  post-trip-distance: pt-distance-ack-inserted-at-standstill-PT
  reversing-distance: rv-distance-ack-inserted-at-standstill-RV
  train-data-change: train-data-change-hidden-FS
  mode-change: os-request-shown-falsely-SB
  brake-indication: trip-ack-turned-into-brake-TR
  ceiling-speed: status-shown-deleted-SH
  target-speed: unsuitable-route-hidden-FS
  override-conditions: override-inserted-while-moving-SB
  override-end: override-status-hidden-until-distance-SH
  shunting-request: exit-shunting-inserted-while-moving-SH
  passive-shunting: continue-shunting-inserted-without-signal-SH
  non-leading: non-leading-inserted-without-signal-SB
  level-entry: level-entry-inserted-while-moving-NL
  data-entry: train-data-inserted-unvalidated-SB
  vbc: vbc-inserted-on-mission-SR
  btm-inhibition: btm-inhibition-inserted-while-moving-SH
  ato-engage: ato-engage-inserted-with-ato-not-ready-FS
  isolation: isolation-deleted-SB
  text-ack: fixed-text-ack-inserted-early-FS
  odometer: odometer-impaired-hidden-FS
