import numpy as np
import pytest
from sim_objects import block, standing

from grasptree.common.poses import look_at, pose, transform
from grasptree.config.hand import load_hand
from grasptree.config.scene import RigConditions
from grasptree.perception.geometry.raycast import Rendering
from grasptree.robots.sim.cameras.camera import VGA
from grasptree.robots.sim.cameras.renderer import Renderer
from grasptree.robots.sim.cameras.sensor import measure
from grasptree.robots.sim.cameras.stereo import Stereo
from grasptree.robots.sim.rig import Rig
from grasptree.robots.sim.world import Label


def wall(distance, facing=1.0):
    shape = (120, 160)
    return Rendering(np.full(shape, distance, "f4"), np.zeros(shape, "i2"), np.full(shape, facing, "f4"))


def test_true_depth_and_labels_match_the_geometry():
    seen = Renderer(standing(block(0.1, 0.05, 0.2)).world).render(
        pose(np.diag([1, -1, -1]), (0, 0, 0.76)), VGA
    )
    top = seen.labels == 0
    assert (top.any(axis=0).sum(), top.any(axis=1).sum()) == (100, 50)  # a pixel is a millimetre at 0.56 m
    assert seen.depth[top] == pytest.approx(0.56, abs=2e-4)
    assert seen.depth[~top] == pytest.approx(0.76)
    assert (seen.labels[~top] == Label.TABLE).all()


def test_a_table_that_reaches_behind_the_camera_is_still_seen():
    T_world_camera = look_at(np.array([0.2, 0, 0.1]), np.array([0.5, 0, 0]))
    seen = Renderer(standing(block(0.02, 0.02, 0.02)).world).render(T_world_camera, VGA)
    table = seen.labels == Label.TABLE
    assert table[300:].all()
    assert transform(T_world_camera, VGA.rays[table] * seen.depth[table, None])[:, 2] == pytest.approx(
        0, abs=1e-6
    )


@pytest.mark.parametrize(
    ("distance", "noise", "sigma"), [(0.7, 1, 0.0013), (1.4, 1, 0.0042), (0.7, 2, 0.0026)]
)
def test_noise_grows_with_range_and_comes_in_millimetres(distance, noise, sigma):
    depth = measure(wall(distance), np.random.default_rng(0), noise)
    assert np.nanstd(depth) == pytest.approx(sigma, rel=0.1)
    assert np.nanmax(np.abs(depth * 1000 - np.round(depth * 1000))) < 1e-3


def test_holes_open_at_edges_at_grazing_angles_and_out_of_range():
    rng, step = np.random.default_rng(0), wall(0.7)
    step.depth[:, 80:] = 0.6
    holes = np.isnan(measure(step, rng))
    assert holes[:, 79:81].mean() > 0.3
    assert holes[:, :79].mean() < 0.01
    assert np.isnan(measure(wall(0.7, np.cos(np.radians(86))), rng)).all()
    assert np.isnan(measure(wall(0.1), rng)).all()


@pytest.mark.parametrize("error", [0, 0.003])
def test_calibration_misplaces_the_middle_of_the_view_by_its_stated_error(error):
    rig = standing(block(0.02, 0.02, 0.02), calibration_error=error)
    believed, middle = rig.capture().views[0].T_world_camera, np.array([0, 0, 0.7])
    assert np.linalg.norm(transform(believed - rig.camera.true_pose(), middle)) == pytest.approx(
        error, abs=1e-9
    )


def stereo_step(near):
    """A wall at 0.7 m whose right half stands forward, through a lens of 560 pixels."""
    step = wall(0.7)
    step.depth[:, 80:] = near
    return step


def test_a_stereo_camera_has_a_shadow_left_of_an_edge_as_wide_as_the_disparity():
    sharp, rng = Stereo(ragged=0, smear=1e-4), np.random.default_rng(0)
    holes = np.isnan(sharp.measure(stereo_step(0.5), 560, rng))
    assert holes[:, :80].sum(axis=1).mean() == pytest.approx(560 * 0.05 * (1 / 0.5 - 1 / 0.7), abs=1)
    assert not holes[:, 82:].any()


def test_a_stereo_camera_smears_a_low_step_into_a_ramp():
    row = np.nanmean(Stereo(baseline=0).measure(stereo_step(0.69), 560, np.random.default_rng(0), 0), axis=0)
    assert 4 <= np.sum((row > 0.691) & (row < 0.699)) <= 9


def test_stereo_noise_is_shared_by_neighbours_and_grows_with_range_squared():
    near, far = (Stereo(warp=0).measure(wall(z), 560, np.random.default_rng(0)) for z in (0.7, 1.4))
    assert np.nanstd(far) / np.nanstd(near) == pytest.approx(4, rel=0.05)
    assert np.corrcoef(far[:, 1:].ravel(), far[:, :-1].ravel())[0, 1] > 0.85


def test_a_black_object_shows_in_colour_but_not_in_depth():
    rig = Rig(load_hand("parallel-80"), [block(0.1, 0.05, 0.05)], "packed", 0, RigConditions(black=1))
    (view,), labels = rig.capture().views, rig.camera.truth.labels
    assert np.isnan(view.depth[labels == 0]).all() and view.color[labels == 0].max() < 20
    assert view.color[labels == Label.TABLE].min() > 90
