"""An ETCS kernel for levels 0, NTC, 1 and 2, after SUBSET-026 v4.0.0. [n] is condition n of 4.6.3."""

from .config import KernelConfig
from .core import Kernel

__all__ = ["Kernel", "KernelConfig"]
