"""A tote under a stereo camera, whose true depth is known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from grasptree.common.errors import InputError
from grasptree.common.poses import look_at, pose
from grasptree.perception.basket import Basket
from grasptree.perception.cloud import Cloud
from grasptree.perception.depth import DepthImage, Intrinsics
from grasptree.perception.geometry.raycast import Rendering
from grasptree.perception.restoration.flats import Flats
from grasptree.perception.restoration.network import Network, shipped_network
from grasptree.perception.restoration.restore import is_made_up, restored
from grasptree.perception.restoration.warp import warp_of
from grasptree.robots.sim.cameras.stereo import Stereo

LENS = Intrinsics(400, 320, 560.0, 560.0, 199.5, 159.5)
T_WORLD_CAMERA = look_at(np.array([0, 0, 0.95]), np.zeros(3), np.array([0.0, 1, 0]))
BASKET = Basket(np.eye(4), (0.4, 0.3, 0.1), clearance=0.008)
BLOCK, BLACK = np.s_[130:170, 120:160], np.s_[170:195, 230:270]


def true_depth():
    """The table is 5 mm under the floor, and a block 3 cm high lies on that."""
    depth = np.full((320, 400), 0.955, np.float32)
    depth[72:248, 82:318], depth[BLOCK] = 0.95, 0.92
    return depth


def stereo_view(warp=0.0):
    depth = true_depth()
    true = Rendering(depth, np.zeros(depth.shape, int), np.ones(depth.shape))
    measured = Stereo(warp=0).measure(true, LENS.fx, np.random.default_rng(0))
    return DepthImage((1 / (1 / measured + warp)).astype(np.float32), LENS, T_WORLD_CAMERA)


def test_ripples_are_flattened_and_a_ramp_becomes_an_edge_again():
    view = stereo_view()
    depth = restored(Cloud.fuse([view]), BASKET)[0].views[0].depth
    floor, around = np.s_[180:235, 180:300], np.s_[120:180, 110:170]
    assert view.depth[floor].std() > 0.002 and depth[floor].std() < 0.0007
    before, after = (np.sum(abs(image[around] - 0.935) < 0.008) for image in (view.depth, depth))
    assert after < before / 4
    assert np.sum(depth[around] < 0.935) == pytest.approx(40 * 40, rel=0.12)


def test_a_bulge_in_floor_and_table_is_taken_for_the_cameras_warp():
    rows, columns = np.indices((320, 400))
    bulge = 0.006 * np.exp(-((rows - 160) ** 2 + (columns - 200) ** 2) / (2 * 84**2))
    view = stereo_view(bulge)
    found = warp_of(view, Flats.of(view, BASKET))
    assert (bulge - found).std() < bulge.std() / 2


def test_the_basket_is_moved_onto_its_floor():
    basket = restored(
        Cloud.fuse([stereo_view()]), replace(BASKET, T_world_basket=pose(position=(0, 0, 0.004)))
    )[1]
    assert basket.T_world_basket[:3, 3] == pytest.approx((0, 0, 0), abs=0.0015)


def test_a_black_object_stays_a_hole_and_what_the_cloud_dropped_stays_away():
    view = stereo_view()
    view.depth[BLACK] = np.nan
    cloud = Cloud.fuse([view])
    cloud = restored(cloud.select(cloud.points[:, 2] < 0.012), BASKET)[0]
    assert np.isnan(cloud.views[0].depth[BLACK]).mean() > 0.95
    assert cloud.points[:, 2].max() < 0.013


def test_white_noise_is_no_ripple_and_a_restored_view_has_none():
    white = true_depth() + np.random.default_rng(0).normal(0, 0.005, (320, 400))
    assert restored(Cloud.fuse([replace(stereo_view(), depth=white)]), BASKET) is None
    assert restored(*restored(Cloud.fuse([stereo_view()]), BASKET)) is None


def test_a_layer_is_scipys_correlation():
    values = np.random.default_rng(0).normal(size=(6, 10, 16)).astype(np.float32)
    weights, biases = shipped_network().layers["fine1"]
    expected = sum(ndimage.correlate(values[..., k], weights[:, :, k, 3], mode="constant") for k in range(16))
    assert shipped_network().convolve("fine1", values)[..., 3] == pytest.approx(
        expected + biases[3], abs=1e-4
    )


def test_a_network_survives_its_file_and_another_file_is_refused(tmp_path):
    shipped_network().save(tmp_path / "network.npz")
    assert np.array_equal(
        Network.load(tmp_path / "network.npz").layers["head"][0], shipped_network().layers["head"][0]
    )
    (tmp_path / "notes.npz").write_text("hello")
    with pytest.raises(InputError, match="train restoration"):
        Network.load(tmp_path / "notes.npz")


def test_what_lies_in_a_hole_or_within_the_sensors_error_is_made_up():
    view = stereo_view()
    view.depth[BLACK] = np.nan
    cloud, true = Cloud.fuse([view]), replace(view, depth=true_depth()).points().reshape(320, 400, 3)
    block, in_hole, bump = true[BLOCK], true[BLACK] + (0, 0, 0.02), true[200:220, 150:170] + (0, 0, 0.005)
    glimpsed = np.concatenate([block[:6, :40], in_hole])
    verdicts = [is_made_up(part.reshape(-1, 3), cloud, BASKET) for part in (block, glimpsed, in_hole, bump)]
    assert verdicts == [False, False, True, True]
