from collections.abc import Generator
from dataclasses import replace

import numpy as np

from ...config.cell import CellSpec
from ...perception.area import Area
from ...perception.basket import Basket
from ...perception.blind_spots import BlindSpots
from ...perception.cloud import Cloud
from ...perception.scene import Plane, Scene
from ..engine.node import UNSURE
from ..engine.skill import Input, Output, Skill, Status, Steps

TABLE_ERROR = 0.02  # m between the table that is found and the cell's


class Segment(Skill):
    """Find the support plane and the objects on it, within the cell's pick area and outside its fixtures.

    It gives a scene with no objects only if no unseen patch could hold one. An object keeps its id and its
    labels from one look to the next.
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
        stuck, self.context.no_grasp = self.context.no_grasp, False
        if stuck and scene.objects and scene.table is not None:
            spots = yield from self._behind_arm(scene, scene.table)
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
        if spots and scene.objects:
            return self.fail(f"no grasp was found, and the arm hides part of the view ({spots})", UNSURE)
        if spots:
            claim = "basket cannot be called empty" if basket else "table cannot be called clear"
            return self.fail(f"the {claim}, as an object could lie where no camera saw ({spots})", UNSURE)
        self.scene = scene = yield from self.think(self._take_in, scene)
        self.context.emit("scene", scene=scene)
        return Status.SUCCESS

    def _take_in(self, scene: Scene) -> Scene:
        from ...perception.detection.colors import with_color_names

        context = self.context
        held = context.carried and context.tracker.attempt
        scene = context.identities.identify(with_color_names(scene), held.grasp.object if held else None)
        context.losses.see(scene)
        return scene

    def _behind_arm(self, scene: Scene, table: Plane) -> Generator[None, None, BlindSpots | None]:
        """What the arm keeps from fixed cameras, as it does from a pose `home` that is in their view."""
        from ...robots.visibility.sight import behind

        cell, cloud = self.context.cell, self.cloud
        if not cloud.views or any(camera.mount == "wrist" for camera in cell.spec.cameras.values()):
            return None
        hand = cell.hand.state()
        boxes = cell.robot.body(hand.width, hand.joints).boxes(cell.arm.joints())

        def shadow() -> BlindSpots | None:
            spots = BlindSpots.all_of(_area(cell.spec), table, scene.basket).after(cloud.views)
            hidden = np.all([behind(boxes, view.viewpoint, spots.points) for view in cloud.views], axis=0)
            return replace(spots.without(~hidden), cloud=cloud) or None

        return (yield from self.think(shadow))


def _survey(cloud: Cloud, cell: CellSpec, basket: Basket | None) -> tuple[Scene, BlindSpots | None]:
    """The scene, and if that is a bare table, any blind spots on it."""
    from ...perception.background.file import cell_background
    from ...perception.segment import segment

    area = _area(cell)
    scene = segment(cloud, area, basket, background=cell_background(cell))
    if scene.objects or scene.table is None or not _shows_table(scene, cell):
        return scene, None
    # The scene's own views may have been restored, and a hole that was filled in was not seen.
    spots = BlindSpots.all_of(area, scene.table, scene.basket).after(cloud.views or scene.cloud.views)
    return scene, replace(spots, cloud=cloud) if spots else None


def _area(cell: CellSpec) -> Area:
    return Area(cell.search_bounds, tuple(cell.fixtures.values()))


def _shows_table(scene: Scene, cell: CellSpec) -> bool:
    middle = np.append(cell.search_bounds.mean(axis=0)[:2], cell.table_height)
    return scene.table is not None and bool(scene.basket or abs(scene.table.height(middle)) < TABLE_ERROR)
