"""What a file says of a camera."""

from dataclasses import dataclass

import numpy as np

from ....common.errors import InputError
from ...depth import Intrinsics
from .distortion import Distortion


@dataclass(frozen=True, eq=False)
class Calibration:
    lens: tuple[float, float, float, float]  # fx, fy, cx, cy in pixels
    size: tuple[int, int] | None = None  # width, height
    depth_scale: float | None = None
    T_world_camera: np.ndarray | None = None
    distortion: Distortion | None = None

    def intrinsics(self, width: int, height: int) -> Intrinsics:
        """For an image of this size, if it can be this camera's."""
        _, _, cx, cy = self.lens
        if self.size is not None and self.size != (width, height):
            raise InputError(
                f"the image's size is {width} × {height}, but the intrinsics are for "
                f"{self.size[0]} × {self.size[1]}; give those of this image with --intrinsics"
            )
        if self.size is None and max(abs(cx / width - 0.5), abs(cy / height - 0.5)) > 0.12:
            raise InputError(
                f"the image's size is {width} × {height}, but the intrinsics have their centre at ({cx:g}, "
                f"{cy:g}), as for another size; if that is right, add width and height to their file"
            )
        return Intrinsics(width, height, *self.lens)
