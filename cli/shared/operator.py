"""The person at the terminal: their answers, and their Ctrl-C."""

from __future__ import annotations

import os
import signal
import sys
from typing import TYPE_CHECKING

from ...common.errors import GrasptreeError, InputError

if TYPE_CHECKING:
    from ...config.cell import CellSpec
    from ...monitor.progress import Progress
    from ...skills.engine.job import Job
    from ...trees.run import Run

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Operator:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._reading: Job[str | None] | None = None

    def ask(self, question: str) -> str | None:
        """The next line typed, or None at the end of input. It takes over from a question that was halted."""
        from ...skills.engine.job import Job

        with self._progress.asking(question):
            if self._reading is None or self._reading.done.is_set():
                self._reading = Job(_read_line)
            return self._reading.result()

    def confirm_motion(self, cell: CellSpec) -> None:
        answer = self.ask(
            f"The robot of {cell.name} is about to move, at {cell.speed:.0%} of full speed. "
            "Is everyone clear of it, and the emergency stop at hand? [yes/no]"
        )
        if answer is None:
            raise InputError(
                "nobody answered, so nothing has moved; give --yes to start a real cell unattended"
            )
        if answer.strip().casefold() not in ("y", "yes"):
            raise GrasptreeError("not confirmed, so nothing has moved")


def _read_line() -> str | None:
    """Unbuffered, as a thread that waits on `sys.stdin` holds a lock that Python needs to exit."""
    line = b""
    try:
        while not line.endswith(b"\n") and (byte := os.read(sys.stdin.fileno(), 1)):
            line += byte
    except (OSError, ValueError, AttributeError):  # there is no standard input
        return None
    return line.decode(errors="replace") or None


class Signals:
    """Ctrl-C, SIGTERM and SIGHUP, while a cell is open.

    Before there is a `run`, one ends the program in good order. Then the first halts the tree between two
    ticks, and another breaks into a skill that never returns. The tidying up is left in peace.
    """

    def __init__(self) -> None:
        self.run: Run | None = None
        self.exit_status: int | None = None

    def __enter__(self) -> Signals:
        heeded = [
            number for number in STOP_SIGNALS if signal.getsignal(number) is not signal.SIG_IGN
        ]  # nohup
        self._previous = {number: signal.signal(number, self._stop) for number in {*heeded, signal.SIGINT}}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _stop(self, number: int, _: object) -> None:
        again, self.exit_status = self.exit_status is not None, self.exit_status or 128 + number
        if self.run is None:
            sys.exit(self.exit_status)
        # One handler may break into another, so each gives the first signal as the reason.
        self.run.stop(f"stopped by {signal.Signals(self.exit_status - 128).name}")
        if again and self.run.ticking:
            raise KeyboardInterrupt
