format: 1
name: other-national-values
title: Other national values
national_values:
  v_nvshunt: 40
  v_nvstff: 50
  v_nvonsight: 40
  v_nvlimsuperv: 80
  v_nvunfit: 120
  v_nvallowovtrp: 10
  v_nvsupovtrp: 40
  d_nvovtrp: 150
  t_nvovtrp: 90
  d_nvroll: 5
  d_nvpotrp: 100
  q_nvlocacc: 10
  q_nvdriver_adhes: true
  q_nvemrrls: true
