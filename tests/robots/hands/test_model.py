import re

import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.common.poses import pose
from grasptree.config.hand import load_hand
from grasptree.config.spec import SHIPPED
from grasptree.robots.hands import HAND_KINDS, hand_model
from grasptree.robots.hands.parallel import ParallelJawModel
from grasptree.robots.robot import Robot
from grasptree.robots.sim.hands import mount_hand

JAWS, BARRETT = hand_model(load_hand("parallel-80")), hand_model(load_hand("barrett"))


class Linkage(ParallelJawModel):
    """Its tips advance 10 mm over the stroke."""

    name = "linkage"
    symmetries = ()
    simulator = None

    def finger_boxes(self, width, joints=None):
        advance = 0.01 * (1 - width / self.spec.opening)
        return super().finger_boxes(width).moved(pose(position=(0, 0, advance)))


@pytest.fixture
def linkage_file(tmp_path):
    file = tmp_path / "linkage.yaml"
    file.write_text((SHIPPED / "hands/parallel-80.yaml").read_text() + "kind: linkage\n")
    return file


def test_jaws_have_their_tips_on_the_grasp_frame_and_sweep_the_space_between_them():
    assert JAWS.finger_tips(0.06) == pytest.approx(np.array([(0, 0.03, 0), (0, -0.03, 0)]))
    corners = JAWS.closing_sweep(0.06).corners().reshape(-1, 3)
    assert corners.min(axis=0) == pytest.approx((-0.01, -0.04, -0.05))
    assert corners.max(axis=0) == pytest.approx((0.01, 0.04, 0))


@pytest.mark.parametrize("hand", [JAWS, BARRETT], ids=["jaws", "barrett"])
def test_pads_lie_on_the_fingers_and_face_each_other(hand):
    pads, fingers = hand.pads(0.05), hand.finger_boxes(0.05)
    centres, normals = pads.poses[:, :3, 3], pads.poses[:, :3, 2]
    assert np.linalg.det(pads.poses) == pytest.approx(1)
    assert (normals[:, 1] * centres[:, 1] < 0).all()
    assert fingers.contain(centres - 0.001 * normals).all()
    assert not fingers.contain(centres + 0.001 * normals).any()
    assert np.ptp(hand.finger_tips(0.05)[:, 1]) == pytest.approx(0.05, abs=1e-4)


def test_a_barretts_tips_draw_back_until_they_meet():
    width, joints = BARRETT.closing_postures(0.16, BARRETT.preshape(0.16, 1.0))[-1]
    assert (width, BARRETT.spread_of(joints)) == pytest.approx((0, 1.0), abs=1e-4)
    assert BARRETT.tip_depth(0.16) - BARRETT.tip_depth(0) == pytest.approx(0.02, abs=0.005)


def test_a_posture_beyond_the_hand_is_named():
    assert JAWS.complaint(0.08) is BARRETT.complaint(0, (1, 1, 1, 3)) is None
    assert "opens to 0.08 m" in JAWS.complaint(0.09)
    assert "no joints" in JAWS.complaint(0.05, (1, 1, 1, 0))
    assert "2.44 rad" in BARRETT.complaint(0, (3, 1, 1, 0))


def test_an_unknown_kind_is_refused_with_the_known_ones(linkage_file):
    with pytest.raises(InputError, match=r"linkage\.yaml:\d+.*linkage.*parallel"):
        load_hand(linkage_file)


def test_a_new_kind_is_one_class(linkage_file, cell_spec, monkeypatch):
    monkeypatch.setitem(HAND_KINDS._entries, "linkage", Linkage)
    hand = load_hand(linkage_file)
    robot = Robot(cell_spec.model_copy(update={"hand": cell_spec.hand.model_copy(update={"model": hand})}))
    assert robot.tool(0.04, None, None).corners()[..., 2].max() == pytest.approx(0.005)
    assert robot.hand.closing_sweep(0.08).corners()[..., 2].max() == pytest.approx(0.01)
    assert len(robot.twins(np.eye(4))) == 1
    with pytest.raises(InputError, match="'linkage' has no simulator"):
        mount_hand(None, hand, None, np.eye(4))


@pytest.mark.parametrize(
    "folder",
    ["robots", "grasping", "planners", "learning", "skills", "trees", "monitor", "benchmarks", "cli"],
)
def test_no_code_tests_the_kind_or_reads_the_barretts_kinematics(folder):
    asks = re.compile(r"""(hand|model|spec)\.kind( [!=]= "(parallel|barrett)| in |\])|import barrett""")
    files = [file for file in (SHIPPED.parent / folder).rglob("*.py") if file.stem != "barrett"]
    files = [file for file in files if not file.match("robots/hands/*")]
    assert files
    assert [file for file in files if asks.search(file.read_text())] == []
