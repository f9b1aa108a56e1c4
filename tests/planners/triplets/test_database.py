import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from solids import solid
from trimesh import creation

from grasptree.common.errors import InputError
from grasptree.grasping.shape.solid import Solid
from grasptree.planners.triplets.database import Database, shipped


@pytest.mark.parametrize("seed", range(5))
def test_a_triplet_is_carried_to_a_turned_and_scaled_object_whatever_the_signs_of_its_axes(seed):
    corner = creation.box((1, 1, 1)).vertices[[0, 1, 2, 4]] * (0.03, 0.06, 0.1)
    before = solid(creation.Trimesh(corner).convex_hull)
    contacts = before.triangles[:3].mean(axis=1)
    turn = Rotation.random(rng=seed)
    after = Solid(1.7 * turn.apply(before.vertices) + 0.3, before.faces)
    triplets, entries = Database.entry("a", before, np.zeros(49), contacts, 0.2).carried_to(after)
    assert np.abs(triplets.points - (1.7 * turn.apply(contacts) + 0.3)).max(axis=(1, 2)).min() < 1e-5
    assert not entries.any()


def test_a_newer_format_is_refused():
    with pytest.raises(InputError, match="too new"):
        Database.from_arrays(shipped().to_arrays() | {"version": np.array(99)})
