"""Expected are the joint origins, pads and mesh bounds of the public URDFs, in mm from the base."""

import numpy as np
import pytest
from picking import down
from scipy.spatial.transform import Rotation

from grasptree.common.errors import InputError
from grasptree.config.cell import CellHand, load_cell
from grasptree.config.hand import load_hand
from grasptree.config.spec import SHIPPED
from grasptree.grasping.collision.clearance import Clearance, Verdict
from grasptree.planners.geometric.planner import GeometricPlanner
from grasptree.planners.planner import Query
from grasptree.robots.hands import hand_model
from grasptree.skills.testing import Box, box_scene

COUPLING = 11


def turned(angle, y, z):
    return Rotation.from_euler("x", angle).apply((0, y, z))[1:]


def tip_2f85(knuckle):
    joint = np.array([30.6011, 54.904]) + turned(knuckle, 31.5 + 6.1, -4.1 + 47.1)
    return joint + np.array([-22.0203 - 6.35 / 2, 32.42 + 37.5 / 2])


def tip_2f140(knuckle):
    joint = np.array([-30.601, 54.905]) + turned(
        np.pi / 2 + 0.725 - knuckle, 18.22 + 81.7554, 26.0018 - 28.2203
    )
    return (joint + turned(np.pi / 2, 45.7554 + 65 / 2, -27.2203 - 7.5 / 2)) * (-1, 1)


def from_base(hand, points):
    return 1000 * (points + np.array([0, 0, hand.spec.length])) - (0, 0, COUPLING)


@pytest.mark.parametrize(("name", "urdf", "shut"), [("2f85", tip_2f85, 0.8), ("2f140", tip_2f140, 0.695)])
def test_the_tips_follow_the_urdf_over_the_whole_stroke(name, urdf, shut):
    hand = hand_model(load_hand(f"robotiq-{name}"))
    for y, z in map(urdf, np.linspace(0, shut, 30)):
        assert from_base(hand, hand.finger_tips(2 * y / 1000))[0] == pytest.approx((0, y, z), abs=0.3)


@pytest.mark.parametrize(("name", "heights"), [("2f85", (149.3, 162.9)), ("2f140", (209.5, 233))])
def test_the_open_and_the_shut_hand_are_as_long_as_published(name, heights):
    hand = hand_model(load_hand(f"robotiq-{name}"))
    ends = [from_base(hand, hand.boxes(width).corners())[..., 2].max() for width in (hand.spec.opening, 0)]
    assert ends == pytest.approx(heights, abs=0.3)


@pytest.mark.parametrize(
    ("name", "width", "outermost"),
    [
        ("2f85", 0.085, [(13.4, 74.1, 97.9), (12, 69.3, 60), (19.4, 55.7, 104.9), (7.5, 54, 142.4)]),
        ("2f85", 0.0016, [(13.4, 61.5, 74.5), (13.4, 31.9, 111.9), (19.4, 1.4, 118.3)]),
        ("2f140", 0.1286, [(13.4, 101.2, 131.2), (12, 69.2, 60), (19.4, 83.3, 137.7), (7.5, 81, 175.7)]),
    ],
)
def test_the_boxes_enclose_the_linkage_and_little_more(name, width, outermost):
    hand = hand_model(load_hand(f"robotiq-{name}"))
    points = (np.array(outermost) + np.array([0, 0, COUPLING])) / 1000 - (0, 0, hand.spec.length)
    boxes = hand.boxes(width)
    assert boxes.contain(np.vstack([points, points * (1, -1, 1)]), 0.001).all()
    assert not boxes.contain(points + np.array([0.003, 0, 0])).any()


def test_a_grasp_whose_closing_tips_would_meet_the_table_is_not_clear():
    clearance = Clearance(box_scene([Box(size=(0.03, 0.03, 0.02))]), load_hand("robotiq-2f85"))
    poses = np.array([down(z=z) for z in (0.005 - 0.0136, 0.005)])  # the open tips, then the shut, 5 mm up
    assert clearance.check(poses, 0.085).tolist() == [Verdict.TABLE, Verdict.CLEAR]


def test_the_linkage_meets_a_neighbour_that_the_pads_pass():
    scene = box_scene([Box(size=(0.03, 0.03, 0.03)), Box(y=0.085, size=(0.1, 0.04, 0.07))])
    clearance = Clearance(scene, load_hand("robotiq-2f85"))
    verdicts = [clearance.check(down(z=0.01)[None], width)[0] for width in (0.085, 0.045)]
    assert verdicts == [Verdict.SURFACE, Verdict.CLEAR]


def test_planned_tips_bite_a_low_wide_box_and_shut_over_the_table():
    hand = hand_model(load_hand("robotiq-2f140"))
    grasps = GeometricPlanner().plan(Query(box_scene([Box(size=(0.16, 0.1, 0.03))]), hand.spec)).grasps
    assert min(hand.closing_sweep(g.width).moved(g.pose).corners()[..., 2].min() for g in grasps) > 0.003
    assert hand.pads(0.1).moved(grasps[0].pose).corners()[..., 2].min(axis=1).max() < 0.025


def test_a_robotiq_closes_along_the_flanges_x_unless_its_cell_says_otherwise():
    def closing(model, **mount):
        return abs(CellHand(model=model, driver="sim", **mount).T_flange_grasp[:3, 1])

    assert closing("robotiq-2f140") == pytest.approx((1, 0, 0))
    assert closing("robotiq-2f85", mount={"rpy": (0, 0, 0)}) == pytest.approx((0, 1, 0))
    assert closing("parallel-80") == pytest.approx((0, 1, 0))
    for cell in ("ur5e-real", "ur5e-emulated"):
        assert abs(load_cell(cell).hand.T_flange_grasp[:3, 1]) == pytest.approx((1, 0, 0), abs=1e-4)


def test_a_linkage_that_cannot_close_is_refused(tmp_path):
    text = (SHIPPED / "hands/robotiq-2f85.yaml").read_text().replace("0.02525", "25.25")
    (tmp_path / "hand.yaml").write_text(text)
    with pytest.raises(InputError, match="the fingers cannot meet"):
        load_hand(tmp_path / "hand.yaml")
