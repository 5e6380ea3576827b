format: 1
name: virtual
title: Reference kernel and mock DMI, in simulated time
