"""Seeded defects: faulty parts that replace sound ones in the reference kernel."""

from . import acknowledgements
from .registry import DEFECTS, Defect, replacements_for

__all__ = ["DEFECTS", "Defect", "acknowledgements", "replacements_for"]
