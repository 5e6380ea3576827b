"""The ways in which a case ends early."""


class BenchError(Exception):
    """The bench failed. This says nothing about the device."""


class DeviceLost(Exception):
    """The device died or fell silent."""


class Stuck(Exception):
    """What a step waited for did not happen."""


class Settled(Exception):
    """The rest of the case cannot change its verdict."""
