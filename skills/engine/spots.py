"""Which objects have been moved out of a heap."""

import numpy as np

from ...perception.scene import Scene, SceneObject

DRIFT = 0.03  # m that an object may topple or roll as it is set down


class Spots:
    """Where objects were set aside. One that has been turned is hard to know again, but its place is not."""

    def __init__(self) -> None:
        self._spots: list[tuple[np.ndarray, float]] = []
        self.ended_after: str | None = None  # the last attempt of a search that found nothing more to move

    def add(self, position: np.ndarray, radius: float) -> None:
        self._spots.append((position[:2], radius + DRIFT))

    def objects(self, scene: Scene, last_attempt: str | None) -> set[SceneObject]:
        """Those that lie there. A search that is taken up again with nothing picked since starts afresh."""
        spots = [] if last_attempt == self.ended_after else self._spots
        there = [
            {item for item in scene.objects if np.linalg.norm(item.centre[:2] - position) < radius}
            for position, radius in spots
        ]
        self._spots = [spot for spot, items in zip(spots, there, strict=True) if items]
        return set().union(*there)
