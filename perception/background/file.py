"""The `.npz` file in which a cell keeps a camera's background."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import lru_cache
from pathlib import Path
from shutil import copyfile
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.files import UNREADABLE, load_arrays, replacing
from ...config.cell import CellSpec
from ..cloud import Cloud
from ..depth import DepthImage, Intrinsics

FORMAT_VERSION = 1
_STEADY = 0.75  # of the frames in which a pixel must have a depth, or its lack would later read as an object


def median_view(frames: Sequence[DepthImage]) -> DepthImage:
    """Several frames of a still scene as one, with less noise."""
    depths = np.array([frame.depth for frame in frames], np.float32)
    steady = np.isfinite(depths).mean(axis=0) >= _STEADY
    depth = np.full(steady.shape, np.nan, np.float32)
    depth[steady] = np.nanmedian(depths[:, steady], axis=0)
    return replace(frames[-1], depth=depth)


def write_background(path: Path, view: DepthImage) -> None:
    """A file that it replaces is kept as `NAME.old`."""
    arrays: dict[str, Any] = {"depth": view.depth, "intrinsics": astuple(view.intrinsics)[:6]}
    if view.color is not None:
        arrays["color"] = view.color
    with replacing(path) as file:
        np.savez_compressed(file, background_version=FORMAT_VERSION, **arrays)
        if path.is_file():
            copyfile(path, path.with_name(f"{path.name}.old"))


def read_background(path: Path) -> DepthImage:
    """In the camera's own frame."""
    try:
        arrays = load_arrays(path)
        if (version := int(arrays["background_version"])) != FORMAT_VERSION:
            raise InputError(f"{path} has format {version}, and this grasptree reads format {FORMAT_VERSION}")
        (height, width), lens = arrays["depth"].shape, arrays["intrinsics"][2:].tolist()
        return DepthImage(arrays["depth"], Intrinsics(width, height, *lens), color=arrays.get("color"))
    except OSError as error:
        problem = error.strerror or "it is damaged"
    except UNREADABLE:
        problem = "it is damaged, or is no background"
    raise InputError(f"{path}: {problem}; record it with `grasptree background`")


def cell_background(cell: CellSpec) -> Cloud | None:
    """The backgrounds of a cell's cameras, at the poses in its file, which calibrating may change."""
    views = [
        replace(
            _read_once(path, path.exists() and path.stat().st_mtime_ns), T_world_camera=camera.pose.matrix
        )
        for camera in cell.cameras.values()
        if (path := camera.background) is not None
    ]
    return Cloud.fuse(views) if views else None


@lru_cache(maxsize=8)
def _read_once(path: Path, _modified: int) -> DepthImage:
    return read_background(path)
