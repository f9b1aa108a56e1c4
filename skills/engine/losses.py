"""What keeps a bare pick area from being a cleared table: objects that have got away."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np

    from ...config.cell import CellSpec
    from ...perception.cloud import Cloud
    from ...perception.scene import Scene, SceneObject
    from ...robots.carried import Carried

PLACES_KEPT = 200  # where objects were set down


@dataclass(frozen=True, eq=False)
class Loss:
    load: Carried
    landing: np.ndarray

    def candidates(self, scene: Scene) -> list[int]:
        from ...common.poses import transform
        from ...perception.strays import come_back

        load, T = self.load, self.load.T_world_grasp
        return come_back(load.scene, transform(T, load.points), T[:3, 3], self.landing, scene)


class Losses:
    """An object is lost from when it falls until the next pick finds it in its scene: it may yet roll on."""

    def __init__(self, cell: CellSpec) -> None:
        self._cell = cell
        self._set_down: list[np.ndarray] = []
        self.forget()

    def forget(self) -> None:
        """Begin anew: whatever lies outside the pick area at the next look is no concern of the run."""
        self._lost: list[Loss] = []
        self._in_sight: dict[int, Loss] = {}  # by the object of the latest scene that each is taken for
        self._misplaced: list[str] = []
        self._first: Cloud | None = None
        self._judged = False
        self._complaint: str | None = None

    def __len__(self) -> int:
        return len(self._lost) - len(self._in_sight)

    def objects(self) -> list[SceneObject]:
        """Those that are lost now, as they were last seen."""
        return [
            item for loss in self._lost if loss not in self._in_sight.values() and (item := loss.load.item)
        ]

    def fell(self, load: Carried, landing: np.ndarray) -> None:
        self._lost.append(Loss(load, landing))

    def fell_into(self, bin: str, bound_for: str | None) -> None:
        self._misplaced.append(f"an object fell into the bin '{bin}' on its way to '{bound_for}'")

    def pick_starts(self) -> None:
        self._lost = [loss for loss in self._lost if loss not in self._in_sight.values()]
        self._in_sight = {}

    def set_down(self, place: np.ndarray) -> None:
        self._set_down = [*self._set_down, place][-PLACES_KEPT:]

    def see(self, scene: Scene) -> None:
        """Take in a whole scene. Objects that come after the verdict on a bare one are a new job."""
        if scene.objects and self._judged:
            self.forget()
        self._first = self._first or scene.cloud
        in_sight: dict[int, Loss] = {}
        for loss in reversed(self._lost):
            if free := [id for id in loss.candidates(scene) if id not in in_sight]:
                in_sight[free[0]] = loss
        self._in_sight = in_sight
        self._complaint = None if scene.objects else self._missing(self._first, scene)

    def verdict(self, final: bool) -> str | None:
        """What is missing, if the latest scene was bare. It is not `final` while a pick is under way."""
        self._judged = final and self._complaint is not None
        return self._complaint

    def _missing(self, first: Cloud, scene: Scene) -> str | None:
        from ...perception.strays import new_on_table

        seen = [] if first is scene.cloud else new_on_table(first, scene, self._cell, self._set_down)
        if seen:
            lie = "an object has" if len(seen) == 1 else f"{len(seen)} objects have"
            return f"{lie} come to lie outside it, at {_places(seen)}"
        if self._lost:
            fell = "an object" if len(self._lost) == 1 else f"{len(self._lost)} objects"
            places = _places([loss.landing for loss in self._lost])
            return f"{fell} fell near {places} and could not be seen again"
        return " and ".join(self._misplaced) or None


def _places(positions: list[np.ndarray]) -> str:
    return " and ".join("x {:.2f}, y {:.2f}".format(*position[:2].round(2) + 0.0) for position in positions)
