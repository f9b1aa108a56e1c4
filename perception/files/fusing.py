"""Several calibrated depth images as one capture."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any

import numpy as np

from ...common.errors import InputError
from ..cloud import Cloud
from ..depth import DepthImage
from .camera.lens import Calibration
from .layout import Layout
from .memory import contents_from, path_of
from .options import ReadOptions
from .readers.source import about
from .reading import Capture, depth_image, pinhole_of

_MAX_POSITION, _ON_A_MAP = 50, 20_000  # m: a camera between the two was placed in millimetres


@dataclass(frozen=True, eq=False)
class _Placed:
    name: str
    view: DepthImage
    calibration: Calibration  # with the depth scale and the pose that the view has
    layout: Layout


def read_fused(files: Sequence[tuple[Any, ReadOptions]]) -> Capture:
    """One cloud in the world frame of each one's ``camera_to_world``.

    If a view sees through much of another's surface, one of the two is badly calibrated. The nearer surface
    is the safer to believe, so the view is registered to it, or failing that left out, with a warning.
    """
    from .registration import register, sees_through

    placed = {index: _place(index, *file) for index, file in enumerate(files)}
    count, warnings = sum(int(np.isfinite(each.view.depth).sum()) for each in placed.values()), []
    scales, mended = [each.calibration.depth_scale or 1.0 for each in placed.values()], set()
    for i, j in permutations(range(len(files)), 2):
        if i not in placed or j not in placed or not (gap := sees_through(placed[i].view, placed[j].view)):
            continue
        seer, other = placed[i], placed[j]
        if i not in mended and (correction := register(seer.view, other.view)):
            view = correction.apply(seer.view)
            calibration = replace(
                seer.calibration, depth_scale=scales[i] * correction.scale, T_world_camera=view.T_world_camera
            )
            placed[i], outcome = (
                replace(seer, view=view, calibration=calibration),
                f"is registered ({correction})",
            )
            mended.add(i)
        else:
            del placed[i]
            outcome = "is left out"
        warnings.append(
            f"{seer.name} {outcome}: it saw {gap * 1000:.0f} mm through the surfaces of {other.name}; "
            "check both files' camera_to_world and depth scale"
        )
    return Capture(
        Cloud.fuse([each.view for each in placed.values()], files[0][1].up),
        count,
        scales[min(placed)],
        "intrinsics",
        warnings=tuple(warnings),
        layout=placed[0].layout if 0 in placed else None,
        calibrations=tuple(placed[i].calibration if i in placed else None for i in range(len(files))),
    )


def _place(index: int, source: Any, options: ReadOptions) -> _Placed:
    with about(name := str(path_of(source) or f"image {index}")):
        contents = contents_from(source, options)
        if not contents.is_depth:
            raise InputError("--fuse takes depth images, and this file holds points")
        view, scale, calibration = depth_image(path_of(source), contents, options)
        if calibration.T_world_camera is None:
            raise InputError("--fuse needs camera_to_world, a 4 × 4 matrix, in each file's --intrinsics")
        if _MAX_POSITION < np.abs(calibration.T_world_camera[:3, 3]).max() < _ON_A_MAP:
            raise InputError(
                f"the position in its camera_to_world is over {_MAX_POSITION}; give it in metres"
            )
        if not np.isfinite(view.depth).any():
            raise InputError("it holds no valid point")
        view = replace(view, T_world_camera=calibration.T_world_camera)
        return _Placed(
            name, view, replace(calibration, depth_scale=scale), pinhole_of(calibration, contents.shape)[1]
        )
