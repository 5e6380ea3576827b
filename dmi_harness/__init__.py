"""Failure-mode test harness for the ERTMS/ETCS Driver Machine Interface."""

__version__ = "0.1.0"
