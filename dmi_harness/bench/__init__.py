"""Runs a case: the train, the driver and the line around a kernel that is known only by its ports."""
