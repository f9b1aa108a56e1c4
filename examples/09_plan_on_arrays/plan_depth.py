"""Plan on a depth image in memory, as a camera's own library would hand it over."""

import numpy as np

import grasptree

K = np.array([[600, 0, 319.5], [0, 600, 239.5], [0, 0, 1]])  # pixels


def capture() -> np.ndarray:
    """Millimetres, from 0.7 m straight above a table with two boxes on it."""
    depth = np.full((480, 640), 700, np.uint16)
    depth[200:290, 200:240] = 650
    depth[180:225, 380:480] = 660
    return depth


if __name__ == "__main__":
    result = grasptree.plan(capture(), intrinsics=K, hand="robotiq-2f85")
    print(result.summary)

    # With a mask, such as a detector's, only what it marks is grasped. The rest stays an obstacle.
    result = grasptree.plan(depth := capture(), intrinsics=K, mask=depth == 660)
    T_camera_grasp = result.grasps[0].pose  # m; +z approaches, and +y closes
    print(T_camera_grasp.round(3))
