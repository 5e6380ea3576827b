"""The screen of a DMI that has given its link up."""

from dmi_harness.etcs.display import Display, Notice

_DARK = Display(notices=(Notice.DMI_LINK_LOST,))


def is_dark(display: Display) -> bool:
    """Among other content, the same notice is the kernel's: it no longer hears the DMI."""
    return display == _DARK
