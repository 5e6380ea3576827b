"""The report as PDF, printed by a browser of the Chromium family. Windows always has one: Edge."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from dmi_harness.files.errors import InputError, Place

SETTING = "DMI_HARNESS_BROWSER"
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "microsoft-edge", "msedge")
_PATIENCE_S = 300
_OTHER_WAY = "Or open report.html in any browser and print it."
# A lab network is no place for a browser's own traffic, and the page needs none.
_QUIET = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-default-browser-check",
    "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-extensions",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)  # fmt: skip


def find_browser(named: str | None = None) -> str:
    if named:
        if found := shutil.which(named):
            return found
        raise InputError(Place(named), "is not a program", "Name the program file of Chromium, Chrome or Edge.")
    for candidate in (*_NAMES, *_usual_places()):
        if found := shutil.which(candidate):
            return found
    remedy = f"Install one, or name it with --browser or {SETTING}. {_OTHER_WAY}"
    raise InputError(None, "a PDF needs Chromium, Chrome or Edge, and none was found", remedy)


def _usual_places() -> Iterator[str]:
    """Windows and macOS do not put their browsers on the PATH."""
    for variable in ("ProgramFiles", "ProgramFiles(x86)", "LocalAppData"):
        if root := os.environ.get(variable):
            yield str(Path(root, "Google/Chrome/Application/chrome.exe"))
            yield str(Path(root, "Microsoft/Edge/Application/msedge.exe"))
    for name in ("Google Chrome", "Chromium", "Microsoft Edge"):
        yield f"/Applications/{name}.app/Contents/MacOS/{name}"


def browser_flags(profile: Path) -> list[str]:
    # Chromium refuses to start as root with its sandbox on. Everybody else keeps it.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return [*_QUIET, f"--user-data-dir={profile}", *(["--no-sandbox"] if is_root else [])]


def as_pdf(page: bytes, browser: str, beside: Path) -> bytes:
    """Works in a folder under `beside`, since a browser packed as a snap cannot see the system's temporary one."""
    with tempfile.TemporaryDirectory(prefix="pdf-", dir=beside.resolve(), ignore_cleanup_errors=True) as name:
        source, target = Path(name, "report.html"), Path(name, "report.pdf")
        source.write_bytes(page)
        command = [browser, *browser_flags(Path(name, "profile")), "--no-pdf-header-footer"]
        command += ["--generate-pdf-document-outline", f"--print-to-pdf={target}", source.as_uri()]
        try:
            done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE_S)
        except subprocess.TimeoutExpired:
            raise InputError(Place(browser), f"did not finish the PDF in {_PATIENCE_S} s", _OTHER_WAY) from None
        except OSError as error:
            raise InputError(Place(browser), f"cannot be started: {error.strerror}", _OTHER_WAY) from None
        pdf = target.read_bytes() if target.exists() else b""
    if done.returncode or not pdf.startswith(b"%PDF") or not pdf.rstrip().endswith(b"%%EOF"):
        said = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
        cause = f"printed no PDF ({': '.join([f'exit {done.returncode}', *said])})"
        raise InputError(Place(browser), cause, f"Name Chromium, Chrome or Edge with --browser. {_OTHER_WAY}")
    return pdf
