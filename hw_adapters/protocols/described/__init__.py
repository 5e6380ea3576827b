"""Protocols that are written as data. docs/protocols.md defines the language."""

from .loading import load_description
from .syntax import protocol_schema

__all__ = ["load_description", "protocol_schema"]
