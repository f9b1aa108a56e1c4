"""Which grasps can leave an object in which pose."""

import numpy as np
import trimesh
from picking import robot

from grasptree.common.poses import UP, frame_along, pose
from grasptree.grasping.placement.handling import burden
from grasptree.perception.recognition.models import Shape
from grasptree.perception.recognition.workpiece import Workpiece
from grasptree.robots.motion.set_down import BACK_OUT, backed_out

NOTHING = np.empty((0, 3))
BLOCK = Workpiece(
    Shape(NOTHING, NOTHING), trimesh.creation.box((0.04, 0.04, 0.1)).vertices + 0.05 * UP, False
)
LEANING = np.array([np.sin(0.2), 0, np.cos(0.2)])  # about y


def test_what_leans_can_fall_only_about_the_line_between_the_pads():
    grasps = np.array([pose(frame_along(-UP, closing), 0.08 * UP) for closing in np.eye(3)[:2]])
    assert np.isfinite(burden(robot(), BLOCK, grasps, LEANING[None])).all()
    assert np.isfinite(burden(robot(), BLOCK, grasps, LEANING[None], falling=True)).tolist() == [
        [False],
        [True],
    ]


def test_the_way_out_turns_with_what_falls():
    along_its_axis = pose(frame_along(-LEANING))
    assert np.allclose(backed_out(along_its_axis, LEANING)[:3, 3], BACK_OUT * UP)
