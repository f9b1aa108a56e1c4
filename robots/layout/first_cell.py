"""A first cell for any arm: a pick area, a bin, a home pose and a camera, placed by what it can reach."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError
from ...config.cell import CellArm, CellHand, FixtureSpec
from ...config.spec import PoseSpec
from ..motion.release import SPOTS
from .site import Site

STEP = 0.01  # m between the places that are tried
PICK_HEIGHTS = (0.02, 0.1)  # m of the finger tips over the table
FOOT_ROOM = 0.06  # m between the arm's base and the pick area or the bin
LARGEST_AREA = np.array([0.64, 0.74])  # m, ahead and across
WIDER = 1.4  # times as wide as deep, that a smaller one is
LEAST_DEPTH, AMPLE_DEPTH, ROOMY_DEPTH = 0.08, 0.18, 0.4  # m
LEAN = 0.45  # rad
NEAREST_CAMERA = 0.75  # of its distance from the largest area: a depth camera sees nothing that is very near
DROPS = (0, 0.05, 0.1, 0.15, 0.2, 0.25)  # m by which the table is lowered for a small arm with a long hand
HEAP_AREA = 0.3  # m
# m: the first that suits
BINS = ((0.42, 0.34, 0.14), (0.34, 0.28, 0.1), (0.28, 0.22, 0.07), (0.28, 0.2, 0.04), (0.2, 0.16, 0.04))
BIN_BEARINGS = np.radians([80, -80, 90, -90, 100, -100, 70, -70, 110, -110])
BIN_DISTANCES = (1, 1.15, 0.85, 1.3, 1.5)  # times that of the middle of the arm's reach
BIN_GAP = 0.02  # m from the pick area
OVER_BIN = 1.1  # times its depth: how high over its rim the finger tips must get, with a load hanging down
CAMERA_BEYOND, CAMERA_HEIGHT, CAMERA_PITCH = 0.26, 0.8, -2.83  # m, m and rad, for the largest area


class _Area(NamedTuple):
    near: float
    depth: float
    width: float


def first_cell(arm: CellArm, hand: CellHand) -> dict[str, Any]:
    """The keys of a cell's file that say where things are. Raises `InputError` if the arm has no room."""
    options = []
    for drop in DROPS:
        options.append((site := Site(arm, hand, drop), core := _area(site)))
        if core.depth >= AMPLE_DEPTH:
            break
    site, core = max(options, key=lambda option: option[1].depth)
    if core.depth < LEAST_DEPTH:
        raise _no_room(site, "the table")
    # Objects roll out of a small area, so it takes in what the hand reaches at a slant.
    near, depth, width = core if core.depth > ROOMY_DEPTH else _area(site, (0, LEAN, -LEAN))
    middle, extent, corner = (
        core.near + core.depth / 2,
        np.array([depth, width]),
        np.hypot(near + depth, width / 2),
    )
    distance = (core.near + np.hypot(core.near + core.depth, core.width / 2)) / 2
    bin, home = _bin(site, near, width / 2, distance, _picks(site, middle, np.minimum(extent, HEAP_AREA)))
    scale = max((extent / LARGEST_AREA).max(), NEAREST_CAMERA)
    eye = site.at(near + depth / 2 + scale * CAMERA_BEYOND, 0, scale * CAMERA_HEIGHT)
    room = max(corner, np.linalg.norm(bin["position"] - site.at(0, 0, 0)) + bin["size"][0] / 2) + FOOT_ROOM
    rpy = [CAMERA_PITCH, 0, (site.yaw + 1.5 * np.pi) % (2 * np.pi) - np.pi]
    return {
        "cameras": {"overhead": {"driver": "sim", "pose": {"position": eye, "rpy": rpy}}},
        "workspace": site.box((-room, -room, -0.03), (room, room, 0.7)),
        "pick_area": site.box((near, -width / 2, -0.03), (near + depth, width / 2, 0.4)),
        **({"table_height": site.table} if site.table else {}),
        "fixtures": {"bin": bin},
        "poses": {"home": {"joints": home}},
        "scene": {
            "centre": site.at(middle, 0, 0)[:2],
            "area": abs(site.turn[:2, :2]) @ np.minimum(extent, HEAP_AREA),
        },
    }


