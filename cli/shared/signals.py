"""Signals, for commands that hold devices but run no tree."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from .operator import STOP_SIGNALS


@contextmanager
def exit_on_signals() -> Iterator[None]:
    """Leave with the signal's usual status, through every `with` block, so that the arm is stopped."""

    def leave(number: int, _: object) -> None:
        for other in heeded:
            signal.signal(other, signal.SIG_IGN)  # a second one must not break into the stopping
        raise SystemExit(128 + number)

    heeded = [n for n in STOP_SIGNALS if n == signal.SIGINT or signal.getsignal(n) is not signal.SIG_IGN]
    previous = {number: signal.signal(number, leave) for number in heeded}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
