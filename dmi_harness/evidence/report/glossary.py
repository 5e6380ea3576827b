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

# What the rows of each source rest on.
LEVEL_2_ROWS = "SUBSET-079-1, level 2 rows"
DMI_LINK_ROWS = "EN 50159, DMI link"
SOURCES = {
    "SUBSET-079-1": "The rows that the DMI FMEA analyses.",
    LEVEL_2_ROWS: "Listed there without an analysis. The failure modes are this project's choice, with no severity.",
    "SUBSET-081-2": "The rows of the transmission FMEA that an on-board bench can test.",
    DMI_LINK_ROWS: "This project's own rows, one for each threat, with no severity.",
}

LINK_NOTES = {
    "balise": "The threats strike groups as the kernel gets them. The air gap and a telegram's coding are not tested.",
    "radio": (
        "Messages to the train only. The radio is a model, not Euroradio: its messages are modelled on those of "
        "SUBSET-026, its session keys and codes are AES-CMAC, and the RBC is a script."
    ),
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
    "NTC only": "the FMEA leaves it to the national system",
    "empty": "the row is empty in the FMEA",
}

BRAKE_RULE = (
    "A perfect kernel brakes on the lower limit, so the interval may begin before it, by the allowance at most. "
    "The brake is early only if the whole interval is."
)
NO_JUDGED_CASE = "no judged case"
NOT_RATED = "not rated"
NOT_TESTABLE = "An on-board bench cannot test the row. It is neither a gap of the run nor coverage."
NO_MITIGATION = "The FMEA names no mitigation outside the kernel."
NO_EVIDENCE = "This run is no evidence about real equipment."
