"""How full a cell's bins are: by what was put into them, and by what the cameras see of them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.poses import inverse, transform
from ...config.cell import FixtureSpec
from ...perception.cloud import Cloud
from ...perception.containers.fill import fill_bounds, inside

FREEBOARD = 0.025  # m from a heap's mean height to the rim, at which its peaks stand over that
BOUNCE = 0.07  # m from there to the rim, under which a falling object may bounce out
BULK = 1.3  # the room that an object takes in a loose heap, over the volume of the box around it
CLEAR_OF_RIM = 0.03  # m inside the walls: what falls nearer to them may strike the rim, and go either way
GRAVITY = 9.81  # m/s²


class Bins:
    """Each starts as empty. A camera that sees into one has the last word, and the count fills the gaps."""

    def __init__(self, specs: Mapping[str, FixtureSpec]) -> None:
        self._specs = {name: bin for name, bin in specs.items() if not bin.bottomless}
        self._fill: dict[str, float] = defaultdict(float)
        self._judged: dict[str, Cloud] = {}  # a second look at a cloud would undo what has been added since
        self._seen_full: set[str] = set()

    def add(self, name: str | None, load: Any, grip: float = 0.0) -> None:
        """Count in a `Carried` that was held `grip` metres wide. A name that is no bin's is passed over."""
        if name in self._specs and load is not None:
            self._fill[name] += BULK * _box_volume(load.points, grip) / inside(self._specs[name]).prod()

    def emptied(self, name: str) -> None:
        self._fill[name] = 0.0

    def fill(self, name: str | None, cloud: Cloud | None = None) -> float:
        """The share of a bin that is taken up."""
        if name not in self._specs:
            return 0.0
        if cloud is not None and cloud is not self._judged.get(name):
            least, most = fill_bounds(self._specs[name], cloud)
            self._judged[name], self._fill[name] = cloud, min(max(self._fill[name], least), most)
            (self._seen_full.add if least >= self._capacity(name) else self._seen_full.discard)(name)
        return self._fill[name]

    def is_full(self, name: str | None, cloud: Cloud | None = None) -> bool:
        return name in self._specs and self.fill(name, cloud) >= self._capacity(name)

    def is_shallow(self, name: str | None) -> bool:
        """Whether so little of its depth is left that an object should be lowered in, and not dropped."""
        return name in self._specs and inside(self._specs[name])[2] * (1 - self._fill[name]) < BOUNCE

    def complaint(self, name: str | None) -> str:
        """That a bin is full, and how that is known."""
        how = "as the cameras show" if name in self._seen_full else "by the size of what was put into it"
        return f"the bin '{name}' is full, {how}"

    def _capacity(self, name: str) -> float:
        """The share at which it is full. A tray takes half."""
        return max(1 - FREEBOARD / inside(self._specs[name])[2], 0.5)


def landing(position: np.ndarray, velocity: np.ndarray, level: float) -> np.ndarray:
    """Where something in free flight comes down to a height."""
    if (height := position[2] - level) <= 0:
        return position
    seconds = (velocity[2] + np.sqrt(velocity[2] ** 2 + 2 * GRAVITY * height)) / GRAVITY
    return np.append(position[:2] + velocity[:2] * seconds, level)


def landing_bin(bins: Mapping[str, FixtureSpec], position: np.ndarray, velocity: np.ndarray) -> str | None:
    """The bin whose opening something in free flight falls through, if any."""
    for name, bin in bins.items():
        at_rim = landing(position, velocity, bin.position[2] + bin.size[2])
        local, half = transform(inverse(bin.T_world_fixture), at_rim), inside(bin)[:2] / 2
        if (abs(local[:2]) < np.maximum(half - CLEAR_OF_RIM, half / 2)).all():
            return name
    return None


def _box_volume(points: np.ndarray, least: float) -> float:
    """Of the box along their principal axes. As a camera sees only a part, no side is under `least`."""
    if len(points) < 4:
        return least**3
    centred = points - points.mean(axis=0)
    return float(np.ptp(centred @ np.linalg.eigh(centred.T @ centred)[1], axis=0).clip(least).prod())
