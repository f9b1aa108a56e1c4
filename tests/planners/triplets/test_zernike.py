import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from solids import ball, dumbbell, solid
from trimesh import creation

from grasptree.grasping.shape.solid import Solid
from grasptree.planners.triplets.database import SIMILAR
from grasptree.planners.triplets.zernike import BALL, PAIRS, describe, invariants


def test_a_ball_has_its_known_moments():
    values, radius = invariants(solid(ball(0.03))), 1 / (BALL * np.sqrt(3 / 5))
    assert len(values) == 49
    # Ω_00 and Ω_20, from R_00 = √3 and R_20 = √7 (5r² − 3) / 2.
    assert values[PAIRS.index((0, 0))] == pytest.approx(np.sqrt(12 * np.pi) * radius**3 / 3, rel=0.01)
    assert values[PAIRS.index((2, 0))] == pytest.approx(
        np.sqrt(7 * np.pi) * (radius**3 - radius**5), rel=0.01
    )
    assert max(value for value, (_, degree) in zip(values, PAIRS, strict=True) if degree) < 0.01


@pytest.mark.parametrize("mesh", [creation.box((0.03, 0.05, 0.09)), creation.cone(0.03, 0.1), dumbbell()])
@pytest.mark.parametrize(("seed", "scale"), [(1, 0.3), (2, 7)])
def test_turning_moving_and_scaling_change_nothing(mesh, seed, scale):
    before = solid(mesh)
    after = Solid(scale * Rotation.random(rng=seed).apply(before.vertices) + 1, before.faces)
    assert np.linalg.norm(invariants(after) - invariants(before)) < 0.05 * np.linalg.norm(invariants(before))
    assert np.linalg.norm(describe(after) - describe(before)) < SIMILAR


def test_like_shapes_are_similar_and_others_are_not():
    box, other, cone = (
        describe(solid(mesh))
        for mesh in (creation.box((3, 5, 9)), creation.box((3, 5.3, 9)), creation.cone(3, 9))
    )
    assert np.linalg.norm(box - other) < SIMILAR < np.linalg.norm(box - cone)
