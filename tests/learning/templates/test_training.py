import numpy as np
import pytest

from grasptree.cli.train.templates import command
from grasptree.config.hand import load_hand
from grasptree.learning.demonstrator import generate_demonstrations
from grasptree.learning.teaching.checks import aimed
from grasptree.learning.templates.training import choose
from grasptree.planners.templates.library import from_arrays


def test_a_template_that_matches_everything_and_fails_is_left_out():
    costs = np.array([[1, 9, 0.5, 9], [9, 1, 0.5, 9]])
    held = np.array([[1, 0, 0, 0], [0, 1, 0, 0]])
    assert choose(costs, held, 2) == [0, 1]


def test_training_writes_a_library(tmp_path):
    command(["parallel-80"], size=2, pool=3, scenes=2, out=tmp_path, workers=1)
    with np.load(tmp_path / "parallel-80.npz") as file:
        assert len(from_arrays(file, load_hand("parallel-80"))) == 2


def test_generated_demonstrations_hold_their_object_in_both_preshapes():
    hand = load_hand("barrett")
    shown = generate_demonstrations(hand, 2, seed=1000, families=["can"])
    assert [one.grasp.joints[3] for one in shown] == pytest.approx([0, np.pi / 3])
    for one in shown:
        assert aimed(one.grasp, one.scene, hand).object == one.grasp.object
        assert one.object_class == "can" and len(one.touch.contacts) >= 2
        low, high = one.model.vertices.min(axis=0), one.model.vertices.max(axis=0)
        assert ((low < one.scene.objects[0].centre) & (one.scene.objects[0].centre < high + 0.003)).all()
