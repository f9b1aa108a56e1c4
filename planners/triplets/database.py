"""The experience database: shapes with a triplet that holds each. It knows nothing of hands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from itertools import permutations, product
from pathlib import Path
from typing import Self

import numpy as np

from ...common.errors import InputError
from ...common.files import load_arrays
from ...grasping.shape.solid import Solid
from .sampling import Triplets

FORMAT_VERSION = 1
SHIPPED = Path(__file__).with_name("database.npz")
SIMILAR = 0.15  # between two Zernike descriptors
NEAREST = 6  # entries that are tried
ALIKE = 1.25  # the ratio within which two principal axes are too alike to be told apart
FARTHEST = 0.15  # of an object's radius, that a carried contact may land from its surface
AXIS_CHANGES = np.array(
    [
        np.eye(3)[list(order)] * signs
        for order in permutations(range(3))
        for signs in product((1, -1), repeat=3)
    ]
)


@dataclass(frozen=True, eq=False)
class Database:
    """N entries. A triplet is kept relative to its object's centre c, principal axes A and volume V."""

    ids: np.ndarray  # N
    descriptors: np.ndarray  # N × 49
    triplets: np.ndarray  # N × 3 × 3: Aᵀ (f − c) / ∛V for each contact f
    qualities: np.ndarray  # N: ε

    @classmethod
    def entry(
        cls, id: str, solid: Solid, descriptor: np.ndarray, contacts: np.ndarray, quality: float
    ) -> Self:
        triplet = (contacts - solid.centre) @ solid.axes / np.cbrt(solid.volume)
        return cls(np.array([id]), descriptor[None], triplet[None], np.array([quality]))

    @classmethod
    def join(cls, pieces: Sequence["Database"]) -> Self:
        pieces = [EMPTY, *pieces]
        return cls(
            *(np.concatenate([getattr(piece, field.name) for piece in pieces]) for field in fields(cls))
        )

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Self:
        if arrays["version"] > FORMAT_VERSION:
            raise InputError(
                f"triplets of format {arrays['version']} are too new for this grasptree; upgrade it"
            )
        return cls(*(arrays[field.name] for field in fields(cls)))

    def to_arrays(self) -> dict[str, np.ndarray]:
        return {"version": np.array(FORMAT_VERSION), **vars(self)}

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, which: np.ndarray) -> "Database":
        return Database(*(values[which] for values in vars(self).values()))

    def distances(self, descriptor: np.ndarray) -> np.ndarray:
        return np.linalg.norm(self.descriptors - descriptor, axis=1)

    def similar(self, descriptor: np.ndarray) -> "Database":
        """The few entries of most similar shape, nearest first."""
        distances = self.distances(descriptor)
        nearest = np.argsort(distances, kind="stable")[:NEAREST]
        return self.take(nearest[distances[nearest] < SIMILAR])

    def carried_to(self, solid: Solid) -> tuple[Triplets, np.ndarray]:
        """The stored triplets on another object's surface, and the index of the entry behind each.

        Principal axes have no sign, and those of like length no order. So every reading is tried, and
        those that leave a contact far from the surface are dropped.
        """
        lengths = np.sqrt(np.linalg.eigvalsh(solid.covariance)[::-1])
        changes = AXIS_CHANGES[(np.abs(AXIS_CHANGES) @ lengths / lengths).max(axis=1) < ALIKE]
        local = (self.triplets[:, None] @ changes).reshape(-1, 3)
        carried = solid.centre + np.cbrt(solid.volume) * local @ solid.axes.T
        landed = solid.nearest(carried)
        close = (
            np.linalg.norm(landed.points - carried, axis=1).reshape(-1, 3).max(axis=1)
            < FARTHEST * solid.radius
        )
        triplets = Triplets(*(values.reshape(-1, 3, 3) for values in landed))
        return triplets.take(close), np.arange(len(self)).repeat(len(changes))[close]


EMPTY = Database(np.empty(0, str), np.empty((0, 49)), np.empty((0, 3, 3)), np.empty(0))


@dataclass(frozen=True, eq=False)
class Experience:
    """`failures` has the id of each entry at hand when a reuse failed, with the object's descriptor."""

    database: Database
    failures: Database = EMPTY

    def similar(self, descriptor: np.ndarray) -> Database:
        """After a failure on such a shape, only what has been found since."""
        failed = self.failures.ids[self.failures.distances(descriptor) < SIMILAR]
        similar = self.database.similar(descriptor)
        return similar.take(~np.isin(similar.ids, failed))


@cache
def shipped() -> Database:
    return Database.from_arrays(load_arrays(SHIPPED))
