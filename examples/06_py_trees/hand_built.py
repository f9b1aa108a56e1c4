"""Every skill and control node is a py_trees behaviour, and so is a loaded tree. Mix them with your own."""

import py_trees
from py_trees.common import Status

from grasptree import Cell, Context, attach, load_cell, load_tree, open_cell
from grasptree.nodes import CaptureCloud, Place, Segment, Timeout


def pick_one(cell: Cell) -> Status:
    pick = load_tree("pick")
    root = py_trees.composites.Sequence(
        "Pick one",
        memory=True,
        children=[
            py_trees.behaviours.Success("A behaviour of your own"),
            CaptureCloud(),
            Segment(),
            pick.build(),
            Timeout(seconds=60, do=Place(at="bin")),  # ports and children are keyword arguments
        ],
    )
    context = Context(cell)
    attach(root, context, pick.inputs())  # gives our nodes the cell, and one blackboard to share

    tree = py_trees.trees.BehaviourTree(root)
    while root.status not in (Status.SUCCESS, Status.FAILURE):
        cell.check()  # raises if a device has failed
        tree.tick()
        context.pass_time()  # a simulated world moves only here
    print(py_trees.display.unicode_tree(root, show_status=True))
    return root.status


if __name__ == "__main__":
    with open_cell(load_cell("ur5e")) as cell:  # leaving this block stops the arm, however that happens
        pick_one(cell)
