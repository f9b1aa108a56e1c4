"""Guesses at a basket's axes, from the normals of its floor and walls and the straight runs of its rim."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...common.poses import frame_along, unit
from ..geometry.planes import subsample
from ..geometry.voxels import euclidean_clusters
from .samples import Samples

CELL = 0.01  # m
SHALLOWEST = 0.035  # m that a wall rises above what lies beside it
PROUD = 0.02  # m that it rises above the gaps of a heap that lies against it
THICKEST = 7  # cells across a rim with its flange
SHORTEST_LINE = 0.14  # m
STEEPEST_VIEW = np.cos(np.radians(65))  # off vertical: from lower down, nobody sees into a basket
SAME = np.radians(1.5)  # between two guesses
LEAST_FACE = 60  # samples on upright faces that agree on a yaw


class Line(NamedTuple):
    middle: np.ndarray
    direction: np.ndarray


def likely_axes(samples: Samples, up: np.ndarray | None) -> Iterator[np.ndarray]:
    """Rotations, no two alike, whose columns may be a basket's two level axes and its vertical."""
    tried: list[np.ndarray] = []
    for rough in _likely_ups(samples) if up is None else [up]:
        R = frame_along(rough)
        lines = _straight_runs(crests(samples.points @ R) @ R.T)
        level = [line.direction for line in lines if abs(line.direction @ rough) < 0.08]
        guesses = [(rough, along) for along in [*level[:2], *_along_faces(samples.normals, R)]]
        for vertical, along in guesses + (_rim_plane(lines, rough) if up is None else []):
            axes = frame_along(vertical, along)
            if not any(_alike(axes, other) for other in tried):
                tried.append(axes)
                yield axes


def crests(points: np.ndarray) -> np.ndarray:
    """The highest point of every cell that is part of something thin and tall. +z is up."""
    cells = np.floor((points[:, :2] - points[:, :2].min(axis=0)) / CELL).astype(int) + THICKEST
    order = np.argsort(points[:, 2])
    ground, ceiling = points[order[[0, -1]], 2]
    top, bottom = (np.full(cells.max(axis=0) + THICKEST, z) for z in (ground, ceiling))
    top[*cells[order].T] = points[order, 2]
    bottom[*cells[order[::-1]].T] = points[order[::-1], 2]
    thin = top > _dilated(-_dilated(-top, THICKEST), THICKEST) + PROUD
    tall = top > SHALLOWEST - _dilated(-bottom, 2 * THICKEST - 1)
    crest = thin & tall & (top > _dilated(top, 3) - CELL)
    return points[crest[*cells.T] & (points[:, 2] == top[*cells.T])]


def highest_before(top: np.ndarray, nearest: int, furthest: int) -> np.ndarray:
    """For each cell, the highest of those that many rows before it."""
    reach, size = max(abs(nearest), abs(furthest)), furthest - nearest + 1
    highest = np.full((len(top) + 2 * reach, top.shape[1]), -np.inf, top.dtype)
    highest[reach:-reach], span = top, 1
    while span < size:
        step = min(span, size - span)
        highest, span = np.maximum(highest[:-step], highest[step:]), span + step
    return highest[reach - furthest :][: len(top)]


def turn(yaw: float) -> np.ndarray:
    cos, sin = np.cos(yaw), np.sin(yaw)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def alignment(flat: np.ndarray, yaws: np.ndarray, step: float) -> np.ndarray:
    """For each yaw, how sharply points (N × 2) gather on lines along its two axes."""
    angles = np.concatenate([yaws, yaws + np.pi / 2])
    offsets = (flat - flat.mean(axis=0)) @ np.array([np.cos(angles), np.sin(angles)])
    bins = ((offsets - offsets.min()) / step).astype(int)
    count = bins.max() + 1
    votes = np.bincount((bins + count * np.arange(len(angles))).ravel(), minlength=count * len(angles))
    votes = votes.reshape(2, len(yaws), count).astype(float)
    return ((votes[..., 1:] + votes[..., :-1]) ** 3).sum(axis=(0, 2))


def true_yaw(points: np.ndarray, bounds: np.ndarray, level: float) -> np.ndarray:
    """The small turn about z that puts a rim, at about those `bounds` and that `level`, along the axes."""
    points = points[np.abs(points[:, 2] - level) < 0.04]
    rim = points[(np.abs(points[:, :2, None] - bounds) < 0.025).any(axis=(1, 2)), :2]
    if len(rim) < 20:
        return np.eye(3)
    yaws = np.radians(np.arange(-3, 3.1, 0.2))
    return turn(yaws[alignment(subsample(rim, 2000), yaws, 0.002).argmax()])


def _dilated(top: np.ndarray, side: int) -> np.ndarray:
    """The highest in a square about each cell. Importing scipy's filter would cost a `plan` 0.1 s."""
    reach = side // 2
    return highest_before(highest_before(top, -reach, reach).T, -reach, reach).T


