"""Where an object shall stand, and whether it can."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...common.errors import GrasptreeError
from ...common.poses import inverse, pose, transform
from ...perception.cloud import Cloud
from ...perception.recognition.footprint import Footprint, depth_inside, yawed
from ...perception.recognition.models import Shape
from ...perception.recognition.outline import fit_outline
from ...perception.recognition.unknown import top_face
from ...perception.recognition.workpiece import Located, Miss, Workpiece
from ...perception.scene import SceneObject
from ...robots.collision.obstacles import OWN_POINTS, Obstacles

STEP = 0.004  # m between the places at which the table and the fixtures are sounded
IN_THE_WAY = 0.01  # m over the place
HEADROOM = 0.05  # m over the object, that it is lowered from
SPECKS = 6  # points that are taken for noise
EDGE = 0.0015  # m by which a neighbour may seem to reach into a footprint
BEARING = 0.005  # m under the highest of a support, within which it bears the object
STEADY = 0.008  # m by which a support must reach past the centre of mass, all round


class NoRoom(GrasptreeError):
    """An object cannot stand somewhere. `kind` is that of the FAILURE."""

    def __init__(self, reason: str, kind: str) -> None:
        super().__init__(reason)
        self.kind = kind


@dataclass(frozen=True, eq=False)
class Site:
    position: np.ndarray  # of the middle of the object's underside
    turn: float | None  # rad about the vertical, or None for any
    name: str  # for messages
    slot: tuple[np.ndarray, np.ndarray] | None = (
        None  # the frame and the size that the footprint must keep within
    )
    tops: list[np.ndarray] = field(default_factory=list)  # of the objects that have been put there

    @property
    def aim(self) -> "Site":
        """A further layer stands best on the middle of the one below, wherever that came to stand."""
        return replace(self, position=self.tops[-1]) if self.tops else self

    def fill(self, corners: np.ndarray) -> None:
        self.tops.append(np.append(Footprint.of(corners).centre, corners[:, 2].max()))

    def miss(self, located: Located) -> Miss:
        return located.miss(self._pose(located.piece, self.turn or 0.0), any_turn=self.turn is None)

    def standing(self, piece: Workpiece, turn: float, obstacles: Obstacles, cloud: Cloud) -> np.ndarray:
        """``T_world_object`` on whatever bears it there. Raises `NoRoom`."""
        T = self._pose(piece, turn)
        corners = transform(T, piece.corners)
        if self.slot is not None:
            needs = np.ptp(transform(inverse(self.slot[0]), corners)[:, :2], axis=0)
            if (needs > self.slot[1] + EDGE).any():
                sizes = f"it is {_millimetres(self.slot[1])}, and the object needs {_millimetres(needs)}"
                raise NoRoom(f"{self.name} is too small: {sizes}", "too_small")
        outline, nominal = Footprint.of(corners).outline, self.position[2]
        fixed, seen = surface_under(outline, corners[:, 2].max() + HEADROOM, obstacles)
        if (walled := fixed[:, 2] > nominal + IN_THE_WAY).all():
            raise NoRoom(f"{self.name} is occupied by the table or a fixture", "occupied")
        if walled.any():
            raise NoRoom(f"{self.name} is too small: the object would strike a fixture", "too_small")
        if (seen[:, 2] > nominal + IN_THE_WAY).sum() >= SPECKS:
            raise NoRoom(f"{self.name} is occupied", "occupied")
        if not in_view(self.position, cloud) and fixed[:, 2].max() < nominal - IN_THE_WAY:
            return T  # on something that no camera sees
        top = max(fixed[:, 2].max(), np.sort(seen[:, 2])[-SPECKS] if len(seen) >= SPECKS else -np.inf)
        bearing = np.concatenate([fixed, seen])
        bearing = bearing[abs(bearing[:, 2] - top) < BEARING]
        centre = transform(T, piece.centre)[None]
        wanted = min(STEADY, depth_inside(outline, centre)[0] / 3)
        if len(bearing) < 3 or depth_inside(Footprint.of(bearing).outline, centre)[0] < wanted:
            raise NoRoom(f"{self.name} is too small or too uneven to bear the object", "too_small")
        return pose(position=(0, 0, np.median(bearing[:, 2]) - nominal)) @ T

    def _pose(self, piece: Workpiece, turn: float) -> np.ndarray:
        return pose(yawed(turn), self.position) @ piece.resting(piece.rests[0])


def top_of(item: SceneObject, turn: float | None) -> Site:
    """The middle of an object's highest face."""
    top, face = top_face(item.points)
    if face is None:
        raise NoRoom(f"the top of object {item.id} is too small to bear anything", "too_small")
    under_face = Shape(item.points, item.normals).select(depth_inside(face.outline, item.points) > -BEARING)
    return Site(
        np.append((fit_outline(under_face) or face).centre, top), turn, f"the top of object {item.id}"
    )


def surface_under(outline: np.ndarray, ceiling: float, obstacles: Obstacles) -> tuple[np.ndarray, np.ndarray]:
    """Within an outline and under a ceiling: points on the table or a fixture, and other seen points."""
    low, high = outline.min(axis=0), outline.max(axis=0)
    spots = np.mgrid[low[0] : high[0] : STEP, low[1] : high[1] : STEP].reshape(2, -1).T
    spots = np.vstack([outline, spots[depth_inside(outline, spots) > 0]])
    fixed = np.column_stack([spots, np.full(len(spots), obstacles.table_height)])
    for T, half in zip(obstacles.boxes.poses, obstacles.boxes.halves, strict=True):
        if T[2, 3] - half[2] < ceiling:
            over = (abs(transform(inverse(T), fixed)[:, :2]) < half[:2]).all(axis=1)
            fixed[over, 2] = np.maximum(fixed[over, 2], T[2, 3] + half[2])
    seen = obstacles.points[((obstacles.points[:, :2] > low) & (obstacles.points[:, :2] < high)).all(axis=1)]
    seen = seen[(depth_inside(outline, seen) > EDGE) & (seen[:, 2] < ceiling)]
    return fixed, seen[~obstacles.boxes.contain(seen, OWN_POINTS)]


def in_view(position: np.ndarray, cloud: Cloud) -> bool:
    """Whether a place is in the frame of any camera."""
    return any(view.project(position[None])[3][0] for view in cloud.views)


def _millimetres(size: np.ndarray) -> str:
    return "{:.0f} × {:.0f} mm".format(*1000 * size)
