"""A grid that is being filled."""

from dataclasses import dataclass, field

import numpy as np

from ...common.poses import pose, transform
from ...config.grid import GridSpec
from ...perception.cloud import Cloud
from ...perception.recognition.footprint import yawed
from ...robots.collision.obstacles import Obstacles
from .site import IN_THE_WAY, SPECKS, NoRoom, Site, in_view, surface_under

MIDDLE = 0.3  # of the pitch, to either side: where a slot is looked at
SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])


@dataclass(eq=False)
class Pattern:
    """It remembers what it has put where, and believes the cameras where they disagree."""

    grid: GridSpec
    origin: np.ndarray  # the middle of its floor
    yaw: float
    tops: dict[int, list[np.ndarray]] = field(default_factory=dict)  # of the objects in each slot

    def next_slot(self, turn: float, obstacles: Obstacles, cloud: Cloud) -> Site:
        """The first free slot of the lowest layer. One that holds something else is passed over."""
        free, pitch = [], np.array(self.grid.pitch)
        for slot, position in enumerate(transform(pose(yawed(self.yaw), self.origin), self.grid.slots)):
            frame, tops = pose(yawed(self.yaw), position), self.tops.setdefault(slot, [])
            outline = transform(frame, np.pad(MIDDLE * pitch * SQUARE, ((0, 0), (0, 1))))[:, :2]
            heights = surface_under(outline, np.inf, obstacles)[1][:, 2]
            while tops and in_view(position, cloud) and (heights > tops[-1][2] - IN_THE_WAY).sum() < SPECKS:
                tops.pop()  # it has been taken away
            floor = tops[-1][2] if tops else position[2]
            if len(tops) < self.grid.layers and (heights > floor + IN_THE_WAY).sum() < SPECKS:
                name = f"slot {slot + 1}" + f" of layer {len(tops) + 1}" * (self.grid.layers > 1)
                free.append(Site(np.append(position[:2], floor), self.yaw + turn, name, (frame, pitch), tops))
        if not free:
            raise NoRoom("every slot of the grid is occupied", "occupied")
        return min(free, key=lambda site: len(site.tops))
