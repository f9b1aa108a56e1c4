"""Oriented boxes: the collision shapes of hands, loads and fixtures."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Boxes:
    """Oriented boxes: the poses of their centres (N × 4 × 4) and their half sizes (N × 3)."""

    poses: np.ndarray
    halves: np.ndarray

    @staticmethod
    def joined(*parts: "Boxes") -> "Boxes":
        return Boxes(np.concatenate([p.poses for p in parts]), np.concatenate([p.halves for p in parts]))

    def moved(self, T_new_old: np.ndarray) -> "Boxes":
        return Boxes(T_new_old @ self.poses, self.halves)

    def corners(self) -> np.ndarray:
        """N × 8 × 3. Bits 2, 1 and 0 of a corner's index give its side along x, y and z."""
        signs = np.array(list(np.ndindex(2, 2, 2))) * 2 - 1
        local = signs * self.halves[:, None]
        return local @ self.poses[:, :3, :3].transpose(0, 2, 1) + self.poses[:, None, :3, 3]

    def contain(self, points: np.ndarray, margin: float = 0.0) -> np.ndarray:
        """For each point, whether it is inside a box grown by `margin`."""
        inside = np.zeros(len(points), bool)
        for T, half in zip(self.poses, self.halves, strict=True):
            inside |= (np.abs((points - T[:3, 3]) @ T[:3, :3]) <= half + margin).all(axis=1)
        return inside
