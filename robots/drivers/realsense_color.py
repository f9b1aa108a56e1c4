"""A RealSense's colour stream, brought onto the pixels of its depth."""

import time
from collections import deque
from typing import Any

import numpy as np

from ...perception.cloud import UNSEEN_GREY
from ...perception.depth import DepthImage, Intrinsics
from ...perception.files.camera.distortion import distortion_of

KEPT_FRAMES = 4
LATE_SECONDS = 0.2  # for which a colour frame is awaited after its depth
SAME_MOMENT = 20  # ms


def intrinsics_of(profile: Any) -> Intrinsics:
    lens = profile.as_video_stream_profile().get_intrinsics()
    return Intrinsics(lens.width, lens.height, lens.fx, lens.fy, lens.ppx, lens.ppy)


class ColorStream:
    """Keeps the latest frames of an RGB or BGR `profile`."""

    def __init__(self, profile: Any, depth_profile: Any) -> None:
        self.profile = profile
        self.frames: deque[Any] = deque(maxlen=KEPT_FRAMES)  # filled on the library's thread
        extrinsics = depth_profile.get_extrinsics_to(profile)
        self._rotation = np.reshape(extrinsics.rotation, (3, 3)).T  # stored by columns
        self._translation = np.array(extrinsics.translation)
        # The library's three Brown-Conrady models all project by this polynomial, to well within a pixel.
        lens = profile.as_video_stream_profile().get_intrinsics()
        self._distortion = distortion_of("", np.array(lens.coeffs))

    def aligned(self, view: DepthImage, timestamp: float) -> np.ndarray | None:
        """The colour of each pixel of a `view` taken at `timestamp`, ms. None if no frame has come."""
        deadline = time.monotonic() + LATE_SECONDS
        while time.monotonic() < deadline and not self._has_reached(timestamp):
            time.sleep(0.005)
        frame = min(self.frames.copy(), key=lambda frame: abs(frame.timestamp - timestamp), default=None)
        if frame is None:
            return None
        camera = intrinsics_of(self.profile)
        picture = np.asarray(frame.get_data()).reshape(camera.height, camera.width, 3)
        depth = np.nan_to_num(view.depth, nan=float(np.nanmedian(view.depth)))  # a hole has a colour too
        points = (view.intrinsics.rays * depth[..., None]).reshape(
            -1, 3
        ) @ self._rotation.T + self._translation
        if self._distortion is not None:
            x, y = self._distortion.apply(*(points[:, :2] / points[:, 2:]).T)
            points = np.column_stack([x, y, np.ones(len(x))])
        u, v, within = camera.pixels(points)
        colors = picture[v, u, :: -1 if self.profile.format().name == "bgr8" else 1]
        return np.where(within[:, None], colors, np.uint8(UNSEEN_GREY)).reshape(*depth.shape, 3)

    def _has_reached(self, timestamp: float) -> bool:
        return any(frame.timestamp > timestamp - SAME_MOMENT for frame in self.frames.copy())
