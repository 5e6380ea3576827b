format: 1
name: emergency-protection
title: The emergency brake for roll away, unauthorised direction and standstill
reference: {protection_brake: emergency}
