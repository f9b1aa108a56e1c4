"""Depth images of simple solids on a table at z = 0, cast exactly, with a sensor's noise if asked."""

from functools import cache

import numpy as np

from grasptree.common.poses import look_at
from grasptree.perception.cloud import Cloud
from grasptree.perception.depth import DepthImage, Intrinsics

LENS = Intrinsics(240, 180, 330.0, 332.0, 121.3, 88.6)
EYE = (0.0, -0.4, 0.5)
UP = np.array([0.0, 0, 1])


def box(x, y, size, bottom=0.0):
    corners = np.array([x, y, bottom + size[2] / 2]) + np.outer((-0.5, 0.5), size)

    def hit(eye, rays):
        low, high = (corners[:, None] - eye) / rays
        entry = np.minimum(low, high).max(axis=1)
        return np.where((entry < np.maximum(low, high).min(axis=1)) & (entry > 0), entry, np.inf)

    return hit


def can(x, y, radius, height, wall=None):
    """Upright, and open at the top if it has a `wall`."""

    def hit(eye, rays):
        start, flat, found = eye[:2] - (x, y), rays[:, :2], []
        a, b = (flat**2).sum(axis=1), flat @ start
        for reach, side in [(radius, -1), *([(radius - wall, 1)] if wall else [])]:
            square = b**2 - a * (start @ start - reach**2)
            t = (-b + side * np.sqrt(np.abs(square))) / a
            found.append(np.where((square > 0) & (eye[2] + t * rays[:, 2] < height), t, np.inf))
        t = (height - eye[2]) / rays[:, 2]
        off_axis = np.linalg.norm(start + t[:, None] * flat, axis=1)
        found.append(np.where((off_axis < radius) & (off_axis >= radius - (wall or radius)), t, np.inf))
        return np.min(found, axis=0)

    return hit


TABLE = box(0, 0, (3, 3, 0.02), -0.02)
THINGS = (box(-0.08, 0.02, (0.04, 0.06, 0.05)), can(0.07, -0.02, 0.025, 0.09))


def shoot(solids, eye=EYE, target=(0, 0, 0), noise=0.0, lens=LENS):
    eye = np.array(eye, float)
    T_world_camera = look_at(eye, np.array(target, float), (0, 0.01, 1))
    rays = lens.rays.reshape(-1, 3) @ T_world_camera[:3, :3].T + 1e-12
    depth = np.min([solid(eye, rays) for solid in solids], axis=0).reshape(lens.height, lens.width)
    depth = np.where(np.isfinite(depth), depth, np.nan)
    return DepthImage(depth + np.random.default_rng(0).normal(0, noise, depth.shape), lens, T_world_camera)


def in_world(view):
    return Cloud.fuse([view], UP)


def in_camera(view):
    return Cloud.fuse([DepthImage(view.depth, view.intrinsics)])


@cache
def clean_view():
    """Two objects in the camera's own frame, with some holes."""
    view = shoot([TABLE, *THINGS], noise=0.0004)
    depth = view.depth.astype(np.float32)
    depth[10:20, 30:50] = depth[:, 0] = np.nan
    return DepthImage(depth, LENS)


def organised(view):
    return (view.intrinsics.rays * view.depth[..., None]).astype(np.float32)
