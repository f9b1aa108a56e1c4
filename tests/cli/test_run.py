"""`run`, `check` and `skills` through the real entry point, on scripted devices that pass for real ones."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import trimesh
import yaml

from grasptree.cli.main import main
from grasptree.config.spec import SHIPPED
from grasptree.learning.store import ExperienceStore
from grasptree.robots.connect import ARM_DRIVERS, CAMERA_DRIVERS, HAND_DRIVERS

MINE = """
import time
import numpy as np
from grasptree.common.errors import DeviceFault
from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.skills.engine.skill import Skill
from grasptree.skills.testing import *

class BenchArm(ScriptedArm):
    name = "bench"
    def __init__(self, driver, cell, clock):
        if driver.model_extra:
            raise DeviceFault("the arm does not answer")
        super().__init__(cell.arm.model.ready, clock)
    def stop(self):
        open("stopped", "a").close()

class BenchHand(ScriptedHand):
    name = "bench"
    def __init__(self, driver, cell, clock):
        super().__init__(0.08, 40, clock)

class BenchCamera(ScriptedCamera):
    name = "bench"
    def __init__(self, driver, cell, clock):
        super().__init__((), clock)

class Reach(Skill):
    def steps(self):
        self.context.note_attempt(Attempt(box_scene([Box()]), Grasp(np.eye(4), 0.05, 1, "mine", 0), "hand"))
        self.context.emit("log", message="under way")
        yield from self.sleep(100)

class Hang(Skill):
    def update(self):
        self.context.emit("log", message="under way")
        while True:  # of two signals at once, one may go to another thread, and would not end a long sleep
            time.sleep(0.05)

class Crash(Skill):
    def update(self):
        print("noise")
        return {}["key"]
