"""Whether an object can stand somewhere, and the order of a grid."""

import numpy as np
import pytest
import trimesh

from grasptree.common.poses import UP, look_at, pose
from grasptree.config.cell import FixtureSpec
from grasptree.config.grid import GridSpec
from grasptree.grasping.placement.pattern import Pattern
from grasptree.grasping.placement.site import NoRoom, Site
from grasptree.perception.cloud import Cloud
from grasptree.perception.depth import DepthImage, Intrinsics
from grasptree.perception.recognition.models import Shape
from grasptree.perception.recognition.workpiece import Workpiece
from grasptree.robots.collision.obstacles import Obstacles, fixture_boxes

HERE = np.array([0.5, 0, 0])
NOTHING = np.empty((0, 3))
BRICK = Workpiece(
    Shape(NOTHING, NOTHING), trimesh.creation.box((0.08, 0.04, 0.02)).vertices + 0.01 * UP, False
)
EYE = look_at(np.array([0.6, 0, 0.8]), HERE)
CLOUD = Cloud(NOTHING, EYE[:3, 3], (DepthImage(np.ones((48, 64)), Intrinsics(64, 48, 56, 56, 32, 24), EYE),))


def top(x, y, z, half=0.03):
    spots = np.mgrid[-half:half:0.003, -half:half:0.003].reshape(2, -1).T
    return np.pad(spots, ((0, 0), (0, 1))) + np.array([x, y, z])


def among(*points, fixtures=()):
    return Obstacles(0.0, fixture_boxes(fixtures), np.vstack([NOTHING, *points]))


def standing(obstacles, z=0.0, turn=0.0, slot=None):
    return Site(HERE + z * UP, turn, "it", slot).standing(BRICK, turn, obstacles, CLOUD)


def test_it_stands_on_whatever_is_under_the_place():
    assert standing(among(), z=0.1)[:3, 3] == pytest.approx(HERE)
    assert standing(among(top(0.5, 0, 0.05)), z=0.052)[2, 3] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("obstacles", "z", "kind"),
    [
        (among(top(0.55, 0, 0.03)), 0, "occupied"),
        (among(top(0.5, 0, 0.05, half=0.004)), 0.05, "too_small"),
        (among(top(0.54, 0, 0.05)), 0.05, "too_small"),
        (
            among(fixtures=[FixtureSpec(kind="bin", position=HERE, size=(0.09, 0.09, 0.05))]),
            0.01,
            "too_small",
        ),
    ],
    ids=["a neighbour", "a peg", "an edge", "a narrow bin"],
)
def test_it_is_refused_with_the_cause(obstacles, z, kind):
    with pytest.raises(NoRoom) as refusal:
        standing(obstacles, z)
    assert refusal.value.kind == kind


def test_a_slot_must_hold_it_at_its_turn():
    slot = pose(position=HERE), np.array([0.09, 0.05])
    standing(among(), slot=slot)
    with pytest.raises(NoRoom, match="it is 90 × 50 mm, and the object needs 40 × 80 mm"):
        standing(among(), turn=np.pi / 2, slot=slot)


def test_a_grid_fills_by_layers_passes_over_what_is_taken_and_starts_again_once_emptied():
    pattern, seen = (
        Pattern(GridSpec(count=(3, 1), pitch=(0.1, 0.1), layers=2), HERE, 0.0),
        [top(0.5, 0, 0.04)],
    )
    for x, z in [(0.4, 0), (0.6, 0), (0.4, 0.02), (0.6, 0.02)]:
        site = pattern.next_slot(0.0, among(*seen), CLOUD)
        assert site.position == pytest.approx((x, 0, z))
        assert site.aim.position == pytest.approx((x, 0.002 * (z > 0), z))  # on the one below, as it stands
        site.fill(np.add(BRICK.corners, (x, 0.002, z)))
        seen.append(top(x, 0, z + 0.02))
    with pytest.raises(NoRoom, match="every slot"):
        pattern.next_slot(0.0, among(*seen), CLOUD)
    assert pattern.next_slot(0.0, among(), CLOUD).position == pytest.approx((0.4, 0, 0))