def _likely_ups(samples: Samples) -> Iterator[np.ndarray]:
    """The two commonest normals that face the camera; then, for a hidden floor, the camera's axis."""
    towards_camera = unit(samples.eyes[0] - samples.points.mean(axis=0))
    normals = subsample(samples.normals, 2000)
    trials = subsample(normals, 150)
    votes = (normals @ trials.T > np.cos(0.12)).sum(axis=0) * (trials @ towards_camera > STEEPEST_VIEW)
    most = votes.max()
    for _ in range(2):
        if votes.max() <= most / 3:
            break
        up = trials[votes.argmax()]
        for cone in (0.2, 0.12, 0.08):
            up = unit(up + normals[normals @ up > np.cos(cone)].sum(axis=0))
        yield up
        votes[trials @ up > np.cos(0.3)] = 0
    if most < 0.3 * len(normals):
        yield -samples.views[0].T_world_camera[:3, 2] if samples.views else towards_camera


def _straight_runs(crest: np.ndarray) -> list[Line]:
    """The longest few, by RANSAC on pairs of points of one connected piece."""
    if len(crest) < SHORTEST_LINE / CELL:
        return []
    labels = euclidean_clusters(crest, 2.5 * CELL)
    order = np.argsort(labels)
    order = order[np.bincount(labels)[labels[order]] > 0.6 * SHORTEST_LINE / CELL]
    crest, labels = crest[order] - (origin := crest.mean(axis=0)), labels[order]
    if not len(crest):
        return []
    rng = np.random.default_rng(0)
    first = rng.integers(len(crest), size=160)
    second = rng.integers(*(np.searchsorted(labels, labels[first], side) for side in ("left", "right")))
    apart = np.linalg.norm(crest[first] - crest[second], axis=1) > 5 * CELL
    starts, directions = crest[first[apart]], unit(crest[second[apart]] - crest[first[apart]])
    near, free = _off_line(crest, starts, directions) < CELL**2, np.ones(len(crest), bool)
    lines: list[Line] = []
    while len(near) and len(lines) < 5:
        members = (votes := near & free)[votes.sum(axis=1).argmax()]
        if members.sum() < 0.8 * SHORTEST_LINE / CELL:
            break
        for _ in range(2):
            middle = crest[members].mean(axis=0)
            direction = np.linalg.eigh((crest[members] - middle).T @ (crest[members] - middle))[1][:, 2]
            members = members | free & (_off_line(crest, middle[None], direction[None])[0] < (2 * CELL) ** 2)
        free &= ~members
        if np.ptp(crest[members] @ direction) > SHORTEST_LINE:
            lines.append(Line(middle + origin, direction))
    return lines


def _off_line(points: np.ndarray, starts: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """Lines × points: the squared distances."""
    squares = (points**2).sum(axis=1) - 2 * starts @ points.T + (starts**2).sum(axis=1)[:, None]
    return squares - (directions @ points.T - (directions * starts).sum(axis=1)[:, None]) ** 2


def _rim_plane(lines: list[Line], rough: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The normal and one axis of the plane that holds the most lines, all parallel or square."""
    middles, directions = np.reshape(lines, (-1, 2, 3)).transpose(1, 0, 2)
    best, most = [], 1
    for first, second in combinations(lines, 2):
        cosines = np.abs(directions @ first.direction)
        square = abs(first.direction @ second.direction) < 0.15
        normal = np.cross(first.direction, second.direction if square else second.middle - first.middle)
        if np.linalg.norm(normal) < SHORTEST_LINE or abs(unit(normal) @ rough) < 0.7:
            continue
        normal = unit(normal) * np.sign(normal @ rough)
        held = (np.abs((middles - first.middle) @ normal) < 1.5 * CELL) & (np.abs(directions @ normal) < 0.06)
        if (count := np.sum(held & ((cosines < 0.15) | (cosines > 0.99)))) > most:
            best, most = [(normal, first.direction)], count
    return best


def _along_faces(normals: np.ndarray, R: np.ndarray) -> list[np.ndarray]:
    """A level direction along which, or across which, many steep faces run, if there is one."""
    x, y, z = (normals @ R).T
    turns = np.exp(4j * np.arctan2(y, x)[np.abs(z) < 0.85])  # a quarter turn changes nothing
    if len(turns) < LEAST_FACE:
        return []
    trials = subsample(turns, 60)
    votes = ((subsample(turns, 1500)[:, None] * trials.conj()).real > np.cos(0.3)).sum(axis=0)
    common = trials[votes.argmax()]
    for _ in range(2):
        agreeing = turns[(turns * common.conj()).real > np.cos(0.5)]
        common = np.exp(1j * np.angle(agreeing.sum()))
    return [R @ turn(np.angle(common) / 4)[:, 0]] if len(agreeing) > max(LEAST_FACE, len(turns) / 4) else []


def _alike(axes: np.ndarray, other: np.ndarray) -> bool:
    return bool(min(axes[:, 2] @ other[:, 2], np.abs(axes[:, 0] @ other[:, :2]).max()) > np.cos(SAME))
