"""Say on standard error that numba is compiling, which would otherwise look like a hang."""

import gc
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from numba.core import event

from .threads import thread_count

NOTICE = "Compiling for this machine, which takes 10 to 20 s. It is done only once."
OURS = "grasptree."


@contextmanager
def compiling_shown(ahead: str | None = None) -> Iterator[None]:
    """Within it, each package gets a line as its first kernel is compiled. A cached kernel gets none.

    numba compiles on one core. Another runs the module `ahead` meanwhile, to cache what is needed later.
    """
    listener = _Listener(ahead if thread_count() > 1 else None)
    try:
        with event.install_listener("numba:compile", listener):
            yield
    finally:
        if listener.process is not None:
            listener.process.terminate()
            listener.process.wait()


class _Listener(event.Listener):
    """numba holds its own lock during each call. Whole lines also pass through a live display."""

    def __init__(self, ahead: str | None) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._ahead = ahead
        self._depth, self._collecting = 0, False
        self._start = 0.0
        self._packages: set[str] = set()

    def on_start(self, started: event.Event) -> None:
        self._depth += 1
        if self._depth == 1:
            self._collecting = gc.isenabled()
            gc.disable()  # searching the compiler's many small objects for cycles takes a tenth of its time
            self._announce(str(started.data["dispatcher"].py_func.__module__).rpartition(".")[0])

    def on_end(self, ended: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0 and self._collecting:
            gc.enable()

    def _announce(self, package: str) -> None:
        if not package.startswith(OURS) or package in self._packages:
            return
        with suppress(OSError):
            if not self._packages:
                self._start = time.monotonic()
                print(NOTICE, file=sys.stderr)
                self._start_ahead()
            line = f"{time.monotonic() - self._start:4.0f} s  {package.removeprefix(OURS)}"
            print(line, file=sys.stderr, flush=True)
        self._packages.add(package)

    def _start_ahead(self) -> None:
        """If that process fails, this one merely compiles more."""
        if self._ahead is not None and self.process is None:
            command, nothing = [sys.executable, "-P", "-m", self._ahead], subprocess.DEVNULL
            self.process = subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)
