"""Pairs of a true depth image and a stereo camera's, of generated objects."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from ...perception.geometry.raycast import Rendering
from ...perception.restoration.features import features_of
from ...robots.sim.cameras.camera import VGA
from ...robots.sim.cameras.stereo import WARP_ANGLE, Stereo, smooth_noise
from ..ranker.heaps import draw_rig

VIEWS, CAMERAS = 4, 2  # of each scene, and for each view
SIDE = 256  # pixels
BLACK = 0.04  # the share of the objects that return nothing
USUAL = 0.4  # of the cameras: those with the simulator's own faults
BACKGROUND = 0.15  # the weight of a pixel that is near no object


class Pairs(NamedTuple):
    """For N images, at every second pixel."""

    inputs: np.ndarray
    reaches: np.ndarray
    targets: np.ndarray  # the true nearness less the measured; whether it is a black object's; the weight

    @classmethod
    def joined(cls, parts: "list[Pairs]") -> "Pairs":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def pairs_of(seed: int, number: int) -> Pairs:
    rng = np.random.default_rng([seed, number])
    rig, found = draw_rig(rng, nominal=False)[0], []
    for _ in range(VIEWS):
        rig.capture()
        true = rig.camera.truth
        assert true is not None
        found += [_pair(_cropped(true, rng), rng) for _ in range(CAMERAS)]
        if len(rig.world.present) > 3:
            rig.world.remove(int(rng.choice(rig.world.present)))
    return Pairs(*(np.array(part, np.float16) for part in zip(*found, strict=True)))


def _cropped(true: Rendering, rng: Generator) -> Rendering:
    """About an object, and turned."""
    places = np.argwhere(true.labels >= 0) if (true.labels >= 0).any() else np.zeros((1, 2), int)
    row, column = (rng.choice(places) - SIDE // 2).clip(0, np.subtract(true.depth.shape, SIDE))
    turns, window = int(rng.integers(4)), np.s_[row : row + SIDE, column : column + SIDE]
    return replace(
        true, **{name: np.rot90(getattr(true, name)[window], turns) for name in ("depth", "labels", "facing")}
    )


def _pair(true: Rendering, rng: Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    camera, focal = _random_camera(rng)
    # The slow warp cannot be told from a shape, so it counts as true.
    warp = camera.warp * smooth_noise(true.depth.shape, WARP_ANGLE * focal, rng)
    true = replace(true, depth=1 / (1 / true.depth.clip(max=5) + warp))
    depth = replace(camera, warp=0).measure(true, focal, rng)
    black = np.isin(true.labels, np.flatnonzero(rng.random(true.labels.max().clip(0) + 1) < BLACK))
    depth[black] = np.nan
    images = [depth, 1 / true.depth, black, true.labels >= 0]
    if rng.random() < 0.3:  # the second imager is on the left
        images = [image[:, ::-1] for image in images]
    features, (nearness, black, on_object) = features_of(images[0]), (image[::2, ::2] for image in images[1:])
    weight = np.where(ndimage.maximum_filter(on_object, 11), 1, BACKGROUND)
    return features.inputs, features.reaches, np.dstack([nearness - features.nearness, black, weight])


def _random_camera(rng: Generator) -> tuple[Stereo, float]:
    """And the focal length by which its faults are sized."""
    if rng.random() < USUAL:
        return Stereo(ripple=Stereo.ripple * rng.uniform(0.7, 1.2)), VGA.fx
    scale = np.exp(rng.uniform(-0.4, 0.55))
    camera = Stereo(
        baseline=rng.uniform(0.02, 0.09) / scale,
        ragged=rng.uniform(0, 0.0025),
        smear=rng.uniform(0.0012, 0.005) / scale**0.5,
        edge_step=float(np.exp(rng.uniform(np.log(0.03), np.log(0.4)))),
        speckle=rng.uniform(0.0001, 0.0018),
        ripple=rng.uniform(0.0008, 0.004),
    )
    return camera, VGA.fx * scale
