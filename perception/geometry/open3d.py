"""The one place that imports Open3D: ``from .open3d import o3d``. It takes a second, so import it late."""

from typing import Any

import numpy as np

from ...common.errors import GrasptreeError
from .libusb import load_libusb

try:
    load_libusb()
    import open3d as o3d
except (ImportError, OSError) as error:
    raise GrasptreeError(
        f"Open3D cannot be loaded ({error}); it needs the system's libGL, libEGL and libX11 "
        "(on Debian and Ubuntu: apt install libgl1 libegl1 libx11-6)"
    ) from None

o3d.utility.set_verbosity_level(o3d.utility.VerbosityLevel.Error)  # its warnings go to standard output

__all__ = ["o3d", "ray_scene"]


def ray_scene(vertices: np.ndarray, faces: np.ndarray) -> Any:
    """A mesh for rays in any direction. It is in single precision, so give it vertices near the origin."""
    scene = o3d.t.geometry.RaycastingScene(1)
    scene.add_triangles(np.array(vertices, np.float32), np.array(faces, np.uint32))
    return scene
