import errno
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from baskets import basket_scene

from grasptree.common.errors import InputError
from grasptree.learning.store import ExperienceStore, StoreError
from grasptree.monitor.log.decision import Decision, is_decision, load_decision
from grasptree.monitor.log.reading import lost_its_start, read_events, read_record
from grasptree.monitor.log.recorder import RunLog
from grasptree.monitor.log.writer import Writer
from grasptree.planning.replay import replay
from grasptree.planning.request import Choices
from grasptree.skills.planning.plan_grasps import PlanGrasps
from grasptree.skills.testing import Box


def events(folder, type):
    return [event for event in read_events(folder) if event["type"] == type]


def test_a_log_has_the_set_up_each_status_with_its_reason_and_each_attempt(play, folder):
    play(RunLog(folder))
    header = read_record(folder / "run.json")
    assert (header["version"], header["tree"], header["seed"], header["cell"]["name"]) == (
        2,
        "day",
        0,
        "ur5e",
    )
    assert header["versions"]["numpy"] == np.__version__
    verify = [node["name"] for node in header["nodes"]].index("VerifyLift")
    assert [(e["status"], e.get("reason")) for e in events(folder, "status") if e["node"] == verify] == [
        ("RUNNING", None),
        ("FAILURE", "nothing is in the hand after the lift"),
    ] * 2
    attempts = events(folder, "attempt")
    assert [(e["number"], e["lifted"]) for e in attempts] == [(1, None), (1, False), (2, None), (2, False)]
    assert [stage["stage"] for stage in attempts[0]["funnel"]] == ["planning", "ranking", "reachability"]
    assert sorted(path.name for path in folder.glob("attempt-002.*")) == [
        "attempt-002.npz",
        "attempt-002.png",
    ]


def test_a_look_that_gives_no_grasp_is_kept_with_its_reason(play, folder, scripted_cell):
    scripted_cell.show([Box(size=(0.15, 0.15, 0.05))])
    play(RunLog(folder), times=1, planner="geometric")
    (dead_end,) = events(folder, "no_grasp")
    assert dead_end["reason"] == "1 object, wider than the 80 mm opening"
    assert replay(folder / "no-grasp-001.npz", Choices()).proposal.reason == dead_end["reason"]


def test_the_funnel_accounts_for_every_candidate(one_box_scene):
    offered = Decision(one_box_scene, rejected={"hits the table": 7}, offered=10, grasps=[None] * 5)
    ranked = replace(offered, ranked=True, min_score=0.5, dropped=2, checked=5, unreachable={"too far": 1})
    assert [(stage["passed"], stage["fell"]) for stage in ranked.funnel()] == [
        (10, {"hits the table": 7}),
        (5, {"removed by another node": 3, "score under 0.5": 2}),
        (4, {"too far": 1}),
    ]


@pytest.mark.parametrize("planner", ["geometric", "templates"])
def test_a_replay_gives_the_runs_grasps_whatever_was_learned_since(play, folder, tmp_path, planner):
    play(RunLog(folder), planner=planner, times=3, experience=tmp_path / "store")
    answers = [replay(folder / f"attempt-00{number}.npz", Choices()) for number in (1, 2)]
    assert [answer.as_recorded for answer in answers] == [True, True]
    assert not np.allclose(answers[0].grasps[0].pose, answers[1].grasps[0].pose)
    other = replay(folder / "attempt-001.npz", Choices(planner="pca"))
    assert (other.grasps[0].planner, other.as_recorded) == ("pca", False)


def test_a_replay_refines_no_grasp_that_the_run_left_as_it_was(play, folder, monkeypatch):
    monkeypatch.setattr(PlanGrasps.refine, "default", False)
    play(RunLog(folder), planner="pca", times=1)
    assert not load_decision(folder / "attempt-001.npz")[0].refine
    assert replay(folder / "attempt-001.npz", Choices()).as_recorded


def test_a_saved_scene_keeps_every_digit_and_its_basket(tmp_path, cell_spec):
    scene, path = basket_scene(Box()), tmp_path / "saved.npz"
    with path.open("wb") as file:
        Decision(scene).save(file, cell_spec)
    decision, cell = load_decision(path)
    assert np.array_equal(decision.scene.cloud.points, scene.cloud.points)
    assert np.array_equal(decision.scene.basket.shell(), scene.basket.shell())
    assert cell.model_dump() == cell_spec.model_dump()

    np.savez(path, **dict(np.load(path)) | {"grasptree_decision": 3})
    assert is_decision(path)
    with pytest.raises(InputError, match="it has format 3"):
        load_decision(path)


def test_a_torn_line_costs_only_itself(play, folder):
    play(RunLog(folder), tree="root: [Log: one, Log: two]")
    (path,) = folder.glob("events-*")
    text = path.read_text()
    path.write_text(text[: text.index('"two"')])
    assert [event["text"] for event in events(folder, "message")] == ["one"]


def test_past_its_cap_a_log_drops_the_oldest_and_keeps_failures_longest(folder):
    writer = Writer(folder, 40_000, pytest.fail)
    writer.cherish("0.npz")
    for number in range(20):
        writer.file(f"{number}.npz", lambda file: file.write(bytes(10_000)))
    for number in range(1000):
        writer.line({"type": "message", "t": 0, "wall": 0, "text": str(number)})
    writer.close()
    assert sum(path.stat().st_size for path in folder.iterdir()) <= 40_300
    assert {path.stem for path in folder.glob("*.npz")} == {"0", "18", "19"}
    assert lost_its_start(folder)
    assert events(folder, "message")[-1]["text"] == "999"


def test_a_full_disk_gives_one_warning_and_the_run_goes_on(play, folder, tmp_path, monkeypatch, caplog):
    opened = Path.open

    def full(path, mode="r", *args, **kwargs):
        if path.parent == folder and mode != "r":
            raise OSError(errno.ENOSPC, "No space left on device")
        return opened(path, mode, *args, **kwargs)

    def refuse(*_):
        raise StoreError("the experience store cannot be written: database or disk is full")

    monkeypatch.setattr(Path, "open", full)
    monkeypatch.setattr(ExperienceStore, "add_attempt", refuse)
    result = play(RunLog(folder), experience=tmp_path / "store")
    assert (result.status, result.attempts) == ("SUCCESS", 2)
    assert ["No space left" in message for message in caplog.messages] == [True]


def test_a_log_of_a_newer_version_is_refused(folder):
    (folder / "run.json").write_text(json.dumps({"version": 3}))
    with pytest.raises(InputError, match="it has format 3, and this grasptree reads up to format 2"):
        read_record(folder / "run.json")


def test_an_attempt_of_a_released_log_reads_with_no_outcome(released):
    last = events(released / "run", "attempt")[-1]
    assert (last["lifted"], last["outcome"], last["closed_width"]) == (True, None, None)
