"""Soaks the native protocol on ptys, as serial and as slcan, with noise and reconnections. Linux only."""

from .session import soak

__all__ = ["soak"]