"""
BENCH = ["--cell", "bench.yaml", "--skills", "mine.py"]


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for registry in (ARM_DRIVERS, HAND_DRIVERS, CAMERA_DRIVERS):
        monkeypatch.setattr(registry, "_entries", dict(registry._entries))
    Path("mine.py").write_text(MINE)
    Path("bench.yaml").write_text((SHIPPED / "cells/ur5e.yaml").read_text().replace(": sim", ": bench"))


@pytest.fixture
def grasptree(monkeypatch, capsys):
    """Gives the exit status, the standard output and the standard error."""

    def grasptree(*arguments, tree="", typed=""):
        Path("tree.yaml").write_text(tree)
        Path("typed").write_text(typed)
        monkeypatch.setattr(sys, "argv", ["grasptree", *arguments])
        with Path("typed").open() as stdin, pytest.raises(SystemExit) as end:
            monkeypatch.setattr(sys, "stdin", stdin)
            main()
        return end.value.code, *capsys.readouterr()

    return grasptree


def test_json_has_the_keys_of_the_contract_and_is_alone_on_standard_output(grasptree):
    tree = "inputs: {n: 1, word: a}\noutputs: [n, word]\nroot: {Log: '[red]hi'}"
    status, out, err = grasptree(
        "run", "tree.yaml", *BENCH, "-y", "--json", "--set", "n=1e-3", "--set", "word=07", tree=tree
    )
    summary = json.loads(out)
    assert (status, summary["status"], summary["outputs"]) == (0, "SUCCESS", {"n": 0.001, "word": "07"})
    assert {"tree", "reason", "attempts", "lifted", "seconds", "out"} <= summary.keys()
    assert "truth" not in summary
    assert json.loads(Path(summary["out"], "summary.json").read_text()) == {"version": 2, **summary}
    assert "[red]hi" in err


@pytest.mark.parametrize(
    ("root", "expected", "line"),
    [
        (r'{Fail: "jam\e[2J"}', 1, r"FAILURE: jam\x1b[2J"),
        ("Crash", 3, "FAULT: Crash (tree.yaml:1:7) raised KeyError at mine.py:"),
        ("Crsh", 2, "tree.yaml:1:7: unknown node 'Crsh' (did you mean 'Crash'?)"),
    ],
)
def test_the_exit_status_tells_how_a_run_ended(grasptree, root, expected, line):
    status, _, err = grasptree("run", "tree.yaml", *BENCH, "--yes", "--out", "out", tree=f"root: {root}")
    assert (status, line in err, "Traceback" in err) == (expected, True, False)
    assert Path("out/traceback.txt").exists() is (expected == 3)
    assert Path("stopped").exists() is (expected != 2)  # no device is touched after a mistake


def test_what_a_skill_prints_stays_out_of_the_json(grasptree):
    _, out, err = grasptree("run", "tree.yaml", *BENCH, "-y", "--json", tree="root: Crash")
    assert (json.loads(out)["status"], "noise" in err) == ("FAULT", True)


def test_a_device_that_does_not_connect_is_a_fault_in_json_too(grasptree):
    cell = yaml.safe_load(Path("bench.yaml").read_text())
    cell["arm"]["driver"] = {"name": "bench", "silent": True}
    Path("bench.yaml").write_text(yaml.safe_dump(cell))
    status, out, _ = grasptree("run", "tree.yaml", *BENCH, "--json", tree="root: {Log: hi}")
    assert (status, json.loads(out)["status"], json.loads(out)["reason"]) == (
        3,
        "FAULT",
        "the arm does not answer",
    )
    assert "the arm does not answer" in Path(json.loads(out)["report"]).read_text()


@pytest.mark.parametrize(("typed", "expected"), [("yes\nred\n", 0), ("no\n", 1), ("\n", 1), ("", 2)])
def test_a_real_cell_asks_before_it_moves(grasptree, typed, expected):
    tree = "root: [AskOperator: {question: Colour, choices: [red, blue]}, Log: [went, $answer]]"
    status, _, err = grasptree("run", "tree.yaml", *BENCH, tree=tree, typed=typed)
    assert "25% of full speed" in err
    assert (status, "went red" in err, any(Path("runs").iterdir())) == (expected, not expected, not expected)


def test_a_dry_run_does_not_ask(grasptree):
    status, _, err = grasptree("run", "tree.yaml", *BENCH, "--dry-run", tree="root: {MoveTo: home}")
    assert (status, "skipped MoveTo" in err) == (0, True)


def test_a_tree_names_its_own_cell_and_a_second_run_keeps_the_first(grasptree):
    arguments = ("run", "tree.yaml", "--skills", "mine.py", "-y", "--out", "out")
    for root in ("{Log: hi}", "{Fail: later}"):
        assert "real cell" in grasptree(*arguments, tree=f"cell: bench.yaml\nroot: {root}")[2]
    assert json.loads(Path("out/summary.json").read_text())["status"] == "SUCCESS"
    assert len(list(Path("out").glob("*/summary.json"))) == 1


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["run", "clear_tabel"], "did you mean 'clear_table'"),
        (["run", "absent.yaml"], "absent.yaml: cannot be read"),
        (["run", "clear_table", "--set", "planner"], "write --set KEY=VALUE"),
        (["run", "clear_table", "--set", "planer=pca"], "did you mean 'planner'"),
        (["run", "clear_table", "--cell", "ur5"], "did you mean 'ur5e'"),
        (["run", "clear_table", "--out", "mine.py/out"], "cannot be the run's folder"),
        (["run", "clear_table", "--skills", "absent.py"], "absent.py: cannot be read"),
        (["run", "clear_table", "--record", "film.mp4"], "ends in .gif"),
        (["run", "clear_table", *BENCH, "--record", "film.gif"], "needs a simulated cell"),
        (["report", "absent"], "there is no such folder"),
        (["check"], "name a tree to check"),
        (["check", "pick", "--draw", "tree.png"], "must end in .svg"),
        (["skills", "Wiat"], "did you mean 'Wait'"),
    ],
)
def test_bad_input_gets_one_sentence(grasptree, arguments, complaint):
    status, out, err = grasptree(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert complaint in err


@pytest.mark.parametrize(
    ("root", "signals"),
    [("Reach", [signal.SIGTERM]), ("{Parallel: [Reach, Hang]}", [signal.SIGINT, signal.SIGTERM])],
)
def test_a_signal_stops_the_arm_and_keeps_the_attempt(root, signals):
    Path("tree.yaml").write_text(f"root: {root}")
    command = [
        Path(sys.executable).with_name("grasptree"),
        "run",
        "tree.yaml",
        *BENCH,
        "-y",
        "--json",
        "--out",
        "out",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        for _ in signals:
            next(line for line in process.stderr if "under way" in line)
        for number in signals:
            os.kill(process.pid, number)
        summary = json.loads(process.communicate(timeout=90)[0])
    reason = f"stopped by {signals[0].name}"
    assert (process.returncode, summary["reason"]) == (128 + signals[0], reason)
    assert [attempt.reason for attempt in ExperienceStore().attempts()] == [reason]
    assert Path("stopped").exists()
    assert Path("out/attempt-001.png").exists()


def test_check_reports_on_every_tree_and_draws_one(grasptree):
    status, _, err = grasptree("check", "tree.yaml", "pick", "absent.yaml", tree="root: Nope")
    assert (status, [line.split(":")[0] for line in err.splitlines()]) == (
        2,
        ["pick", "tree.yaml", "absent.yaml"],
    )
    assert grasptree("check", "pick", "--draw", "pick.svg")[0] == 0
    assert "ExecuteGrasp" in Path("pick.svg").read_text()


def test_the_schema_and_the_list_know_a_users_skills(grasptree):
    schema = json.loads(grasptree("check", "--schema", "--skills", "mine.py")[1])
    assert "Crash" in schema["$defs"]["named_node"]["properties"]
    listing = grasptree("skills", "--skills", "mine.py")[1]
    assert all(word in listing for word in ("Crash", "Wait  Do nothing", "seconds"))


def test_help_lists_the_commands(grasptree):
    status, out, _ = grasptree("--help")
    assert (status, all(word in out for word in ("run", "check", "skills"))) == (0, True)
    assert grasptree("--version")[1].startswith("grasptree 0.")


def test_listing_and_checking_import_nothing_slow():
    script = """
