"""The robot in its cameras' view: what it hides, and which of their points are its own body."""

import numpy as np

from ..arms.body import Body
from ..collision.boxes import Boxes
from ..robot import Robot

PROBES = 24  # along each side of the pick area
LEEWAY = 0.03  # m by which the arm may hide more than it does at its vantage
OWN_MARGIN = 0.012  # m around the robot's shape, for noise, calibration and cables
IN_PLACE = 0.01  # m, and about rad, by which a wrist camera may miss its pose


def obstruction(robot: Robot, body: Body, joints: np.ndarray) -> str | None:
    """Why the cameras cannot see as much of the pick area as they do from the cell's vantage, if so."""
    spec = robot.spec
    eyes = {name: camera.pose.position for name, camera in spec.cameras.items() if camera.mount == "fixed"}
    if abs(robot.kinematics.forward(joints) - robot.pose(spec.vantage)).max() < IN_PLACE:
        return None
    if len(eyes) < len(spec.cameras) and (not eyes or spec.vantage == "look"):
        return f"the wrist camera is not at the pose '{spec.vantage}'"
    low, high = spec.search_bounds
    x, y = np.meshgrid(*np.linspace(low[:2], high[:2], PROBES).T)
    probes = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, spec.table_height)])
    for name, eye in eyes.items():
        hidden = probes[behind(body.boxes(joints), np.array(eye), probes)]
        if len(hidden):
            best = next(iter(robot.postures(spec.vantage, joints)), robot.kinematics.ready)
            if not behind(body.boxes(best, LEEWAY), np.array(eye), hidden).all():
                return f"the arm hides part of the pick area from the camera '{name}'"
    return None


def own_points(body: Body, postures: np.ndarray, points: np.ndarray) -> np.ndarray:
    """For each point, whether it lies on the robot in any of several postures."""
    sweep = [body.boxes(joints, OWN_MARGIN) for joints in postures]
    own, columns = np.zeros(len(points), bool), np.ascontiguousarray(points.T)
    corners = np.concatenate([boxes.corners() for boxes in sweep], axis=1)
    for part, (low, high) in enumerate(zip(corners.min(axis=1), corners.max(axis=1), strict=True)):
        near = np.flatnonzero(((columns > low[:, None]) & (columns < high[:, None])).all(axis=0))
        swept = Boxes(np.array([boxes.poses[part] for boxes in sweep]), sweep[0].halves[[part] * len(sweep)])
        own[near] |= swept.contain(points[near])
    return own


def behind(boxes: Boxes, eye: np.ndarray, points: np.ndarray) -> np.ndarray:
    """For each point, whether the line of sight to it passes through a box that the eye is not in."""
    rotations = boxes.poses[:, :3, :3]
    origins = (eye - boxes.poses[:, None, :3, 3]) @ rotations
    rays = (points - eye) @ rotations + 1e-12
    one, other = (boxes.halves[:, None] - origins) / rays, (-boxes.halves[:, None] - origins) / rays
    enter, leave = np.minimum(one, other).max(axis=2), np.maximum(one, other).min(axis=2)
    return ((enter < leave) & (enter < 1) & (enter > 0)).any(axis=0)
