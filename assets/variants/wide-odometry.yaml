format: 1
name: wide-odometry
title: The widest confidence interval that SUBSET-041 allows, and a standstill threshold of 0.8 km/h
reference: {odometry_m: 5, odometry_percent: 5, standstill_kmh: 0.8}
