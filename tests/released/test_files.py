"""What `write.py` stored with the released commit opens whole. The figures are those that it read itself."""

import json

import numpy as np
import pytest

from grasptree.config.cell import load_cell
from grasptree.config.hand import load_hand
from grasptree.learning.recall import make_planner
from grasptree.learning.store import ExperienceStore
from grasptree.monitor.log.decision import load_decision
from grasptree.monitor.log.reading import read_events
from grasptree.monitor.report.run import write_run_report
from grasptree.perception.recognition.models import load_known
from grasptree.planners.semantic.database import GraspDatabase
from grasptree.planners.semantic.map_files import map_files, read_map
from grasptree.planners.templates.library import from_arrays

HAND = load_hand("parallel-80")


def test_the_store_has_its_attempts_and_its_demonstration(released):
    store = ExperienceStore(released / "experience.sqlite", create=False)
    attempts = [(each.grasp.planner, each.lifted, each.grasp.width) for each in store.attempts()]
    assert attempts == [("templates", True, 0.068), ("geometric", True, 0.08)]
    (shown,) = store.demonstrations()
    assert (shown.object_class, len(shown.model.vertices), len(shown.scene.cloud)) == ("bottle", 82, 2751)
    assert shown.grasp.position == pytest.approx((0, 0, 0.095))


def test_the_planners_recall_what_the_store_taught_them(released):
    store = ExperienceStore(released / "experience.sqlite", create=False)
    templates, parts, _ = (make_planner(n, HAND, store).learned for n in ("templates", "parts", "triplets"))
    (shown,) = store.demonstration_records()
    assert any(shown.id.startswith(template.id) for template in templates)
    assert len(parts) == 1
    assert [lesson.topic for lesson in store.lessons("triplets")] == ["f9341b158a"]
    assert [lesson.lifted for lesson in store.lessons("templates")] == [True]


def test_the_run_folder_gives_every_event_and_a_report(released):
    assert len(list(read_events(released / "run"))) == 97
    page = write_run_report(released / "run").read_text()
    assert "clear_table: SUCCESS" in page and "data:image/" in page


def test_the_recorded_attempt_has_its_scene_its_grasps_and_its_cell(released):
    decision, cell = load_decision(released / "run/attempt-001.npz")
    scene, best = decision.scene, decision.grasps[0]
    assert (len(scene.cloud), len(scene.objects[0].points)) == (15499, 332)
    assert scene.cloud.views[0].depth.shape == (120, 160)
    assert best.position == pytest.approx((0.446786, 0.041674, 0.051668), abs=1e-6)
    assert best.details["log_odds"] == 7.07818
    assert [(stage["passed"], sum(stage["fell"].values())) for stage in decision.funnel()] == [
        (60, 331), (60, 0), (60, 0),
    ]  # fmt: skip
    assert cell.model_dump() == load_cell(released / "cell.yaml").model_dump()


def test_the_cells_load_with_their_arm_and_hand_files(released):
    cell = load_cell(released / "cell.yaml")
    assert (len(cell.arm.model.joints), cell.hand.model.opening, cell.limits.speed) == (6, 0.08, 0.9)
    files = sorted((released / "cells").glob("*.yaml"))
    assert len(files) == 15 and [load_cell(file).name for file in files] == [file.stem for file in files]


def test_the_trained_models_load(released):
    with np.load(released / "models/parallel-80.npz") as arrays:
        assert len(from_arrays(arrays, HAND)) == 2
    file = map_files(str(released / "examples/08_own_task/serve.yaml"), HAND)["bottle"]
    stored = read_map(file)
    assert (set(stored.parts), len(stored.examples)) == ({"body", "mouth"}, 1)


def test_the_semantic_database_has_all_its_grasps(released):
    (hammer,) = load_known(released / "scans")
    grasps = GraspDatabase(released / "scans").get(hammer, "hand_over", HAND)
    (entry,) = json.loads((released / "scans/semantic-grasps.json").read_text())["entries"].values()
    assert len(grasps) == 48
    assert [grasp.pose.tolist() for grasp in grasps] == [grasp["pose"] for grasp in entry["grasps"]]
