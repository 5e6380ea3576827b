"""The guided tour for assessors: live runs of shipped cases, with captions."""

from .window import DemoWindow

__all__ = ["DemoWindow"]
