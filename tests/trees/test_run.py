from threading import Event, Timer

import numpy as np
import py_trees
import pytest

from grasptree.common.errors import DeviceFault
from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.learning.store import ExperienceStore
from grasptree.robots.devices import Trajectory
from grasptree.skills.engine.context import TICK_SECONDS
from grasptree.skills.engine.skill import Output, Skill, Status
from grasptree.skills.testing import Box, box_scene
from grasptree.trees import Observer, Run, TreeError, load_tree
from grasptree.trees.dry_run import DryRun


class Swing(Skill):
    """Starts a ten-second motion, and neither declares nor stops it."""

    def steps(self):
        arm = self.context.cell.arm
        arm.follow(Trajectory(np.array([0, 10.0]), arm.joints() + np.array([[0], [0.1]])))
        while arm.moving():
            yield
        return Status.SUCCESS


class Grab(Swing):
    moves = ("arm",)
    attempt = Output(Attempt)

    def steps(self):
        self.attempt = Attempt(box_scene([Box()]), Grasp(np.eye(4), 0.05, 1, "geometric", 0), "parallel-80")
        self.context.note_attempt(self.attempt)
        return (yield from super().steps())

    def halt(self):
        self.context.cell.arm.stop()


class Divide(Skill):
    def update(self):
        return 1 / 0


class Ponder(Skill):
    def steps(self):
        yield from self.think(self.blackboard["answer"].wait)
        return Status.SUCCESS


class StopAfter(Observer):
    def __init__(self, ticks):
        self.ticks = ticks

    def on_tick(self, run):
        if run.ticks == self.ticks:
            run.stop("enough")


@pytest.fixture
def tree(write):
    return lambda root: load_tree(write(f"root: {root}"), [Swing, Grab, Divide, Ponder])


def test_the_python_api_takes_inputs_and_gives_outputs(write, scripted_cell):
    tree = load_tree(
        write("inputs: {n: 1}\noutputs: [n]\nroot: [Wait: 2, Set: {key: $n, value: $n, add: 1}]")
    )
    first, second = tree.run(scripted_cell, {"n": 5}), tree.run(scripted_cell)
    assert (first.outputs, second.outputs) == ({"n": 6}, {"n": 2})
    assert second.seconds == pytest.approx(2)
    assert py_trees.blackboard.Blackboard.storage == {}


def test_mistakes_come_before_any_command(tree, scripted_cell):
    with pytest.raises(TreeError, match="unknown pose 'away'"):
        tree("[OpenHand, MoveTo: away]").run(scripted_cell)
    assert scripted_cell.commands == []


def test_a_stop_reaches_the_arm_within_one_tick_and_nothing_moves_after_it(tree, scripted_cell):
    result = tree("{Finally: {do: Grab, then: OpenHand}}").run(scripted_cell, observers=[StopAfter(5)])
    assert (result.status, result.reason, result.kind) == ("FAILURE", "enough", "stopped")
    assert scripted_cell.commands[:2] == ["arm.follow", "arm.stop"]
    assert scripted_cell.commands[1].time == pytest.approx(4 * TICK_SECONDS)
    assert "hand.open" not in scripted_cell.commands


def test_a_timeout_stops_the_arm_on_time_and_before_the_next_motion(tree, run_tree):
    commands = run_tree(tree("{Selector: [Timeout: {seconds: 1, do: Grab}, Grab]}")).commands
    assert commands == ["arm.follow", "arm.stop", "arm.follow"]
    assert commands[1].time == pytest.approx(1)


def test_a_device_fault_is_no_failure_to_recover_from(tree, scripted_cell, run_tree):
    scripted_cell.camera.fail("the cable is out", after=1)
    result = run_tree(tree("{Selector: [ForceSuccess: Swing, OpenHand]}"))
    assert (result.status, result.reason, result.exit_status) == ("FAULT", "the cable is out", 3)
    assert result.commands == ["arm.follow", "arm.stop", "hand.stop"]