import sys
from grasptree.cli.main import build_app
from grasptree.trees import load_tree
build_app()
tree = load_tree("clear_table")
tree.check(tree.cell_spec())
tree.library.nodes
print(*{"numba", "open3d", "scipy", "sklearn", "mujoco", "roboticstoolbox", "trimesh"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []


def test_a_killed_run_leaves_its_attempt_for_the_report_and_for_a_replay(grasptree):
    Path("tree.yaml").write_text("root: Reach")
    command = [Path(sys.executable).with_name("grasptree"), "run", "tree.yaml", *BENCH, "-y", "--out", "out"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not Path("out/attempt-001.npz").exists():
            time.sleep(0.05)
        process.kill()
    assert grasptree("report", "out")[:2] == (0, f"{Path('out/report.html')}\n")
    page = Path("out/report.html").read_text()
    assert '"status":"UNFINISHED"' in page
    assert '"picture":"data:image/png' in page
    status, out, _ = grasptree("plan", "out/attempt-001.npz", "--planner", "pca", "--json")
    assert (status, json.loads(out)["grasps"][0]["planner"]) == (0, "pca")


def test_a_filter_with_no_criterion_and_a_replaced_skill_are_warned_of(grasptree):
    Path("mine.py").write_text(MINE + "\nclass VerifyLift(Crash): pass")
    tree = (
        "root: {If: {condition: {Compare: 0}, then: [CaptureCloud, Segment, {FilterObjects: {name: mug}}]}}"
    )
    _, out, err = grasptree("run", "tree.yaml", *BENCH, "-y", "--json", tree=tree)
    replaced, idle = json.loads(out)["warnings"]
    assert replaced.startswith("the skill VerifyLift of mine.py replaces the shipped one")
    assert "FilterObjects has no criterion ('name: mug' only labels the node)" in idle
    assert f"warning: {replaced}" in err and f"warning: {idle}" in err
    status, _, err = grasptree("check", "tree.yaml", *BENCH, tree=tree)
    assert status == 0 and f"warning: {replaced}" in err and f"warning: {idle}" in err


def test_the_label_of_a_node_is_not_offered_as_a_port(grasptree):
    _, _, err = grasptree("check", "tree.yaml", tree="root: {Wait: {what: 1, seconds: 1, name: nap}}")
    assert err.strip().endswith("unknown port 'what'; choose from: seconds")


@pytest.mark.parametrize("command", [["run", "clear_table"], ["check", "clear_table"], ["check"], ["doctor"]])
def test_a_misspelt_driver_is_offered_the_simulator(grasptree, command):
    Path("cell.yaml").write_text((SHIPPED / "cells/ur5e.yaml").read_text().replace(": sim", ": SIM"))
    status, _, err = grasptree(*command, "--cell", "cell.yaml")
    assert status == 2 and "unknown arm driver 'SIM' (did you mean 'sim'?)" in err


@pytest.mark.parametrize("command", [[], ["run"], ["bench"], ["experience", "list"]])
def test_help_gives_a_plain_flag_no_value(grasptree, command):
    _, out, _ = grasptree(*command, "--help")
    assert "--help" in out and "<bool>" not in out


def test_a_run_says_which_meshes_it_shrank_or_left_out_and_where_each_ended(grasptree, monkeypatch):
    monkeypatch.setenv("GRASPTREE_WORKER", "1")  # no processes for two boxes
    Path("meshes").mkdir()
    trimesh.creation.box((0.05, 0.14, 0.14)).export("meshes/book.stl")
    trimesh.creation.box((0.3, 0.02, 0.012)).export("meshes/rule.stl")
    run = ("run", "tree.yaml", "--objects", "meshes", "--json")
    _, out, err = grasptree(*run, tree="root: {Wait: 0.1}")
    summary = json.loads(out)
    assert "warning: shrunk to suit the hand: book to 50%" in err
    assert summary["warnings"][1] == "left out: rule (under 10 mm thick)"
    first = summary["truth"]["items"][0]
    assert (first["name"], first["ended"]) == ("book", "pick_area")
    assert [row[3] for row in first["pose"][:2]] == pytest.approx((0.5, 0), abs=0.25)
    _, out, _ = grasptree(*run, "--true-size", tree="root: {Wait: 0.1}")
    assert json.loads(out)["warnings"] == ["left out: rule (over 260 mm long)"]
