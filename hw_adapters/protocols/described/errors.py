"""What can go wrong between bytes and values."""


class Damaged(Exception):
    """What was received fails a check."""


class Misfit(Exception):
    """A value cannot be put on the wire. The text completes "it does not fit, as ..."."""
