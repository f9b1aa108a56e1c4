"""A simulated camera, for depth and colour."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.transform import Rotation

from ....common.poses import pose, unit
from ....perception.depth import DepthImage, Intrinsics
from ....perception.geometry.raycast import Rendering
from ...devices import Camera
from ..world import World
from .paint import Paint, photograph
from .renderer import Renderer
from .sensor import measure
from .stereo import Stereo

VGA = Intrinsics(640, 480, 560.0, 560.0, 319.5, 239.5)
WORKING_RANGE = 0.7  # m at which the calibration error has its stated size


class SimCamera(Camera):
    """`where` gives ``T_world_camera`` as the cell believes it; the camera is really a little off that."""

    def __init__(
        self,
        world: World,
        where: Callable[[], np.ndarray],
        rng: np.random.Generator,
        intrinsics: Intrinsics = VGA,
    ) -> None:
        self.where = where
        self.intrinsics = intrinsics
        self.T_believed_true = _miscalibration(world.conditions.calibration_error, rng)
        self.truth: Rendering | None = None  # behind the last image, for measuring
        self._renderer = Renderer(world)
        self._world = world
        self._paints = [Paint.of(model, i, world.conditions.black) for i, model in enumerate(world.objects)]
        self._rng = rng

    def true_pose(self) -> np.ndarray:
        return self.where() @ self.T_believed_true

    def capture(self) -> DepthImage:
        conditions, T_world_camera = self._world.conditions, self.true_pose()
        self.truth = true = self._renderer.render(T_world_camera, self.intrinsics)
        if conditions.sensor == "stereo":
            depth = Stereo().measure(true, self.intrinsics.fx, self._rng, conditions.noise)
        else:
            depth = measure(true, self._rng, conditions.noise)
        for index, paint in enumerate(self._paints):
            if paint.black:
                depth[true.labels == index] = np.nan
        color = photograph(true, self._world, self._paints, T_world_camera, self.intrinsics)
        return DepthImage(depth, self.intrinsics, color=color)


def _miscalibration(error: float, rng: np.random.Generator) -> np.ndarray:
    """A shift of the view's middle by `error`, and a turn about it that moves the camera as much."""
    shift, axis = unit(rng.normal(size=(2, 3))) * error
    turn = Rotation.from_rotvec(axis / WORKING_RANGE).as_matrix()
    middle = np.array([0, 0, WORKING_RANGE])
    return pose(turn, middle + shift - turn @ middle)
