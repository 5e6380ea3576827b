"""Wording that the report and the tables share."""

import re

from dmi_harness.etcs.defences import Defence, Defences

# Control characters, and those that reorder the text around them.
_INVISIBLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def visible(text: str) -> str:
    """Text from a user or a device, with what could disguise it spelt out."""
    return _INVISIBLE.sub(lambda match: ascii(match[0])[1:-1], text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def limits(claims: Defences) -> str:
    """Those that the claimed defences of the DMI link are judged with."""
    claimed, parts = {*claims.kernel, *claims.dmi}, []
    if Defence.TIME_STAMP in claimed:
        parts.append(f"a frame is too old after {claims.max_age_s:g} s")
    if Defence.LIFE_SIGN in claimed:
        parts.append(f"the link is lost after {claims.life_sign_s:g} s")
    if Defence.LIFE_SIGN in claims.kernel:
        brake = {"none": "no", "any": "either"}.get(claims.reaction, f"the {claims.reaction}")
        parts.append(f"the kernel then commands {brake} brake")
    if claims.kernel:
        parts.append(f"the kernel {'reports' if claims.reports else 'need not report'} what it finds")
    return "; ".join(parts) or "none"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.1f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
