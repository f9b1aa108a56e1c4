"""Setting down beside a fixture, judged by the simulator's truth."""

from picking import changed_spec

from grasptree.robots.sim.cell import SimCell
from grasptree.trees import load_tree

TREE = """
root:
  - CaptureCloud
  - Segment
  - Subtree: pick
  - Place: {at: {position: [0.42, -0.47, 0]}, max_tilt: 0.15}
"""


def test_no_link_touches_a_wall_and_a_bottle_is_not_dropped_behind_it(write):
    wall = {"position": [0.55, -0.33, 0], "size": [0.5, 0.02, 0.3]}
    scene = {"centre": [0.5, 0.05], "count": [1, 1], "families": ["bottle"], "layout": "packed"}
    cell = SimCell(changed_spec("ur5e", fixtures={"wall": wall}, scene=scene), seed=2)
    result = load_tree(write(TREE)).run(cell, seed=2)
    assert result.lifted == 1 and cell.truth()["fixture_strikes"] == 0
    assert result or (result.kind, cell.hand.gripped()) == ("unreachable", [0])
