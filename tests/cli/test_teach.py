import numpy as np
import pytest
import trimesh

from grasptree.cli.shared.operator import Operator
from grasptree.cli.teach import command
from grasptree.common.errors import InputError
from grasptree.common.poses import inverse, transform
from grasptree.config.hand import load_hand
from grasptree.learning.recall import make_planner
from grasptree.learning.store import ExperienceStore
from grasptree.planners.planner import Query
from grasptree.skills.testing import Box, box_scene

ON_THE_MESH = "  - {mesh: bar.obj, pose: {position: [0, 0, 0], rpy: [3.1416, 0, 0]}"


@pytest.fixture
def demos(tmp_path):
    trimesh.creation.box((0.1, 0.04, 0.06)).export(tmp_path / "bar.obj")

    def write(*entries, hand="parallel-80"):
        (tmp_path / "demos.yaml").write_text("\n".join([f"hand: {hand}", "demonstrations:", *entries]))
        return tmp_path / "demos.yaml"

    return write


def test_a_grasp_on_a_mesh_is_stored_once_and_carries_over_to_a_view(demos, capsys):
    path, hand = demos(ON_THE_MESH + ", object_class: bar}"), load_hand("parallel-80")
    command(path)
    command(path)
    assert "1 known already" in capsys.readouterr().out
    (shown,) = ExperienceStore().demonstrations(object_class="bar")
    assert len(shown.model.faces) == 12
    planner = make_planner("templates", hand, ExperienceStore())
    planner.learned = [template for template in planner.learned if template.id == shown.id]
    assert (
        abs(planner.plan(Query(box_scene([Box(size=(0.04, 0.1, 0.06))]), hand)).grasps[0].closing[0]) > 0.99
    )


def test_a_capture_takes_its_pose_in_the_files_axes_and_a_barrett_its_preshape(
    demos, tmp_path, one_box_scene
):
    T_camera_world = inverse(one_box_scene.cloud.views[0].T_world_camera)
    np.save(tmp_path / "view.npy", transform(T_camera_world, one_box_scene.cloud.points).reshape(180, 240, 3))
    matrix = T_camera_world @ [[1, 0, 0, 0.5], [0, -1, 0, 0], [0, 0, -1, 0.02], [0, 0, 0, 1]]
    command(
        demos(f"  - {{capture: view.npy, matrix: {matrix.round(4).tolist()}, spread: 1}}", hand="barrett")
    )
    (shown,) = ExperienceStore().demonstrations("barrett")
    assert shown.grasp.joints[3] == 1 and shown.model is None and shown.scene.table is not None


def test_every_refusal_is_named_by_its_line_and_nothing_is_stored(demos):
    far = ON_THE_MESH.replace("[0, 0, 0]", "[0, 0, 0.2]")
    entries = [ON_THE_MESH, far, ON_THE_MESH + ", width: 0.02", ON_THE_MESH.replace("bar", "lost")]
    with pytest.raises(InputError) as error:
        command(demos(*(entry + "}" for entry in entries)))
    touches, passes, lost, summary = str(error.value).splitlines()
    assert "demos.yaml:4:" in touches and "touches no object" in touches
    assert "demos.yaml:5:" in passes and "passes through" in passes
    assert "lost.obj" in lost and summary == "3 of 4 refused, so none was stored"
    assert ExperienceStore().demonstrations() == []


def test_a_grasp_is_taught_in_the_simulated_cell(monkeypatch, tmp_path):
    def operator(_, question):
        return "yes" if "Store" in question else "done" if "holds object" in question else "f"

    (tmp_path / "objects").mkdir()
    trimesh.creation.box((0.08, 0.04, 0.04)).export(tmp_path / "objects" / "bar.obj")
    monkeypatch.setattr(Operator, "ask", operator)
    command(task="pour", objects=tmp_path / "objects", picture=tmp_path / "hand.png")
    (shown,) = ExperienceStore().demonstration_records()
    assert (shown.task, shown.object_class, shown.source) == ("pour", None, "taught")
    assert (tmp_path / "hand.png").stat().st_size > 1000
