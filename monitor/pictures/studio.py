"""Lit pictures of a simulated cell, by ray casting: no display and no OpenGL."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from ...common.poses import inverse, look_at, transform
from ...perception.depth import Intrinsics
from ...robots.sim.cameras.renderer import Renderer
from ...robots.sim.cell import SimCell
from ...robots.sim.world import Label
from .canvas import BACKGROUND, Colour
from .scene import OBJECT_COLOURS

FINE = 2  # rays across one pixel
TONES = 13  # of each colour, since a GIF has 256 in all
TINTS = {
    Label.NOTHING: BACKGROUND,
    Label.TABLE: (240, 242, 246),
    Label.FIXTURE: (228, 212, 182),
    Label.ARM: (190, 206, 232),
    Label.HAND: (92, 102, 124),
}
LAMP, LAMP_LENS = np.array([1.0, -1.2, 3.0]), Intrinsics(900, 900, 1300, 1300, 449.5, 449.5)
SHADOW_BIAS = 0.012  # m
DARKEST = 0.58


class Studio:
    def __init__(self, cell: SimCell, size: tuple[int, int]) -> None:
        self._renderer, self._table_height = Renderer(cell.world), cell.spec.table_height
        width, height = FINE * size[0], FINE * size[1]
        self._lens = Intrinsics(width, height, 1.35 * width, 1.35 * width, width / 2, height / 2)
        centre = np.array([*cell.spec.scene.centre, self._table_height])
        target = centre * (0.6, 0.6, 1) + (0, 0.18, 0.17)
        self._T_world_eye = look_at(target + np.array([1.4, 0.1, 0.72]), target)
        self._T_world_lamp = look_at(target + LAMP, target, (1, 0, 0))
        self._rays = (self._lens.rays @ self._T_world_eye[:3, :3].T).astype(np.float32)
        objects = [OBJECT_COLOURS[index % len(OBJECT_COLOURS)] for index in range(len(cell.world.objects))]
        self._tints = np.array([*objects, *(TINTS[label] for label in sorted(Label))], np.float32)

    def photograph(self) -> Image.Image:
        view = self._renderer.render(self._T_world_eye, self._lens)
        points = (self._rays * view.depth[..., None]).reshape(-1, 3) + self._T_world_eye[:3, 3].astype("f4")
        from_lamp = self._renderer.render(self._T_world_lamp, LAMP_LENS)
        local = transform(inverse(self._T_world_lamp).astype("f4"), points)
        u, v, within = LAMP_LENS.pixels(local)
        shaded = (within & (local[:, 2] > from_lamp.depth[v, u] + SHADOW_BIAS)).reshape(view.depth.shape)
        table = view.labels == Label.TABLE
        light = np.where(table, 1 - 0.13 * shaded, DARKEST + (1 - DARKEST) * view.facing)
        colours = self._tints[view.labels] * light[..., None].astype("f4")
        floor = (points[:, 2] < self._table_height - 0.05).reshape(table.shape)
        colours[floor | (view.labels == Label.NOTHING)] = 255
        return Image.fromarray(colours.astype(np.uint8)).reduce(FINE)

    def palette(self, inks: Sequence[Colour]) -> Image.Image:
        """Every tone of every colour, and each ink's blends with white."""
        tints = np.unique(self._tints, axis=0)
        tones = tints[:, None] * np.linspace(DARKEST, 1, TONES)[:, None]
        blends = [np.linspace(ink, (255, 255, 255), 12) for ink in inks]
        image = Image.new("P", (1, 1))
        image.putpalette(np.concatenate([*blends, *tones]).round().astype(np.uint8).tobytes())
        return image