def hand_mount(arm: CellArm, hand: CellHand) -> PoseSpec:
    """So far out that the last link, which may be a gripper itself, is not between the fingers."""
    last = [capsule for capsule in arm.model.capsules if capsule.link == len(arm.model.joints)]
    front = max((max(c.start[2], c.end[2]) + c.radius for c in last), default=0)
    mount = hand.mount
    beyond = round(front - mount.position[2] - hand.model.palm[2], 3)
    return mount.model_copy(update={"position": (0, 0, mount.position[2] + beyond)}) if beyond > 0 else mount


def _area(site: Site, leans: tuple[float, ...] = (0,)) -> _Area:
    """A rectangle ahead of the arm, in all of which the hand can pick at one of the `leans`."""
    space, foot = site.space(), (site.foot[:, 0] + site.foot[:, 2]).max(initial=0)
    places = np.arange(foot + FOOT_ROOM, site.robot.spec.arm.model.length + foot, STEP)
    reached = [
        any(all(site.posture(space, (x, 0, z), lean) is not None for z in PICK_HEIGHTS) for lean in leans)
        for x in places
    ]
    runs = np.flatnonzero(np.diff(np.r_[0, reached, 0])).reshape(-1, 2)
    if not len(runs):
        return _Area(0, 0, 0)
    near, far = places[runs[np.diff(runs).argmax()] - (0, 1)]
    widths = np.linspace(0, min(LARGEST_AREA[1], far), 50)
    depths = np.minimum(np.sqrt(far**2 - widths**2 / 4) - near, LARGEST_AREA[0])
    best = np.minimum(depths, widths / WIDER).argmax()
    return _Area(near, depths[best], widths[best])


def _picks(site: Site, middle: float, heap: np.ndarray) -> np.ndarray:
    """Postures in which the hand is down in the heap, around its middle."""
    space, places = site.space(), (middle, 0) + heap / 4 * np.array(list(product((-1, 0, 1), repeat=2)))
    postures = (site.posture(space, (*place, PICK_HEIGHTS[0])) for place in places)
    return np.array([joints for joints in postures if joints is not None])


def _bin(
    site: Site, near: float, half_width: float, distance: float, picks: np.ndarray
) -> tuple[dict[str, Any], np.ndarray]:
    """The largest bin beside the pick area over which the hand can let go, and a posture there.

    It is in the way of none of the `picks`: a small arm's shoulder swings lower than a bin's rim.
    """
    for size, share, bearing in product(BINS, BIN_DISTANCES, BIN_BEARINGS):
        place = share * distance * np.array([np.cos(bearing), np.sin(bearing)])
        half = np.divide(size[:2], 2)
        beside = place[0] + half[0] + BIN_GAP < near or abs(place[1]) - half[1] - BIN_GAP > half_width
        from_foot = np.linalg.norm(np.maximum(abs(site.foot[:, :2] - place) - half, 0), axis=1)
        if not beside or (from_foot < site.foot[:, 2] + FOOT_ROOM / 2).any():
            continue
        bin = {"kind": "bin", "position": tuple(site.at(*place, 0)), "size": size}
        bin |= {"yaw": site.yaw} if site.yaw else {}
        space, height = site.space(FixtureSpec.model_validate(bin)), (1 + OVER_BIN) * size[2]
        if len(picks) and space.gaps(picks).min() < 0:
            continue
        postures = [site.posture(space, (*place + half * side / 4, height)) for side in SPOTS]
        if all(joints is not None for joints in postures):
            return bin, np.array(postures[0])
    raise _no_room(site, "a bin")


def _no_room(site: Site, what: str) -> InputError:
    spec = site.robot.spec
    return InputError(
        f"the {spec.name} has too little room to point the hand {spec.hand.model.name} down at {what}: "
        "check that the tip is its flange and that its base is upright, or try a smaller hand"
    )
