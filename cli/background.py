"""``grasptree background``."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..common.errors import DeviceFault, GrasptreeError, InputError, unknown_name
from .shared.options import SkillFiles

if TYPE_CHECKING:
    from ..config.cell import CellSpec
    from ..perception.depth import DepthImage
    from ..robots.cell import Cell

ENOUGH_PIXELS = 0.05  # the share of the image that must hold a depth


def command(
    cell: Annotated[str, typer.Option(help="A cell file.")],
    camera: Annotated[str | None, typer.Option(help="Only this camera, and not every fixed one.")] = None,
    frames: Annotated[int, typer.Option(min=1, max=100, help="How many images make one background.")] = 9,
    seed: Annotated[int, typer.Option(min=0, help="Of a simulated cell.")] = 0,
    skills: SkillFiles = None,
) -> None:
    """Record the empty table or tote from a cell's fixed cameras, and name it in the cell's file."""
    from ..config.cell import load_cell
    from ..config.spec import SHIPPED, locate
    from ..perception.background.file import write_background
    from ..robots.calibration.cell_file import write_background_name
    from ..robots.connect import open_cell
    from ..trees.language.library import Library

    Library(skills or [])
    spec, path = load_cell(cell), locate("cell", cell)
    if path.resolve().is_relative_to(SHIPPED.resolve()):
        raise InputError(f"--cell: a shipped cell is not changed; copy {path}, and name the copy")
    names = _fixed_cameras(spec, camera)
    empty = spec.scene.model_copy(update={"count": (0, 0), "stage": None})
    with open_cell(spec.model_copy(update={"scene": empty}), seed) as opened:
        views = {name: _record(opened, name, frames) for name in names}
    for name, view in views.items():
        named = spec.cameras[name].background
        file = named or path.with_name(f"{path.stem}.{name}.background.npz")
        write_background(file, view)
        print(f"{name}: {(view.depth > 0).mean():.0%} of its pixels have a depth; written to {file}")
        if named is None:
            kept = write_background_name(path, name, Path(file.name))
            print(f"{name}: named in {path}; the old file is {kept.name}")
        if count := _objects_in(view, spec):
            print(
                f"warning: {name} sees {count} object(s) in the pick area, which will never be picked",
                file=sys.stderr,
            )


def _fixed_cameras(spec: CellSpec, only: str | None) -> list[str]:
    if only is not None and only not in spec.cameras:
        raise InputError(f"--camera: {unknown_name('camera', only, spec.cameras)}")
    asked = [only] if only else list(spec.cameras)
    if fixed := [name for name in asked if spec.cameras[name].mount == "fixed"]:
        return fixed
    raise InputError(f"only a fixed camera has a background, and {', '.join(asked)} is on the wrist")


def _record(cell: Cell, name: str, frames: int) -> DepthImage:
    """Without the robot, which will be elsewhere later."""
    import numpy as np

    from ..perception.background.file import median_view
    from ..robots.visibility.sight import obstruction, own_points

    hand, joints = cell.hand.state(), cell.arm.joints()
    body = cell.robot.body(hand.width, hand.joints)
    if problem := obstruction(cell.robot, body, joints):
        raise GrasptreeError(f"{problem}: move the arm to the pose '{cell.spec.vantage}' first")
    view = median_view([cell.capture(name) for _ in range(frames)])
    if (view.depth > 0).mean() < ENOUGH_PIXELS:
        raise DeviceFault(f"the camera '{name}' measured next to nothing; check its lens and its distance")
    own = own_points(body, joints[None], view.points())
    view.depth.flat[np.flatnonzero(np.isfinite(view.depth))[own]] = np.nan
    return view


def _objects_in(view: DepthImage, spec: CellSpec) -> int:
    import numpy as np

    from ..perception.anywhere import perceive
    from ..perception.area import Area
    from ..perception.cloud import Cloud

    area = Area(spec.search_bounds, tuple(spec.fixtures.values()))
    return len(perceive(Cloud.fuse([view], np.array([0.0, 0, 1])), area, basket_size=spec.basket).objects)
