"""Judges a trace. It is a pure function of case, bench settings and trace, and knows no kernel."""

from .findings import Finding
from .verdict import Judgement, Verdict, judge

__all__ = ["Finding", "Judgement", "Verdict", "judge"]
