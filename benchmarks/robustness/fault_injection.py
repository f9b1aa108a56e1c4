"""Bad luck for a simulated cell: dropped frames, and objects that slip, fall or move by themselves."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ...perception.depth import DepthImage
from ...robots.devices import Camera
from ...robots.motion.straight import shifted
from ...robots.sim.cell import SimCell
from ...robots.sim.world import Label
from ...trees.run import Observer, Run

SLIP_AFTER = (1.5, 3.5)  # s from the start of an attempt: about from the closing to the bin
DROP_AFTER = (0.1, 0.8)  # s from the end of the lift
SLIP_SECONDS = 0.7
SHOVE = 0.05  # m


class FaultInjector(Observer):
    """`chance` is that of each fault: for each image, each plan and each attempt."""

    def __init__(self, cell: SimCell, chance: float, seed: int) -> None:
        self.counts: Counter[str] = Counter(dropped_frames=0, slips=0, drops=0, moved_objects=0)
        self._cell, self._chance = cell, chance
        self._rng, *for_cameras = np.random.default_rng(seed).spawn(1 + len(cell.cameras))
        for (name, camera), rng in zip(cell.cameras.items(), for_cameras, strict=True):
            cell.cameras[name] = _Flaky(camera, chance, rng, self.counts)
        self._fingers = cell.world.labels == Label.HAND
        self._friction = cell.world.model.geom_friction[self._fingers]
        self._slip_at = -np.inf

    def on_event(self, name: str, data: dict[str, Any]) -> None:
        starting = name == "attempt" and data["attempt"].lifted is None
        if starting and self._rng.random() < self._chance:
            self._slip_at = self._cell.clock.now() + self._rng.uniform(*SLIP_AFTER)
            self.counts["slips"] += 1
        if name == "attempt" and data["attempt"].lifted and self._rng.random() < self._chance:
            self._slip_at = self._cell.clock.now() + self._rng.uniform(*DROP_AFTER)
            self.counts["drops"] += 1
        # After the ranking a second look can still notice it. Once the arm is on its way, nothing can.
        if starting and self._rng.random() < self._chance:
            self._shove(data["attempt"].grasp.position)
        elif name == "ranked" and data["grasps"] and self._rng.random() < self._chance:
            self._shove(data["grasps"][0].position)

    def on_tick(self, run: Run) -> None:
        slippery = 0 <= self._cell.clock.now() - self._slip_at < SLIP_SECONDS
        self._cell.world.model.geom_friction[self._fingers] = self._friction * (0.001 if slippery else 1)

    def _shove(self, place: np.ndarray) -> None:
        """Take the object nearest to a place, and drop it a little way off."""
        world, loose = self._cell.world, self._cell.on_table()
        if not loose:
            return
        index = min(loose, key=lambda index: np.linalg.norm(world.centre(index) - place))
        top = max((world.corners(other)[:, 2].max() for other in loose if other != index), default=0)
        rise, angle = max(top - world.corners(index)[:, 2].min(), 0), self._rng.uniform(0, 2 * np.pi)
        world.place(index, shifted(world.pose(index), (SHOVE * np.cos(angle), SHOVE * np.sin(angle), rise)))
        self.counts["moved_objects"] += 1


class _Flaky(Camera):
    """Never blank twice in a row: a camera that stays blank is a fault, which rightly ends a run."""

    def __init__(self, camera: Camera, chance: float, rng: np.random.Generator, counts: Counter[str]) -> None:
        self._camera, self._chance, self._rng, self._counts = camera, chance, rng, counts
        self._blank = False

    def capture(self) -> DepthImage:
        image = self._camera.capture()
        self._blank = not self._blank and self._rng.random() < self._chance
        self._counts["dropped_frames"] += self._blank
        return replace(image, depth=np.full_like(image.depth, np.nan)) if self._blank else image