def test_an_exception_in_a_skill_stops_the_arm_and_names_the_node(tree, run_tree):
    result = run_tree(tree("{Parallel: [Swing, [Wait: 1, Divide: {name: Share}]]}"))
    assert result.status == "FAULT"
    assert result.reason.startswith(f"Share (tree.yaml:1:36) raised ZeroDivisionError at {__file__}:")
    assert "arm.stop" in result.commands


def test_an_interrupted_attempt_is_counted_and_stored(tree, scripted_cell, tmp_path):
    store = tmp_path / "store.db"
    result = tree("Grab").run(scripted_cell, experience=store, observers=[StopAfter(2)])
    assert (result.attempts, result.lifted) == (1, 0)
    assert [(item.lifted, item.reason) for item in ExperienceStore(store).attempts()] == [(None, "enough")]


def test_attempts_that_time_out_are_stored_too(tree, scripted_cell, tmp_path):
    tree("{Retry: {Timeout: {seconds: 1, do: Grab}}}").run(scripted_cell, experience=tmp_path / "store.db")
    assert [item.lifted for item in ExperienceStore(tmp_path / "store.db").attempts()] == [None] * 3


def test_a_timeout_ends_a_stuck_planner_in_simulation_too(tree, skill_context, monkeypatch):
    monkeypatch.setattr("grasptree.skills.engine.context.STALL_SECONDS", 0.05)
    run = Run(tree("{Timeout: {seconds: 0.1, do: Ponder}}"), skill_context)
    answer = run.blackboard["answer"] = Event()
    assert run.finish().kind == "timeout"
    answer.set()


def test_a_planner_that_never_answers_blocks_neither_a_tick_nor_a_stop(tree, skill_context):
    run = Run(tree("Ponder"), skill_context)
    answer = run.blackboard["answer"] = Event()
    stopper = Timer(0.05, run.stop)
    stopper.start()
    assert run.finish().kind == "stopped"
    assert skill_context.jobs == skill_context.listeners == []
    answer.set()


def test_a_keyboard_interrupt_stops_the_arm_and_goes_on_up(tree, scripted_cell):
    class Interrupt(Observer):
        def on_tick(self, run):
            raise KeyboardInterrupt

        def on_end(self, run, result):
            self.kind = result.kind

    observer = Interrupt()
    with pytest.raises(KeyboardInterrupt):
        tree("Swing").run(scripted_cell, observers=[observer])
    assert (observer.kind, scripted_cell.arm.moving()) == ("stopped", False)


def test_an_observer_can_pause_the_tree_and_its_world(tree, scripted_cell):
    class Pause(Observer):
        asked = 0

        def may_tick(self, run):
            self.asked += 1
            if self.asked == 4:
                run.stop()
            return run.ticks < 1

    assert tree("{Wait: 5}").run(scripted_cell, observers=[Pause()]).seconds == pytest.approx(TICK_SECONDS)


@pytest.mark.parametrize(
    ("root", "reason"),
    [
        ("[MoveTo: home, OpenHand, Grab]", "Grab: it would move the arm"),
        ("Swing", "Swing: it would move the arm"),
        ("{Repeat: {times: 9, do: OpenHand}}", "OpenHand: it would move again"),
    ],
)
def test_a_dry_run_moves_nothing_and_stores_nothing(tree, skill_context, root, reason):
    store = skill_context.experience = ExperienceStore()
    result = DryRun(tree(root), skill_context).finish()
    assert (result.status, result.reason, result.attempts) == ("SUCCESS", f"dry run, ended at {reason}", 0)
    assert {command.name for command in skill_context.cell.commands} <= {"arm.stop", "hand.stop"}
    assert store.attempts() == []


def test_a_scripted_fault_and_a_wrong_name_to_replace(play):
    assert play("CaptureCloud", replace={"CaptureCloud": DeviceFault("dark")}).reason == "CaptureCloud: dark"
    with pytest.raises(Exception, match="did you mean 'CaptureCloud'"):
        play("CaptureCloud", replace={"Capture": True})
