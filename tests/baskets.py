"""A basket of four thin boxes on the table, for tests that need no physics."""

from dataclasses import replace

import numpy as np

from grasptree.common.poses import look_at, pose
from grasptree.perception.basket import Basket
from grasptree.skills.testing import Box, box_scene

SIZE, WALL = (0.4, 0.3, 0.12), 0.01
BASKET = Basket(pose(position=(0.5, 0, 0)), SIZE, rim=WALL)
OVERHEAD = look_at(np.array([0.52, -0.03, 0.85]), np.array([0.5, 0, 0]), (0, 1, 0))

length, width, depth = SIZE
WALLS = [
    *(Box(0.5 + side * (length + WALL) / 2, 0, (WALL, width + 2 * WALL, depth)) for side in (-1, 1)),
    *(Box(0.5, side * (width + WALL) / 2, (length, WALL, depth)) for side in (-1, 1)),
]


def basket_scene(*boxes):
    """The boxes are the objects, and the walls only obstacles."""
    scene = box_scene([*boxes, *WALLS], OVERHEAD)
    cloud = replace(scene.cloud, points=np.concatenate([scene.cloud.points, BASKET.shell()]))
    return replace(scene, cloud=cloud, objects=scene.objects[: len(boxes)], basket=BASKET)
