"""The adapter for the open-source on-board cesarBLG/ETCS and its DMI (Baseline 3)."""

from .launcher import kernel_program, launch_kernel
from .protocol import OpenEtcsProtocol

__all__ = ["OpenEtcsProtocol", "kernel_program", "launch_kernel"]
