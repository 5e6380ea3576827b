"""Where the shipped scenarios and assets are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries them inside the package; a checkout has them at its top level.
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

SCENARIOS = _ROOT / "scenarios"
ASSETS = _ROOT / "assets"
