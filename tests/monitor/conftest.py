from dataclasses import replace

import numpy as np
import pytest

from grasptree.skills.testing import Box
from grasptree.trees import load_tree

PICKS = """
inputs: {planner: pca, times: 2}
root:
  Repeat:
    times: $times
    do:
      ForceSuccess:
        Sequence: [CaptureCloud, Segment, Subtree: pick]
"""


@pytest.fixture
def play(tmp_path, scripted_cell):
    """Runs a tree on scripted devices that see one box, and whose hand closes on nothing."""
    scripted_cell.show([Box()])

    def play(*observers, tree=PICKS, experience=None, **inputs):
        (path := tmp_path / "day.yaml").write_text(tree)
        return load_tree(path).run(scripted_cell, inputs, observers=observers, experience=experience)

    return play


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "run").mkdir()
    return tmp_path / "run"


@pytest.fixture
def red_scene(one_box_scene):
    """The box and its table, as a camera sees them that sees all things red."""
    (view,) = one_box_scene.cloud.views
    view = replace(view, color=np.full((*view.depth.shape, 3), (200, 0, 0), np.uint8))
    return replace(one_box_scene, cloud=replace(one_box_scene.cloud, views=(view,)))
