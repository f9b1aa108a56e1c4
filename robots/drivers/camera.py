"""What every camera driver owes its user: a new picture, or a fault."""

from abc import abstractmethod

import numpy as np

from ...common.errors import DeviceFault
from ...perception.depth import DepthImage
from ..devices import SlowCamera
from .link import TRIES, Glitch, Latch


class LiveCamera(SlowCamera):
    """Asks again for a picture that is missing, blank or frozen. No sensor repeats its noise exactly."""

    advice = "check its cable and its power"

    def __init__(self, name: str) -> None:
        self.name = name
        self._latch = Latch()
        self._last = np.empty(0)

    @abstractmethod
    def grab(self) -> DepthImage:
        """A picture taken after this call began. Raises `Glitch` where asking again may help."""

    def capture(self) -> DepthImage:
        with self._latch:
            for _ in range(TRIES):
                try:
                    return self._accept(self.grab())
                except Glitch as glitch:
                    last = glitch
            raise DeviceFault(
                f"{self.name} failed {TRIES} times in a row, the last with {last}: {self.advice}"
            )

    def check(self) -> None:
        self._latch.check()

    def _accept(self, image: DepthImage) -> DepthImage:
        if not np.isfinite(image.depth).any():
            raise Glitch("a picture that holds no depth at all")
        if np.array_equal(image.depth, self._last, equal_nan=True):
            raise Glitch("a frozen picture, the very same as the one before")
        self._last = image.depth
        return image
