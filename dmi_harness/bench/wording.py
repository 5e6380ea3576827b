"""What the harness says to an operator at a real DMI."""

from typing import Any

from dmi_harness.etcs.inputs import Input
from dmi_harness.etcs.inputs import InputName as In
from dmi_harness.scenario.conditions import describe

_ACKNOWLEDGEMENTS = {
    In.ACK_LEVEL: "level",
    In.ACK_LS: "Limited Supervision",
    In.ACK_OS: "On Sight",
    In.ACK_SH: "Shunting",
    In.ACK_SR: "Staff Responsible",
    In.ACK_UN: "Unfitted",
    In.ACK_RV: "Reversing",
    In.ACK_SN: "National System",
    In.ACK_TRIP: "train trip",
    In.ACK_FIXED_TEXT: "text message",
    In.ACK_PLAIN_TEXT: "text message",
    In.ACK_NL: "'NL no longer permitted'",
    In.ACK_BRAKE: "brake release",
}
_UNITS = {"_kmh": " (km/h)", "_m": " (m)", "_s": " (s)"}
_ABBREVIATIONS = {"sr", "ato", "vbc", "btm", "id", "ntc", "lssma", "rbc", "sm"}


def in_words(name: str) -> str:
    """A name of the vocabulary as a person would say it: sr_speed_kmh is 'SR speed (km/h)'."""
    suffix = next((suffix for suffix in _UNITS if name.endswith(suffix)), "")
    words = name.removesuffix(suffix).split("_")
    return " ".join(word.upper() if word in _ABBREVIATIONS else word for word in words) + _UNITS.get(suffix, "")


def _values(values: dict[str, Any]) -> str:
    return ", ".join(f"{in_words(name)}: {describe(value)}" for name, value in values.items())


def instruction(given: Input) -> str:
    if given.name in _ACKNOWLEDGEMENTS:
        return f"Touch the {_ACKNOWLEDGEMENTS[given.name]} acknowledgement"
    return f"Enter {_values(given.data)}" if given.data else f"Select '{in_words(given.name)}'"


def question(values: dict[str, Any]) -> str:
    return f"Does the DMI show {_values(values)}?"
