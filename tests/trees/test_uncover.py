from dataclasses import replace

import numpy as np
from picking import bare_cell, block

from grasptree.common.poses import pose
from grasptree.trees.tree import load_tree


def test_a_lid_is_set_aside_and_the_object_under_it_is_found():
    red, lid = replace(block(0.03, 0.03, 0.02), color="red"), replace(block(0.12, 0.06, 0.03), color="blue")
    cell = bare_cell("ur5e", (red, (0.5, 0)), (lid, (0.5, 0.1)))
    cell.world.place(1, pose(position=(0.5, 0, 0.02)))

    result = load_tree("uncover").run(cell, {"color": "red"})

    assert result and result.attempts == result.outcomes["put_back"] == 1
    assert sorted(item.color_name for item in result.outputs["scene"].objects) == ["blue", "red"]
    assert cell.whereabouts() == ["pick_area"] * 2
    assert np.linalg.norm(cell.world.centre(1) - cell.world.centre(0)) > 0.1
