"""Protocols: between the harness's vocabulary and what is on a wire."""

from .base import Codec, Link, Role, WireProtocol
from .registry import load_protocol

__all__ = ["Codec", "Link", "Role", "WireProtocol", "load_protocol"]
