"""What a driver implements. Commands return at once; a failed device raises `DeviceFault`.

Only the thread that ticks the tree calls a driver, so none needs a lock.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from threading import Thread

import numpy as np

from ..common.errors import DeviceFault
from ..config.hand import HandSpec
from ..config.io import SignalSpec
from ..perception.depth import DepthImage
from .hands import hand_model
from .hands.model import SHUT as SHUT
from .hands.model import SQUEEZING as SQUEEZING


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Joint positions (N × joints, rad) at rising times (N, s from 0), close enough to join linearly."""

    times: np.ndarray
    joints: np.ndarray

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def at(self, time: float | np.ndarray) -> np.ndarray:
        """The joint positions at a time, or joints × N for N times."""
        return np.array([np.interp(time, self.times, column) for column in self.joints.T])

    def backwards(self) -> "Trajectory":
        return Trajectory(self.duration - self.times[::-1], self.joints[::-1])


@dataclass(frozen=True, eq=False)
class HandState:
    """What a hand reports. A field is None where the hand has no such sensor."""

    width: float  # m between the fingers
    moving: bool
    force: float | None = None  # N on a finger
    holding: bool | None = None  # the hand's own object detection
    joints: tuple[float, ...] | None = None  # rad, of a multi-finger hand
    tactile: np.ndarray | None = None  # N on each cell
    vacuum: float | None = None  # Pa under the ambient pressure, in a cup with a gauge

    def holds_something(self, hand: HandSpec) -> bool:
        """By the hand's own object detection, else by its force, else by fingers that stopped short."""
        if self.holding is not None:
            return self.holding
        return hand_model(hand).holds(self.width, self.force, self.joints)


class Clock(ABC):
    """The cell's time, in seconds. In a simulated cell the world moves only during `sleep`."""

    @abstractmethod
    def now(self) -> float: ...

    @abstractmethod
    def sleep(self, seconds: float) -> None: ...


class Device(ABC):  # noqa: B024
    """Connected when constructed, without moving."""

    def check(self) -> None:  # noqa: B027
        """Raise `DeviceFault` if the device has failed. A running tree calls this on every tick."""

    def disconnect(self) -> None:  # noqa: B027
        """Let go of the link. A hand keeps what it holds."""


class Arm(Device):
    warning: str | None = None  # what its driver found amiss on connecting, short of a fault

    @abstractmethod
    def joints(self) -> np.ndarray:
        """The measured joint positions, rad."""

    @abstractmethod
    def follow(self, trajectory: Trajectory) -> None:
        """Start along a trajectory that begins at the present joints."""

    @abstractmethod
    def moving(self) -> bool: ...

    @abstractmethod
    def stop(self) -> None:
        """Brake and hold. Safe to call at any time, also after a fault."""

    def force(self) -> np.ndarray | None:
        """The outside force on the hand, N in the base frame, or None without a sensor."""
        return None

    def freedrive(self, on: bool) -> None:
        """Let a person guide the arm by hand, or end that."""
        raise DeviceFault("this arm cannot be guided by hand")


class Hand(Device):
    """A suction cup is one too: `close` switches its vacuum on, `open` vents it, and `stop` changes nothing.

    Its `width` is 0, and it is `holding` while there is enough vacuum. It is `moving` while it vents, and
    after `close` until it holds or has had the time to. With no seal it sucks on, and that is no fault.
    """

    @abstractmethod
    def open(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        """Start moving to an opening, or for a multi-finger hand to the preshape `joints`."""

    @abstractmethod
    def close(self) -> None:
        """Start closing, and keep squeezing whatever stops the fingers."""

    @abstractmethod
    def state(self) -> HandState: ...

    @abstractmethod
    def stop(self) -> None:
        """End a finger motion without letting go of anything held."""


class IoDevice(Device):
    """Digital pins. It is made from a `driver:` line and its `signals`, and gives levels by their names."""

    signals: Mapping[str, SignalSpec]
    banks: tuple[str, ...] = ()  # the kinds of pin that it has

    @abstractmethod
    def read(self) -> dict[str, bool]:
        """Whether the pin of each input and output is high."""

    @abstractmethod
    def write(self, levels: Mapping[str, bool]) -> None:
        """Set outputs, and return once they are so. One that cannot be set must not hold up the others."""


class Camera(Device):
    @abstractmethod
    def capture(self) -> DepthImage:
        """A new image in the camera's own frame. The cell knows where the camera is."""

    def request(self) -> Future[DepthImage]:
        """Ask for a new image. This takes it there and then; a `SlowCamera` returns at once."""
        image: Future[DepthImage] = Future()
        image.set_result(self.capture())
        return image


class SlowCamera(Camera):
    """A camera that keeps its caller waiting, and so runs `capture` on a thread of its own, one at a time.

    Its `check` and `disconnect` must be safe to call meanwhile.
    """

    _exposure: Thread | None = None

    def request(self) -> Future[DepthImage]:
        image: Future[DepthImage] = Future()
        self._exposure = Thread(target=self._expose, args=(image, self._exposure), daemon=True)
        self._exposure.start()
        return image

    def _expose(self, image: Future[DepthImage], earlier: Thread | None) -> None:
        if earlier is not None:
            earlier.join()
        if image.set_running_or_notify_cancel():
            try:
                image.set_result(self.capture())
            except Exception as error:
                image.set_exception(error)
