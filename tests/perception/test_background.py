from dataclasses import replace

import numpy as np
import pytest
from captures import EYE, LENS, TABLE, THINGS, box, in_world, shoot

from grasptree.common.errors import InputError
from grasptree.perception.anywhere import perceive
from grasptree.perception.background.file import median_view, read_background, write_background
from grasptree.perception.depth import DepthImage
from grasptree.perception.files import ReadOptions, read_cloud
from grasptree.perception.segment import segment
from grasptree.planning.plan import plan

CARD = box(0.02, 0.03, (0.085, 0.054, 0.003))
POST = box(-0.1, 0.05, (0.06, 0.06, 0.08))


def seen(*solids, seed=1, eye=EYE, noise=0.0008):
    view = shoot([TABLE, *solids], eye, np.subtract(eye, EYE))
    depth = view.depth + np.random.default_rng(seed).normal(0, noise, view.depth.shape)
    return replace(view, depth=depth, T_world_camera=shoot([TABLE]).T_world_camera)


def against(view, empty):
    return perceive(in_world(view), background=in_world(empty))


def covered_by(solid):
    return np.isfinite(shoot([solid]).depth)


def test_a_card_shows_only_against_a_background():
    assert not perceive(in_world(seen(CARD))).objects
    (card,) = against(seen(CARD), seen(seed=2)).objects
    np.testing.assert_allclose(card.centre, (0.02, 0.03, 0.003), atol=0.003)


def test_a_sheet_with_no_height_shows_by_its_colour():
    grey = np.full((180, 240, 3), 120, np.uint8)
    red = np.where(covered_by(CARD)[..., None], np.uint8([200, 40, 40]), grey)
    (sheet,) = against(replace(seen(), color=red), replace(seen(seed=2), color=grey)).objects
    assert sheet.color == (200, 40, 40)


def test_a_shadow_is_no_object():
    grey = np.full((180, 240, 3), 120, np.uint8)
    shaded = np.where(covered_by(CARD)[..., None], grey // 2, grey)
    assert not against(replace(seen(), color=shaded), replace(seen(seed=2), color=grey)).objects


def test_a_thing_that_returns_no_depth_is_an_object_and_fills_its_place():
    view = seen(THINGS[0])
    view.depth[covered_by(THINGS[0])] = np.nan
    scene = against(view, seen(seed=2))
    assert len(scene.objects) == 1 and "returned no depth" in scene.warnings[0]
    assert np.linalg.norm(scene.cloud.points - (-0.08, 0.02, 0.04), axis=1).min() < 0.006


def test_a_thing_that_returns_no_depth_gets_no_grasp_and_a_true_reason():
    view, empty = seen(THINGS[0]), seen(seed=2)
    view.depth[covered_by(THINGS[0])] = np.nan
    result = plan(in_world(view), background=in_world(empty))
    assert not result.grasps and "returned no depth" in result.reason


def test_the_wide_shadow_of_something_overhead_is_no_object():
    view = seen()
    view.depth[:60, 100:130], view.depth[20:60, 60:100] = 0.3, np.nan
    assert not against(view, seen(seed=2)).warnings


def test_what_was_there_before_is_only_an_obstacle():
    scene = against(seen(POST, THINGS[1]), seen(POST, seed=2))
    assert [round(item.centre[0], 2) for item in scene.objects] == [0.07] and not scene.warnings


def test_a_camera_that_drifts_and_bends_invents_nothing():
    view, across = seen(), LENS.rays[..., 0] / LENS.rays[..., 0].max()
    scene = against(replace(view, depth=view.depth - 0.002 - 0.004 * across**2), seen(seed=2))
    assert not scene.objects and not scene.warnings


@pytest.mark.parametrize("shift", [(0.02, 0, 0), (0, 0, 0.02), (0, 0, -0.02)])
def test_a_camera_that_has_moved_is_reported_and_depth_alone_decides(shift):
    scene = against(seen(POST, THINGS[1], eye=np.add(EYE, shift)), seen(POST, seed=2))
    assert "has moved" in scene.warnings[0] and len(scene.objects) == 2


def test_a_background_of_another_size_is_refused_with_both():
    small = shoot([TABLE], lens=replace(LENS, width=120, height=90))
    with pytest.raises(InputError, match="120 × 90 pixels, and the depth 240 × 180"):
        segment(in_world(seen()), background=in_world(small))


def test_a_real_tote_keeps_its_walls_and_its_neighbours_contents_out(shared_data):
    folder = shared_data / "scenes" / "arc_tote_sparse"
    cloud, empty = (
        read_cloud(folder / name, ReadOptions(folder / "intrinsics.json"))
        for name in ("depth.png", "background.png")
    )
    scene = perceive(cloud, background=empty)
    u, _, _ = cloud.views[0].intrinsics.pixels(np.array([item.centre for item in scene.objects]))
    assert len(u) >= 3 and u.min() > 200 and u.max() < 480


def test_a_pixel_that_flickers_has_no_background():
    frames = [DepthImage(np.array([[z, flicker]]), LENS) for z, flicker in ((1, 1), (5, np.nan), (2, 1))]
    np.testing.assert_array_equal(median_view(frames).depth, [[2, np.nan]])


def test_a_file_is_read_back_and_the_one_before_is_kept(tmp_path):
    for seed in (1, 2):
        write_background(tmp_path / "empty.npz", seen(seed=seed))
    new, old = (read_background(tmp_path / name) for name in ("empty.npz", "empty.npz.old"))
    assert new.intrinsics == LENS and new.color is None
    np.testing.assert_array_equal([old.depth, new.depth], [seen(seed=1).depth, seen(seed=2).depth])


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.write_bytes(b"PK\3\4 cut short"), "damaged"),
        (lambda path: np.savez(path, depth=np.ones(3)), "no background"),
        (lambda path: np.savez(path, background_version=2), "has format 2"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, write, cause):
    write(tmp_path / "empty.npz")
    with pytest.raises(InputError, match=cause):
        read_background(tmp_path / "empty.npz")
