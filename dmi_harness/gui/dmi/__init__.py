"""The mock DMI, after ERA_ERTMS_015560 4.0.0 (touch screen). Clause numbers in this package are its."""

from .view import DmiView, render_image

__all__ = ["DmiView", "render_image"]
