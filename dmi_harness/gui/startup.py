"""Starting Qt. Where it cannot start it aborts the process, so it is first tried in a child."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from types import TracebackType
from typing import TYPE_CHECKING

from dmi_harness.files.errors import InputError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_PROBE = "import PySide6.QtSvg; from PySide6.QtWidgets import QApplication; QApplication([])"
_PROBE_S = 60
_FAILED = 3
_PACKAGES = {"PySide6": "PySide6", "font_roboto": "the Roboto font"}
# Where Debian's name is not the library's name followed by its version.
_DEBIAN_NAMES = {"libglib-2.0.so.0": "libglib2.0-0", "libgthread-2.0.so.0": "libglib2.0-0"}


def require_qt(offscreen: bool = False) -> None:
    """Raises an InputError that says what to install, unless a window (or only a picture) can be made."""
    for module, name in _PACKAGES.items():
        if find_spec(module) is None:
            remedy = "Install the gui extra: make qt in the checkout, or pip install PySide6-Essentials font-roboto."
            raise InputError(None, f"{name} is not installed", remedy)
    # Only with QT_DEBUG_PLUGINS does Qt name the library that it really lacks.
    environment = os.environ | {"QT_DEBUG_PLUGINS": "1"} | ({"QT_QPA_PLATFORM": "offscreen"} if offscreen else {})
    if sys.platform == "linux" and not any(map(environment.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise _no_display("there is no display")
    try:
        probe = subprocess.run(
            [sys.executable, "-c", _PROBE],
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=_PROBE_S,
        )
    except subprocess.TimeoutExpired:
        raise _no_display(f"Qt did not start within {_PROBE_S} s") from None
    if probe.returncode:
        raise explain_failure(probe.stderr)


def explain_failure(log: str) -> InputError:
    """Qt's own last words blame libxcb-cursor0 whatever the cause, so they are not used."""
    if missing := re.search(r"(lib[\w.+-]+\.so[\d.]*): cannot open shared object file", log):
        library = missing[1]
        remedy = f"Install it; on Debian or Ubuntu: sudo apt install {_debian_package(library)}"
        return InputError(None, f"Qt needs the library {library}", remedy)
    if display := re.search(r"could not connect to display ?(\S*)", log):
        return _no_display(f"the display '{display[1]}' cannot be reached")
    if "Failed to create wl_display" in log:
        return _no_display("the Wayland display cannot be reached")
    if plugin := re.search(r'Could not find the Qt platform plugin "(.*?)"', log):
        return InputError(None, f"Qt has no platform '{plugin[1]}'", "Unset QT_QPA_PLATFORM.")
    last = next((line for line in reversed(log.splitlines()) if line.strip()), "it gave no reason")
    remedy = "Install it again: pip install --force-reinstall PySide6-Essentials"
    return InputError(None, f"Qt cannot start: {last.strip().rstrip('.')}", remedy)


def _no_display(cause: str) -> InputError:
    return InputError(None, cause, "Run it in a desktop session, over ssh -X, or install xvfb and use xvfb-run.")


def _debian_package(library: str) -> str:
    name, _, version = library.lower().partition(".so.")
    return _DEBIAN_NAMES.get(library, f"{name}{'-' if name[-1].isdigit() else ''}{version}")


def application() -> "QApplication":
    """An exception in a slot ends its event loop with code 3; Qt alone would print it and exit 0."""
    from PySide6.QtGui import QFont
    from PySide6.QtWidgets import QApplication

    from .dmi.canvas import load_font

    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(["dmi-harness"])
    app.setFont(QFont(load_font(), app.font().pointSize()))

    def stop(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        interrupted = issubclass(kind, KeyboardInterrupt)
        if not interrupted:
            sys.__excepthook__(kind, error, traceback)
        app.exit(0 if interrupted else _FAILED)

    # Whoever made the application, such as pytest-qt, has a hook of its own.
    if existing is None:
        sys.excepthook = stop
    return app
