"""Grasps all round an object, for those that the planners' grasps from above do not bring to their place."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import frame_along, pose, unit
from ...config.hand import HandSpec
from ...perception.recognition.workpiece import Workpiece
from ...robots.collision.boxes import Boxes
from ...robots.hands import hand_model
from ..grasp import Grasp

PLANNER = "placement"
PROBES, MOST_CONTACTS = 600, 60
FOR_A_MESH = 2.5  # times as many of both, as they are worked out only once
APART = 0.011  # m between two pairs of contacts that close the same way
OPPOSED = np.cos(np.radians(17))
ASKEW_COST = 2  # of the score, for each unit by which the contacts' cosine is under 1
FACING = np.cos(np.radians(60))
ON_PAD = 0.002  # m from the outermost point, within which a pad touches
PITCHES = np.radians(np.arange(0, 360, 15))
SLACK, LEAST_SLACK = 0.02, 0.003  # m by which the hand opens wider than the object
# m from the contacts to the finger tips, the slack, and the score: a deep grip, and one for tight places
GRIPS = ((0.018, SLACK, 0.95), (0.009, SLACK / 2, 0.88))
TIGHT_COST = 15  # of the score, for each m that the slack is under half of SLACK
OFF_OBJECT = 0.004  # m between the palm and the object
LEANS = np.radians([20, -20, 40, -40, 60, -60])
LEAN_SCORE = 0.9
IN_PAD = 0.01  # m from the finger tips, about which a planner's grasp is leant


@lru_cache(maxsize=64)
def pinches(piece: Workpiece, hand: HandSpec) -> tuple[Grasp, ...]:
    """In the frame of a whole piece: jaws on opposed patches of its outside, from every side."""
    model = hand_model(hand)
    if not piece.whole or not is_jaws(hand):
        return ()
    found, points = [], piece.shape.coarse.points
    for centre, closing, width, cosine in _contacts(piece, hand):
        cost = TIGHT_COST * max(SLACK / 2 - (hand.opening - width), 0) + ASKEW_COST * (1 - cosine)
        boxes, tip_depth = model.boxes(min(width + SLACK, hand.opening)), model.tip_depth(width)
        # Counted from the vertical, so that a box is approached square on.
        first = frame_along(closing, np.array([0.0, 0, 1]))[:, [0, 2, 1]] * (-1, 1, 1)
        rotations = first @ Rotation.from_rotvec(np.outer(PITCHES, (0, 1, 0))).as_matrix()
        for R, room in zip(rotations, _room((points - centre) @ rotations, boxes), strict=True):
            for overlap, slack, score in GRIPS:
                if (tips := overlap - tip_depth) < room:
                    opening = min(width + slack, hand.opening)
                    found.append(Grasp(pose(R, centre + tips * R[:, 2]), opening, score - cost, PLANNER))
    return tuple(found)


def leant(grasp: Grasp, hand: HandSpec) -> Iterator[Grasp]:
    """The same contacts, with jaws that come from other sides."""
    pivot = np.array([0, 0, -IN_PAD])
    for R in Rotation.from_rotvec(np.outer(LEANS, (0, 1, 0))).as_matrix() if is_jaws(hand) else ():
        T = grasp.pose @ pose(R, pivot - R @ pivot)
        yield replace(grasp, pose=T, score=LEAN_SCORE * grasp.score, planner=PLANNER)


def is_jaws(hand: HandSpec) -> bool:
    return len(hand_model(hand).pads(hand.opening).poses) == 2


def _contacts(piece: Workpiece, hand: HandSpec) -> Iterator[tuple[np.ndarray, np.ndarray, float, float]]:
    """The middle, direction, width and cosine of pairs of contacts, nearest to the centre of mass first."""
    effort = FOR_A_MESH if piece.name else 1
    shape, probes, pad = piece.shape, piece.shape.sample(int(effort * PROBES)), hand.finger[0] / 2
    probes = probes.select(
        np.linalg.norm(np.cross(probes.points - piece.centre, probes.normals), axis=1).argsort()
    )
    covered, taken = np.zeros(len(probes), bool), 0
    for index, (point, normal) in enumerate(zip(probes.points, probes.normals, strict=True)):
        if covered[index]:
            continue
        offsets = shape.points - point
        along = offsets @ normal
        between = np.flatnonzero((offsets**2).sum(axis=1) - along**2 < pad**2)
        low, high = along[between].min(), along[between].max()
        # A pad may reach over an edge, and does not touch the face beyond it.
        between = between[abs(shape.normals[between] @ normal) > FACING]
        near, far = (between[abs(along[between] - end) < ON_PAD] for end in (high, low))
        if not len(near) or not len(far):
            continue
        front, back = unit(shape.normals[near].mean(axis=0)), -unit(shape.normals[far].mean(axis=0))
        closing = unit(front + back)
        line = unit(shape.points[near].mean(axis=0) - shape.points[far].mean(axis=0))
        cosine = min(front @ closing, line @ closing)
        if high - low < hand.opening - LEAST_SLACK and cosine > OPPOSED**2:
            centre = (shape.points[near].mean(axis=0) + shape.points[far].mean(axis=0)) / 2
            beside = np.linalg.norm(np.cross(probes.points - centre, closing), axis=1)
            covered |= (abs(probes.normals @ closing) > OPPOSED) & (beside < APART)
            yield (
                centre + normal * ((low + high) / 2 - (centre - point) @ normal),
                closing,
                high - low,
                cosine,
            )
            if (taken := taken + 1) >= effort * MOST_CONTACTS:
                return


def _room(points: np.ndarray, hand: Boxes) -> np.ndarray:
    """For each set of points in the grasp frame, how far the hand can advance before it meets one."""
    room = np.full(len(points), np.inf)
    for part, (centre, half) in enumerate(zip(hand.poses[:, :3, 3], hand.halves, strict=True)):
        x, y, z = half + (OFF_OBJECT if part == 0 else 0)
        ahead = (abs(points[..., 0] - centre[0]) < x) & (abs(points[..., 1] - centre[1]) < y)
        room = np.minimum(room, np.where(ahead, points[..., 2], np.inf).min(axis=1) - centre[2] - z)
    return room
