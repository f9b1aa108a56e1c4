"""Put the object somewhere."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.errors import unknown_name
from ...config.cell import CellSpec
from ...config.spec import Angle, PoseSpec
from ...perception.cloud import Cloud
from ...perception.scene import Scene
from ..engine.skill import Input, Steps
from .delivering import Delivering, Route


class Place(Delivering):
    """Drop what the hand holds into a bin, or set it down. Over a full bin it does not let go."""

    at = Input(
        str | PoseSpec | np.ndarray,
        default="bin",
        doc="a bin or pose of the cell, {position} of the object, or {position, rpy} of the hand",
    )
    gentle = Input(bool, default=False, doc="lower it into a bin until it touches, and do not drop it")
    max_tilt = Input(Angle, default=None, doc="rad that the object may tip on its way")
    scene = Input(Scene, default=None, doc="the obstacles; else those of the last attempt")
    cloud = Input(Cloud, default=None, doc="the latest, to see how full a bin is")
    fails = (*Delivering.fails, "bin_full")
    takes_leftover = True

    _drops = 0

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        at = inputs.get("at")
        if cell is None or not isinstance(at, str) or at in cell.bins or at in cell.poses:
            return None
        return f"the cell {cell.name}: {unknown_name('bin or pose', at, [*cell.bins, *cell.poses])}"

    def describe(self) -> str:
        return f"the move to {self.at}" if isinstance(self.at, str) else "the move with the object"

    def act(self) -> Steps:
        bins, name = self.context.bins, self.at if isinstance(self.at, str) else None
        if bins.is_full(name, self.cloud):
            return self.fail(bins.complaint(name), "bin_full")
        return (yield from self.deliver(self.scene, self._route(), to=name))

    def _route(self) -> Route:
        spec, at, gentle, max_tilt = self.context.cell.spec, self.at, self.gentle, self.max_tilt
        self.insist(at=at)
        if isinstance(at, str) and at in spec.bins:
            gentle = gentle or (spec.arm.model.force_sensor and self.context.bins.is_shallow(at))
            turn, self._drops = self._drops, self._drops + 1
            return lambda motion_planner: motion_planner.into(spec.bins[at], turn, gentle, max_tilt)
        place = spec.pose(at) if isinstance(at, str) else at
        if isinstance(place, PoseSpec) and place.model_fields_set == {"position"}:
            return lambda motion_planner: motion_planner.onto(place.position, max_tilt)
        T = self.context.cell.robot.pose(at) if isinstance(at, str) else getattr(at, "matrix", at)
        return lambda motion_planner: motion_planner.down_to(T, max_tilt)
