format: 1
name: baseline-3
title: Baseline 3
baseline: 3
