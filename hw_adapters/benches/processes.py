"""Programs that a bench starts."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from dmi_harness.bench.errors import BenchError, DeviceLost

_COMMAND_S = 300


def _last_words(log: IO[bytes]) -> str:
    log.seek(max(0, log.seek(0, 2) - 2000))
    lines = log.read().decode(errors="replace").strip().splitlines()
    return f": {lines[-1].strip()}" if lines else ""


class Child:
    """A running kernel program. As a device of the wiring, it reports its own death."""

    def __init__(self, process: subprocess.Popen[bytes], log: IO[bytes]) -> None:
        self.process, self._log = process, log

    def step(self, now: float) -> None:
        if (code := self.process.poll()) is not None:
            how = f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"
            raise DeviceLost(f"the kernel's process {how}{_last_words(self._log)}")


@contextmanager
def started(command: Sequence[str], folder: Path, piped: bool = False) -> Iterator[Child]:
    """In its own process group, so that Ctrl-C reaches the harness alone and the train is stopped first."""
    with tempfile.TemporaryFile() as log:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.PIPE if piped else subprocess.DEVNULL,
                stdout=subprocess.PIPE if piped else subprocess.DEVNULL,
                stderr=log,
                start_new_session=sys.platform != "win32",
            )
        except OSError as error:
            raise BenchError(f"cannot start {command[0]}: {error.strerror}") from error
        with process:
            try:
                yield Child(process, log)
            finally:
                process.terminate()
                try:
                    process.wait(2)
                except subprocess.TimeoutExpired:
                    process.kill()


def run_to_end(command: Sequence[str], folder: Path) -> None:
    with tempfile.TemporaryFile() as log:
        try:
            done = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, timeout=_COMMAND_S
            )
        except OSError as error:
            raise BenchError(f"cannot run the reset command {command[0]}: {error.strerror}") from error
        except subprocess.TimeoutExpired as error:
            raise BenchError(f"the reset command {command[0]} did not end within {_COMMAND_S} s") from error
        if done.returncode:
            raise BenchError(f"the reset command {command[0]} failed with code {done.returncode}{_last_words(log)}")
