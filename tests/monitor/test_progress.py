from io import StringIO

from rich.console import Console

from grasptree.monitor.progress import Progress
from grasptree.skills.basic.wait import Wait
from grasptree.trees import Run, RunResult, load_tree

TREE = """
root:
  - If: {condition: {Compare: 0}, then: {Log: never}}
  - Wait: {seconds: 1, name: "[b]Nap"}
  - Retry: {Fail: stuck}
"""


def follow(tmp_path, cell, **console):
    (path := tmp_path / "day.yaml").write_text(TREE)
    screen = StringIO()
    load_tree(path).run(cell, observers=[Progress(Console(file=screen, color_system=None, **console))])
    return screen.getvalue()


def test_a_log_has_the_actions_and_each_failure_once_but_no_condition(tmp_path, scripted_cell):
    assert follow(tmp_path, scripted_cell, force_terminal=False).splitlines() == [
        "day in the simulated cell ur5e, seed 0",
        "    1.0 s ✓ [b]Nap",
        "    1.0 s ✗ Fail: stuck",
    ]


def test_a_terminal_shows_the_running_branch(tmp_path, scripted_cell):
    screen = follow(tmp_path, scripted_cell, force_terminal=True, _environ={"TERM": "xterm"})
    assert "▶ Sequence" in screen
    assert "▶ [b]Nap" in screen


def test_the_live_tree_comes_back_after_a_question_without_wiping_it(skill_context):
    screen = StringIO()
    progress = Progress(Console(file=screen, force_terminal=True, _environ={"TERM": "xterm"}))
    run = Run(load_tree("clear_table"), skill_context, stand_in=_all_wait)
    progress.on_start(run)
    run.root.tick_once()
    progress.on_tick(run)
    with progress.asking("Ready?"):
        progress.on_tick(run)
    answered = screen.tell()
    progress.on_tick(run)
    assert "\x1b[1A" not in screen.getvalue()[answered:].partition("▶")[0]  # cursor up
    progress.on_end(run, RunResult("SUCCESS"))


def _all_wait(spec):
    return None if spec.slots or spec.tree else Wait(seconds=1)
