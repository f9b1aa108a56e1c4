"""A computation that runs beside the ticks."""

from collections.abc import Callable
from threading import Event, Thread
from typing import Generic, TypeVar

T = TypeVar("T")


class Job(Generic[T]):
    """Starts at once. Unlike an executor's, its thread never keeps an interrupted program alive."""

    def __init__(self, function: Callable[[], T]) -> None:
        self.done = Event()
        self._error: BaseException | None = None
        Thread(target=self._work, args=(function,), name="grasptree-think", daemon=True).start()

    def result(self) -> T:
        self.done.wait()
        if self._error is not None:
            raise self._error
        return self._value

    def _work(self, function: Callable[[], T]) -> None:
        try:
            self._value = function()
        except BaseException as error:
            self._error = error
        finally:
            self.done.set()
