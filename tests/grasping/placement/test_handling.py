"""Which grasps can leave an object in which pose."""

import numpy as np
import trimesh
from picking import down, robot

from grasptree.common.poses import UP, frame_along, pose
from grasptree.grasping.grasp import Grasp
from grasptree.grasping.placement.handling import burden
from grasptree.grasping.placement.pinches import PLANNER
from grasptree.grasping.placement.regrasp import Regrasp, Stop
from grasptree.grasping.placement.site import Site
from grasptree.perception.recognition.models import Shape
from grasptree.perception.recognition.symmetry import spun
from grasptree.perception.recognition.workpiece import Located, Workpiece
from grasptree.robots.motion.set_down import BACK_OUT, backed_out
from grasptree.skills.testing import box_scene

NOTHING = np.empty((0, 3))
BLOCK = Workpiece(
    Shape(NOTHING, NOTHING),
    trimesh.creation.box((0.04, 0.04, 0.1)).vertices + 0.05 * UP,
    False,
    assumed=(spun(4), 4),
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


def test_a_pinch_does_not_reach_under_what_stands_on_a_stack():
    T = pose(position=(0.5, 0, 0.05))
    located = Located(BLOCK, T, Shape(T[None, :3, 3], UP[None]))
    regrasp = Regrasp(robot(), box_scene([]), located, Site(np.array([0.5, 0.1, 0]), 0.0, "it"))
    under, over = (Grasp(down(z=z), 0.06, 0.9, PLANNER) for z in (0.045, 0.06))
    assert list(regrasp.serving([under, over], Stop(T[None]), lambda grasp: True)) == [over]
