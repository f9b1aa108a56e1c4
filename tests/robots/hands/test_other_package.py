"""A kind of hand from an installed package: one module and one entry point."""

import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.common.poses import pose
from grasptree.config.cell import CellSpec, load_cell
from grasptree.config.hand import HAND_KINDS, load_hand
from grasptree.config.spec import SHIPPED
from grasptree.grasping.grasp import Grasp
from grasptree.monitor.pictures.scene import draw_scene
from grasptree.robots.connect import open_cell
from grasptree.trees import load_tree

MODULE = '''
import numpy as np
from grasptree.config.hand import HandSpec
from grasptree.robots.collision.boxes import Boxes
from grasptree.robots.hands.parallel import ParallelJawModel

class RibbedSpec(HandSpec):
    rib: float

class Ribbed(ParallelJawModel):
    """A rib stands on the back of each finger."""

    name, schema = "ribbed", RibbedSpec

    def finger_boxes(self, width, joints=None):
        fingers = super().finger_boxes(width)
        ribs = fingers.poses.copy()
        ribs[:, 1, 3] += np.sign(ribs[:, 1, 3]) * (self.spec.finger[1] + self.spec.rib) / 2
        halves = [(0.002, self.spec.rib / 2, 0.02)] * 2
        return Boxes(np.concatenate([fingers.poses, ribs]), np.concatenate([fingers.halves, halves]))
'''


@pytest.fixture
def hand_file(tmp_path, monkeypatch):
    (tmp_path / "ribbed_hand.py").write_text(MODULE)
    (record := tmp_path / "ribbed_hand-1.dist-info").mkdir()
    (record / "METADATA").write_text("Name: ribbed_hand\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[grasptree.hand_kinds]\nribbed = ribbed_hand:Ribbed\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(HAND_KINDS, "_entries", dict(HAND_KINDS._entries))
    file = tmp_path / "ribbed.yaml"
    file.write_text((SHIPPED / "hands/parallel-80.yaml").read_text() + "kind: ribbed\nrib: 0.004\n")
    return file


def test_its_own_keys_are_checked_with_their_line(hand_file):
    hand_file.write_text(hand_file.read_text().replace("rib:", "ribs:"))
    line = len(hand_file.read_text().splitlines())
    with pytest.raises(InputError, match=rf"ribbed\.yaml:{line}\b.*'ribs'.*'rib'"):
        load_hand(hand_file)


def test_it_is_planned_for_moved_simulated_and_drawn(hand_file, released, one_box_scene):
    (released / "hand.yaml").write_text(hand_file.read_text())
    spec = load_cell(released / "cell.yaml")
    assert CellSpec.model_validate_json(spec.model_dump_json(exclude_unset=True)).hand.model.rib == 0.004
    with open_cell(spec) as cell:
        ribs = cell.robot.tool(0.08, None, None).corners()[3:]
        assert np.ptp(ribs[..., 1]) == pytest.approx(0.08 + 2 * (0.01 + 0.004))
        assert cell.world.model.body("jaw+").geomnum == 2
        assert load_tree("clear_table").run(cell).reason is None
        assert cell.truth()["delivered"] == 1
    grasps = [Grasp(pose(np.diag([1.0, -1, -1]), (0.5, 0, 0.03)), 0.06, 1.0, "test")]
    ribbed, plain = (
        draw_scene(one_box_scene, grasps, hand) for hand in (spec.hand.model, load_hand("parallel-80"))
    )
    assert ribbed.tobytes() != plain.tobytes()
