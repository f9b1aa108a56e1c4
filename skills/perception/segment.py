from dataclasses import replace

import numpy as np

from ...config.cell import CellSpec
from ...perception.area import Area
from ...perception.basket import Basket
from ...perception.blind_spots import BlindSpots
from ...perception.cloud import Cloud
from ...perception.scene import Scene
from ..engine.node import UNSURE
from ..engine.skill import Input, Output, Skill, Status, Steps

TABLE_ERROR = 0.02  # m between the table that is found and the cell's


class Segment(Skill):
    """Find the support plane and the objects on it, within the cell's pick area and outside its fixtures.

    It gives a scene with no objects only if no unseen patch could hold one.
    """

    fails = (UNSURE,)

    cloud = Input(Cloud, doc="in the robot's base frame")
    basket = Input(Basket, default=None, doc="look only inside it; DetectBasket writes this key")
    scene = Output(Scene, doc="the table and the objects")
    blind_spots = Output(BlindSpots | None, doc="what keeps it from calling the area clear, for StepAside")

    _warnings: tuple[str, ...] = ()  # of the last scene, which are not repeated

    def steps(self) -> Steps:
        cell, cloud, basket = self.context.cell.spec, self.cloud, self.basket
        scene, spots = yield from self.think(_survey, cloud, cell, basket)
        self.blind_spots = spots
        for warning in scene.warnings:
            if warning not in self._warnings:
                self.context.emit("log", message=f"warning: {warning}")
        self._warnings = scene.warnings
        if not scene.objects and not _shows_table(scene, cell):
            return self.fail(
                "the cameras do not show the table in the pick area, so it cannot be called clear; "
                "check that nothing blocks them, their poses, and the cell's table_height",
                UNSURE,
            )
        if spots:
            claim = "basket cannot be called empty" if basket else "table cannot be called clear"
            return self.fail(f"the {claim}, as an object could lie where no camera saw ({spots})", UNSURE)
        yield from self.think(self.context.losses.see, scene)
        self.scene = scene
        self.context.emit("scene", scene=scene)
        return Status.SUCCESS


def _survey(cloud: Cloud, cell: CellSpec, basket: Basket | None) -> tuple[Scene, BlindSpots | None]:
    """The scene, and if that is a bare table, any blind spots on it."""
    from ...perception.background.file import cell_background
    from ...perception.segment import segment

    area = Area(cell.search_bounds, tuple(cell.fixtures.values()))
    scene = segment(cloud, area, basket, background=cell_background(cell))
    if scene.objects or scene.table is None or not _shows_table(scene, cell):
        return scene, None
    spots = BlindSpots.all_of(area, scene.table, scene.basket).after(scene.cloud.views)
    return scene, replace(spots, cloud=cloud) if spots else None


def _shows_table(scene: Scene, cell: CellSpec) -> bool:
    middle = np.append(cell.search_bounds.mean(axis=0)[:2], cell.table_height)
    return scene.table is not None and bool(scene.basket or abs(scene.table.height(middle)) < TABLE_ERROR)
