"""A unit of time that moves with the machine, and warm timing."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from ..perception.files import read_cloud

CAPTURE = "pcl_milk_and_bottles.pcd"
VOXEL, NEIGHBOURS = 0.003, 30


def warm_seconds(action: Callable[[], object], repeats: int) -> float:
    """The median wall time, after one call that is not counted."""
    times = []
    for _ in range(1 + repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return median(times[1:])


def find_capture(objects: Path | None) -> Path | None:
    """The yardstick's capture, in a folder of objects or in a folder ``clouds`` beside it."""
    places = () if objects is None else (objects, objects.parent, objects.parent / "clouds")
    return next((place / CAPTURE for place in places if (place / CAPTURE).is_file()), None)


def yardstick(capture: Path, repeats: int = 5) -> float:
    """The seconds that Open3D takes to thin the capture's finite points and estimate their normals."""
    from ..perception.geometry.open3d import o3d

    cloud = o3d.geometry.PointCloud(o3d.utility.Vector3dVector(read_cloud(capture).points))
    search = o3d.geometry.KDTreeSearchParamKNN(NEIGHBOURS)
    return warm_seconds(lambda: cloud.voxel_down_sample(VOXEL).estimate_normals(search), repeats)
