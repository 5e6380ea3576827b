"""The tester's console. It only shows: the bench runs in a worker process, and verdicts come from the oracle."""

from .window import ConsoleWindow

__all__ = ["ConsoleWindow"]
