"""Compile the default planner's kernels into numba's cache, by planning for the top of a box.

A first ``grasptree plan`` starts this beside itself, while it compiles those of perception.
"""

import numpy as np

from ..config.hand import load_hand
from ..perception.cloud import Cloud
from ..perception.scene import SPACING, Plane, Scene, SceneObject
from ..planners.geometric.planner import GeometricPlanner
from ..planners.planner import Proposal, Query

SIDE = 0.04  # m


def plan_for_a_box() -> Proposal:
    x, y = np.mgrid[0:SIDE:SPACING, 0:SIDE:SPACING].reshape(2, -1)
    top, up = np.column_stack([x, y, np.full(len(x), SIDE)]), np.array([0.0, 0, 1])
    box = SceneObject(0, top, np.tile(up, (len(top), 1)))
    scene = Scene(Cloud(top, viewpoint=up), Plane(up, 0.0), (box,))
    return GeometricPlanner().plan(Query(scene, load_hand("parallel-80"), ranked=True))


if __name__ == "__main__":
    plan_for_a_box()
