from dataclasses import replace

import numpy as np
import pytest
import trimesh

from grasptree.common.errors import InputError
from grasptree.common.poses import look_at, transform
from grasptree.config.hand import load_hand
from grasptree.config.scene import RigConditions
from grasptree.perception.cloud import Cloud
from grasptree.perception.geometry.render import behind
from grasptree.perception.recognition.completion import complete
from grasptree.perception.recognition.matching import recognize
from grasptree.perception.recognition.models import KnownObject, load_known
from grasptree.perception.scene import SceneObject
from grasptree.perception.segment import segment
from grasptree.robots.sim.rig import WORKSPACE, make_rig
from grasptree.skills.testing import Box, box_scene

CARTON = Box(0.5, 0, (0.04, 0.06, 0.14))
CAMERA = look_at(np.array([0.85, 0.3, 0.5]), np.array([0.5, 0, 0.05]))


def known(name, size):
    return KnownObject.of(name, trimesh.creation.box(size))


def only_a_band(scene, low, high):
    """As if the object were clear but for a label."""
    (view,), (item,) = scene.cloud.views, scene.objects
    heights = transform(view.T_world_camera, view.intrinsics.rays * view.depth[..., None])[..., 2]
    clear = (heights > 1e-6) & ((heights < low) | (heights > high))
    label = (item.points[:, 2] >= low) & (item.points[:, 2] <= high)
    cloud = Cloud.fuse([replace(view, depth=np.where(clear, np.nan, view.depth))], scene.cloud.up)
    return replace(scene, cloud=cloud, objects=(SceneObject(0, item.points[label], item.normals[label]),))


def test_a_label_is_enough_to_place_the_whole_object():
    seen = box_scene([CARTON], CAMERA)
    scene = only_a_band(seen, 0.03, 0.08)
    (match,) = recognize(scene, [known("cube", (0.08,) * 3), known("carton", (0.14, 0.04, 0.06))])
    assert match.known.name == "carton"
    whole = complete(scene, [match])
    (item,) = whole.objects
    assert item.mesh.bounds == pytest.approx(CARTON.corners, abs=0.007)
    assert whole.cloud.points[:, 2].max() == pytest.approx(0.14, abs=0.007)
    assert np.mean(np.abs(behind(whole.cloud.views[0], seen.objects[0].points)) < 0.008) > 0.85


@pytest.mark.parametrize("size", [(0.04, 0.06, 0.19), (0.04, 0.06, 0.09), (0.07, 0.09, 0.14)])
def test_a_model_that_is_only_similar_is_rejected(size):
    assert recognize(box_scene([CARTON], CAMERA), [known("other", size)]) == []


def test_a_folder_without_meshes_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no mesh"):
        load_known(tmp_path)
    with pytest.raises(InputError, match="no such folder"):
        load_known(tmp_path / "missing")


@pytest.mark.parametrize(("family", "layout"), [("mug", "packed"), ("drill", "pile"), ("phone", "pile")])
def test_thin_walls_and_things_that_come_apart_at_creases_are_recognised(family, layout):
    rig = make_rig(layout, load_hand("parallel-80"), 0, conditions=RigConditions(count=1), families=[family])
    model = rig.world.objects[0]
    known = KnownObject.of(family, trimesh.Trimesh(model.vertices, model.faces))
    (match,) = recognize(segment(rig.capture(), WORKSPACE), [known])
    placed = transform(match.T_world_model, known.shape.points)
    assert (
        np.linalg.norm(placed.mean(axis=0) - transform(rig.world.pose(0), known.shape.points).mean(axis=0))
        < 0.008
    )
