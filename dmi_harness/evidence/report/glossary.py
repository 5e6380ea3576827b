"""What the report's terms mean."""

from dmi_harness.oracle import Verdict

# Each verdict has a sign, so that none is told by its colour alone. Worst first.
VERDICTS = {
    Verdict.BREACHED: ("✖", "A barrier failed."),
    Verdict.CRASHED: ("✖", "The device died or fell silent after the fault."),
    Verdict.ERROR: ("!", "The bench failed. Says nothing of the device."),
    Verdict.INCONCLUSIVE: ("?", "The trace proves neither that the barrier held nor that it failed."),
    Verdict.RESIDUAL: ("◆", "The fault took effect and the kernel has no barrier for it. The hazard remains."),
    Verdict.HELD: ("✔", "The fault was delivered, and the kernel did what its barrier or the analysis demands."),
    Verdict.SKIPPED: ("○", "Not run, because the bench lacks a capability."),
}

# The hazardous events of SUBSET-079-1, paraphrased.
EVENTS = {
    "MMI-1a": "A change to a less restrictive mode is falsely acknowledged",
    "MMI-1b": "Non Leading is falsely selected",
    "MMI-1c": "Override is falsely requested",
    "MMI-1d": "A level transition is falsely acknowledged",
    "MMI-1e": "A train trip is falsely acknowledged",
    "MMI-1g": "Shunting is falsely requested",
    "MMI-1h": "An undesired movement is falsely acknowledged",
    "MMI-1j": "The reaction to a BTM alarm is falsely inhibited",
    "MMI-2a.1": "A false train speed is shown",
    "MMI-2a.2": "A false speed limit, distance or supervision status is shown",
    "MMI-2b": "A false mode is shown",
    "MMI-2c": "A false adhesion factor is shown",
    "MMI-2d": "The entry into FS or OS is not shown",
    "MMI-2e": "False train data or additional data is shown",
    "MMI-2f": "The override status is not shown, or override is falsely offered",
    "MMI-2g": "The request to acknowledge a less restrictive mode is not shown",
    "MMI-2i": "An unprotected level crossing is not shown",
    "MMI-2j": "Reversing is falsely shown as allowed",
    "MMI-2k": "A level transition is falsely announced",
    "MMI-2m": "The inhibition of the BTM alarm reaction is not shown",
    "MMI-3": "The train data or additional data that the driver entered is falsified",
    "MMI-4": "The SR speed or distance is falsified",
    "MMI-6": "A virtual balise cover is falsified",
}

GAPS = {
    "not reached": "Selected, but never run.",
    "undecided": "Run, with no verdict on the device.",
    "failed before the fault": "A breach kept the case from testing its row.",
    "skipped": "This bench lacks a capability that the cases need.",
    "not selected": "The run holds no case for a failure mode of the row.",
    "mode not tested": "The row lists modes in which no judged case began or was struck.",
    "barrier not tested": "The row names a barrier that none of its judged cases exercised.",
    "cannot arise": "The row lists modes in which the fault cannot be brought about on a bench.",
    "not analysed": "The FMEA has no failure mode for the row.",
}

NOT_ANALYSED = {
    "level 2 only": "the FMEA leaves it to level 2",
    "NTC only": "the FMEA leaves it to the national system",
    "empty": "the row is empty in the FMEA",
}

BRAKE_RULE = (
    "A perfect kernel brakes on the lower limit, so the interval may begin before it, by the allowance at most. "
    "The brake is early only if the whole interval is."
)
NO_MITIGATION = "The FMEA names no mitigation outside the kernel."
NO_EVIDENCE = "This run is no evidence about real equipment."
