"""The true parts of a scanned mug, drill, hammer or screwdriver, from its whole mesh.

They are found by rules about each class's build, which no planner uses. Each rule also gives the turn
from the axes of the class's generated family to the mesh's.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....common.poses import UP, frame_along, unit
from ...parts import Part
from ..families.containers import MOUTH_DEPTH
from ..model import ObjectModel

Anatomy = tuple[dict[str, Part], np.ndarray]
SLICES = 40
NOSE = 0.02  # m of a drill's front


def dissect(model: ObjectModel, object_class: str) -> tuple[ObjectModel, np.ndarray]:
    """The model with its parts, and the rotation from its family's axes to its own."""
    parts, rotation = RULES[object_class](model.surface(12_000, np.random.default_rng(0))[0])
    return replace(model, parts=parts), rotation


def _mug(points: np.ndarray) -> Anatomy:
    """It stands upright. Its handle is what lies outside the cylinder of its rim."""
    top = points[:, 2].max()
    rim = points[points[:, 2] > top - MOUTH_DEPTH, :2]
    centre = np.linalg.lstsq(np.column_stack([2 * rim, np.ones(len(rim))]), (rim**2).sum(axis=1))[0][:2]
    radius = np.quantile(np.linalg.norm(rim - centre, axis=1), 0.95)
    outside = np.linalg.norm(points[:, :2] - centre, axis=1) > 1.08 * radius
    ring = centre + radius * np.exp(2j * np.pi * np.arange(28) / 28)[:, None].view(float)
    mouth = np.array([(*place, top + side * MOUTH_DEPTH) for place in ring for side in (-1, 1)])
    regions = {"body": points[~outside], "handle": points[outside], "mouth": mouth}
    along = np.append(points[outside, :2].mean(axis=0) - centre, 0)
    return {name: Part(region, UP) for name, region in regions.items()}, frame_along(UP, np.cross(UP, along))


def _hammer(points: np.ndarray) -> Anatomy:
    """The head is the bulkier end. The handle is the first half, and the working end the last third."""
    axis, shares, girths = _profile(points, _long_axis(points))
    if girths[: SLICES // 4].max() > girths[-SLICES // 4 :].max():
        axis, shares, girths = _profile(points, -axis)
    axis = _long_axis(points[shares < 0.7], axis)
    head = points[shares > 0.8]
    across = _long_axis(head - np.outer(head @ axis, axis))
    parts = {"handle": Part(points[shares < 0.5], axis), "working_end": Part(points[shares > 2 / 3], axis)}
    return parts, frame_along(np.cross(axis, across), across)


def _screwdriver(points: np.ndarray) -> Anatomy:
    """The handle is as far as it is over half its greatest girth."""
    axis, shares, girths = _profile(points, _long_axis(points))
    if girths.argmax() > SLICES / 2:
        axis, shares, girths = _profile(points, -axis)
    held = shares < (np.flatnonzero(girths > girths.max() / 2)[-1] + 1) / SLICES
    parts = {"handle": Part(points[held], axis), "working_end": Part(points[~held], axis)}
    return parts, np.roll(frame_along(axis), 1, axis=1)


def _drill(points: np.ndarray) -> Anatomy:
    """The grip is the narrow stretch between the battery and the motor, which is the longer of the two."""
    side = np.linalg.eigh(np.cov(points.T))[1][:, 0]
    turns = np.radians(np.arange(180))
    ups = np.column_stack([np.cos(turns), np.sin(turns)]) @ frame_along(side).T[:2]
    waists = [
        (girths[6:-6] < 0.4 * girths.max()).sum() / np.sort(girths)[8]
        for girths in (_profile(points, up)[2] for up in ups)
    ]
    up, shares, girths = _profile(points, ups[int(np.argmax(waists))])
    if girths.argmax() < SLICES / 2:
        up, shares, girths = _profile(points, -up)
    narrow = np.flatnonzero(girths[4:-4] < 1.6 * girths[4:-4].min()) + 4
    grip = points[(shares > narrow[0] / SLICES) & (shares < (narrow[-1] + 1) / SLICES)]
    motor = points[shares > 0.78]
    forward = _long_axis(
        motor, motor.mean(axis=0) - grip.mean(axis=0) - up * ((motor.mean(axis=0) - grip.mean(axis=0)) @ up)
    )
    nose = motor[motor @ forward > (motor @ forward).max() - NOSE]
    parts = {"grip": Part(grip, up), "trigger": Part(grip, forward), "bit": Part(nose, forward)}
    up = unit(up - forward * (up @ forward))
    return parts, frame_along(up, np.cross(up, forward))


def _long_axis(points: np.ndarray, roughly: np.ndarray | None = None) -> np.ndarray:
    axis = np.linalg.eigh(np.cov(points.T))[1][:, -1]
    return axis if roughly is None or axis @ roughly > 0 else -axis


def _profile(points: np.ndarray, axis: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The axis, each point's share of the way along it, and the girth of each slice across it."""
    local = points @ frame_along(axis)
    shares = (local[:, 2] - local[:, 2].min()) / (np.ptp(local[:, 2]) + 1e-9)
    slices = (shares * SLICES).astype(int)
    girths = [
        np.linalg.norm(np.ptp(local[slices == n, :2], axis=0)) if n in slices else 0 for n in range(SLICES)
    ]
    return axis, shares, np.array(girths)


RULES: dict[str, Callable[[np.ndarray], Anatomy]] = {
    "mug": _mug,
    "hammer": _hammer,
    "screwdriver": _screwdriver,
    "drill": _drill,
}
