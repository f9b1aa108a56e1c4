"""The hand orientations that the sweep tries."""

import numpy as np

from ...common.poses import frame_along, unit

TILTS = {0: 1, 15: 4, 30: 8, 55: 8, 80: 8}  # degrees from straight down: how many bearings
ROLLS = 12  # over half a turn, after which a parallel hand repeats itself


def orientations(up: np.ndarray, towards_camera: np.ndarray) -> np.ndarray:
    """Approaches × rolls × 3 × 3 rotations of the grasp frame.

    Bearings start at the camera's, from where no finger is in a shadow. Each first roll closes level.
    """
    side, ahead, _ = frame_along(up, towards_camera).T
    turns = np.arange(ROLLS) * np.pi / ROLLS
    rotations = []
    for degrees, count in TILTS.items():
        tilt = np.radians(degrees)
        for bearing in np.arange(count) * 2 * np.pi / count:
            outward = np.cos(bearing) * ahead + np.sin(bearing) * side
            z = -np.cos(tilt) * up - np.sin(tilt) * outward
            level = np.cos(bearing) * side - np.sin(bearing) * ahead
            rotations.append((z, level))
    z, level = np.array(rotations).transpose(1, 0, 2)[:, :, None]
    y = unit(np.cos(turns)[:, None] * level + np.sin(turns)[:, None] * np.cross(z, level))
    return np.stack([np.cross(y, z), y, np.broadcast_to(z, y.shape)], axis=-1)
