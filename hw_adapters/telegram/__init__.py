"""Balise groups as the unshaped user bits of SUBSET-026 telegrams. See docs/telegrams.md."""

from .bits import TelegramError
from .group import GroupAssembler, encode_group

__all__ = ["GroupAssembler", "TelegramError", "encode_group"]
