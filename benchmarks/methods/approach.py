"""The `approach` protocol: how well an affordance map tells from where an unseen object is seen."""

import time
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from ...common.errors import InputError
from ...common.poses import UP
from ...common.progress import progress_bar
from ...grasping.collision.free_space import FreeSpace
from ...grasping.shape.solid import Samples
from ...perception.geometry.render import render, visible
from ...perception.scene import Plane
from ...planners.semantic.affordance_map import load_map
from ...planners.semantic.map_files import SHIPPED
from ...planners.semantic.matching.recognition import fit_member
from ...planners.semantic.matching.shape_context import look
from ...planners.semantic.matching.sighting import Sighting
from ...planners.semantic.matching.source import Source
from ...robots.sim.families import generate
from ...robots.sim.model import ObjectModel
from ...robots.sim.objects.scans import load_scan
from ...robots.sim.tasks.anatomy import dissect
from ...robots.sim.tasks.cast import scans_of
from ..protocol import Protocol
from ..results import Report, rate_line

CLASSES = ("mug", "phone", "drill", "handle", "hammer", "screwdriver")
RIGHT = np.radians(20)
VIEWS = 10  # of each object
RANGE = 0.7  # m
SYMMETRIC = 0.006  # m by which a turned object may stand out of itself
TURNS = Rotation.from_rotvec([angle * axis for axis in np.eye(3) for angle in np.radians(range(0, 360, 10))])


class Approach(Protocol):
    """Views from the map's own directions, of upright objects: by the paper's estimate, and after our fit."""

    def run(self) -> Report:
        settings, rng = self.settings, np.random.default_rng(self.settings.seed)
        members = self._members(rng)
        right: dict[str, list[np.ndarray]] = {}
        seconds: dict[str, float] = {}
        with progress_bar("approach objects", len(members)) as advance:
            for name, model in members:
                source, start = load_map(SHIPPED / f"{name}.npz").source, time.process_time()
                upright = np.flatnonzero(source.views.rest == 0)
                seconds.setdefault(name, round(time.process_time() - start, 2))
                surface = Samples(*model.surface(12_000, rng))
                alike = _symmetries(surface.points)
                for view in rng.choice(upright, VIEWS):
                    truths = alike.apply(source.views.frames[view, :, 2])
                    estimates = _estimates(source, surface, view, upright)
                    right.setdefault(name, []).append((estimates @ truths.T).max(axis=1) > np.cos(RIGHT))
                advance(1, name)
        right["all"] = [row for rows in right.values() for row in rows]
        counts = {name: (len(rows), *np.sum(rows, axis=0).tolist()) for name, rows in right.items()}
        lines = [
            rate_line(f"{name:<12}{method:<12}", row[column], row[0])
            for column, method in ((1, "neighbours"), (2, "fitted"))
            for name, row in counts.items()
        ]
        classes = {
            name: dict(zip(("views", "neighbours", "fitted"), row, strict=True))
            for name, row in counts.items()
        }
        record = {
            "protocol": settings.protocol,
            "seed": settings.seed,
            "classes": classes,
            "map_seconds": seconds,
        }
        return Report(record, ["approach: views whose direction is estimated within 20°", *lines])

    def _members(self, rng: np.random.Generator) -> list[tuple[str, ObjectModel]]:
        """Each in the axes of its class's family. --rounds is the number of objects."""
        folder, count = self.settings.objects, self.settings.rounds or 30
        if folder is None:
            return [(name := CLASSES[n % len(CLASSES)], generate(name, rng)) for n in range(count)]
        scans = []
        for file, name in scans_of(folder, CLASSES):
            model, rotation = dissect(load_scan(file), name)
            vertices = model.vertices @ rotation
            scans.append((name, replace(model, vertices=vertices - vertices[:, 2].min() * UP)))
        if not scans:
            raise InputError(
                f"{folder}: no mesh is a mug, drill, hammer or screwdriver by its name or by index.csv"
            )
        return [scans[n % len(scans)] for n in range(count)]


def _estimates(source: Source, surface: Samples, view: int, upright: np.ndarray) -> np.ndarray:
    """2 × 3: the viewing direction in the source's frame, by the nearest neighbours alone and by the fit."""
    frame = source.views.frames[view]
    nearest = source.views.nearest(look(surface, frame[None]).features[0], upright)
    eye, direction = surface.points.mean(axis=0) - RANGE * frame[:, 2], frame[:, 2]
    image = render(surface.points, eye)
    shown = visible(image, surface.points) & (surface.normals @ direction < 0)
    sighting = Sighting(Samples(surface.points[shown], surface.normals[shown]), (0,), Plane(UP, 0.0), UP)
    member = fit_member(
        "", source, sighting, FreeSpace([replace(image, depth=np.nan_to_num(image.depth, nan=3.0))])
    )
    return np.array(
        [source.views.frames[nearest, :, 2], direction @ member.fit.rotation if member else -direction]
    )


def _symmetries(points: np.ndarray) -> Rotation:
    """The turns about the axes that leave an object as it is."""
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    tree = KDTree(centred)
    return TURNS[[np.quantile(tree.query(turn.apply(centred[:300]))[0], 0.98) < SYMMETRIC for turn in TURNS]]
