"""A run that starts with something in the hand."""

import pytest
from picking import bare_cell, block

from grasptree.trees import load_tree


@pytest.fixture
def full(scripted_cell):
    scripted_cell.hand.object_width = 0.04
    scripted_cell.hand.close()
    scripted_cell.clock.sleep(1)
    scripted_cell.commands.clear()
    return scripted_cell


@pytest.mark.parametrize(
    "root",
    [
        "{Subtree: {tree: clear_table}}",
        "{Selector: [{MoveTo: home}, OpenHand]}",
        "{Finally: {do: {MoveTo: home}, then: Place}}",
    ],
)
def test_nothing_moves_and_no_recovery_lets_go(write, full, root):
    result = load_tree(write(f"root: {root}")).run(full)
    assert result.kind == "hand_full" and "put_down" in result.reason
    assert not {"arm.follow", "hand.open"} & {command.name for command in full.commands}


@pytest.mark.parametrize("first", ["OpenHand", "CloseHand"])
def test_a_tree_may_begin_by_letting_go_or_by_taking_over(write, full, first):
    assert load_tree(write(f"root: [{first}, {{MoveTo: home}}]")).run(full)


def test_the_next_run_puts_it_down(write):
    cell = bare_cell("ur5e", (block(0.04, 0.05, 0.06), (0.5, 0)))
    assert load_tree(write("root: [CaptureCloud, Segment, {Subtree: {tree: pick}}]")).run(cell)
    assert load_tree("clear_table").run(cell).kind == "hand_full" and cell.hand.gripped() == [0]
    assert load_tree("put_down").run(cell) and cell.in_bin("bin") == [0]
    assert load_tree("clear_table").run(cell)
