"""Put objects on the table: in a heap, standing close, or apart."""

from collections.abc import Container

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import pose
from ...config.scene import SceneSpec
from .world import World

HEAP_SHARE = 0.3  # of the area's sides: the middle, over which a heap is dropped
HEAP_REACH = 0.038  # m, times the root of their number: an object farther out is dropped on the heap again
DROP = 0.01  # m of free fall
PACKED_SHARE = 0.4  # of the area's sides, within which standing objects look for room first
GAPS = {"pile": 0.003, "packed": 0.003, "scattered": 0.04}  # m between outlines, at least
CHANCES = 3  # for an object to stay where it belongs
WIDENING = 0.0005  # m added to the search after each taken spot
AROUND = 0.05  # m of room around an object's spot
SET_DOWN = 0.0005  # m over the table at which an upright object starts
_ANGLES = np.linspace(0, 2 * np.pi, 32, endpoint=False)
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


def lay_out(
    world: World,
    scene: SceneSpec,
    rng: np.random.Generator,
    T_world_area: np.ndarray | None = None,
    standing: Container[int] = (),
) -> None:
    """Place all the world's objects and let them settle. One that rolls away is put back.

    `T_world_area`, the middle of a level surface such as a basket's floor, overrides the scene's centre.
    The objects in `standing` are upright in a scattered scene too.
    """
    if T_world_area is None:
        T_world_area = pose(position=(*scene.centre, world.table_height))
    area = _Area(world, T_world_area, np.array(scene.area) / 2)
    everything = range(len(world.objects))
    for index in everything:
        world.remove(index)
    if scene.layout == "pile":
        heap = np.minimum(area.halves, HEAP_REACH * np.sqrt(len(everything)))
        for _ in range(CHANCES):
            for index in area.take_strays(heap):
                area.drop(index, rng)
                world.settle(0.3, speed=0.1)
            world.settle()
    for _ in range(CHANCES):
        for index in area.take_strays(area.room):
            area.stand(index, scene.layout == "packed" or index in standing, GAPS[scene.layout], rng)
        world.settle()


def strew(world: World, T_world_area: np.ndarray, halves: np.ndarray, rng: np.random.Generator) -> None:
    """Drop all the objects at once, anywhere within an area's `halves`. It is far quicker than a heap."""
    area = _Area(world, T_world_area, halves)
    for index in range(len(world.objects)):
        area.drop(index, rng, anywhere=True)
    world.settle(1.5)
    area.take_strays(halves + AROUND)


class _Area:
    def __init__(self, world: World, T_world_area: np.ndarray, halves: np.ndarray) -> None:
        self.world = world
        self.T_world_area = T_world_area
        self.halves = halves
        self.room = halves.copy()  # grows if standing objects need more

    def take_strays(self, halves: np.ndarray) -> list[int]:
        """Take away the objects that lie farther from the middle than `halves`, and list all the absent."""
        for index in self.world.present:
            if (np.abs(self._local(self.world.centre(index))[:2]) > halves).any():
                self.world.remove(index)
        return sorted(set(range(len(self.world.objects))) - set(self.world.present))

    def drop(self, index: int, rng: np.random.Generator, anywhere: bool = False) -> None:
        """At a random turn, from just above what lies beneath."""
        rotation, corners, middle = self._turned(index, Rotation.random(random_state=rng))
        reach = np.abs(corners[:, :2]).max(axis=0)
        spot = rng.uniform(-1, 1, 2) * (
            (self.halves - reach).clip(0) if anywhere else self.halves * HEAP_SHARE
        )
        beneath = [
            other[:, 2].max()
            for other in self._placed()
            if ((other[:, :2].min(axis=0) < spot + reach) & (other[:, :2].max(axis=0) > spot - reach)).all()
        ]
        self._put(index, rotation, np.append(spot, max(beneath, default=0) + DROP) - middle)

    def stand(self, index: int, upright: bool, gap: float, rng: np.random.Generator) -> None:
        """At a random free spot, searched for ever farther from the middle."""
        yaw = Rotation.from_rotvec((0, 0, rng.uniform(0, 2 * np.pi)))
        rotation, corners, middle = self._turned(index, yaw if upright else Rotation.random(random_state=rng))
        rear = (corners[:, :2] @ _DIRECTIONS).min(axis=0)
        fronts = [(other[:, :2] @ _DIRECTIONS).max(axis=0) for other in self._placed()]
        spread = self.halves * (PACKED_SHARE if upright else 0.7)
        while True:
            spot = rng.uniform(-spread, spread)
            if all((spot @ _DIRECTIONS + rear - front).max() > gap for front in fronts):
                break
            spread = spread + WIDENING
        self.room = np.maximum(self.room, np.abs(spot) + AROUND)
        self._put(index, rotation, np.append(spot, SET_DOWN if upright else DROP) - middle)

    def _turned(self, index: int, turn: Rotation) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The rotation, the turned corners about the middle of their underside, and that middle."""
        corners = turn.apply(self.world.objects[index].corners)
        middle = np.append((corners.min(axis=0) + corners.max(axis=0))[:2] / 2, corners[:, 2].min())
        return turn.as_matrix(), corners - middle, middle

    def _placed(self) -> list[np.ndarray]:
        return [self._local(self.world.corners(index)) for index in self.world.present]

    def _local(self, points: np.ndarray) -> np.ndarray:
        return (points - self.T_world_area[:3, 3]) @ self.T_world_area[:3, :3]

    def _put(self, index: int, rotation: np.ndarray, position: np.ndarray) -> None:
        self.world.place(index, self.T_world_area @ pose(rotation, position))
