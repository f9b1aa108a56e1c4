"""The numbers by which the learned model judges a cup's pose. None depends on its turn about the stem."""

import numpy as np

from .lip import LIP
from .quality import below, product, seal_terms
from .stem import Room
from .survey import CupSurvey, Seat
from .texture import DEEPEST, Texture, measure_texture

MM = 0.001
GROOVE = 0.002  # m under the lip, past the noise, from which it leaks whatever was learned


def seal_features(seat: Seat, survey: CupSurvey) -> np.ndarray:
    """A row for each pose, of the surface alone. It ends with the logarithm of the seal's quality."""
    lip, cup, travel = seat.lip, survey.cup, survey.cup.lip_travel
    texture = measure_texture(seat.poses, lip, cup.radius, survey.views)
    profile = _profile(texture)
    notches = _notches(profile)
    ungrooved = below(notches[:, -1], GROOVE + 4 * seat.noise, GROOVE / 10)
    margins, ones = np.sort(lip.margins, axis=1), np.ones(len(seat.noise))
    heights = [lip.warp, lip.wide_warp, np.ptp(lip.uneven, axis=1), lip.bulge, lip.step, seat.noise]
    columns = [
        (np.column_stack(heights) / travel).clip(-2.5, 2.5),
        np.arcsinh(lip.bumps / (0.3 * MM)),
        np.arcsinh(margins[:, [0, 1, 3, 6]] / (3 * MM)),
        lip.seen.mean(axis=2),
        lip.seen[:, LIP:].min(axis=2),
        np.sqrt(lip.foreign),
        lip.density * MM**2,
        np.log(seat.noise + 0.2 * MM),
        *_texture_columns(texture, profile, notches),
        np.log(cup.radius) * ones,
        np.log(travel) * ones,
        np.log(product(seal_terms(seat, cup)) * ungrooved + 0.003),
    ]
    return np.column_stack(columns).astype(np.float32)


def hold_features(seat: Seat, room: Room, survey: CupSurvey) -> np.ndarray:
    """A row for each pose, of what may yet go wrong once the lip has sealed."""
    load, burden, cup = seat.load, seat.burden, survey.cup
    strength = cup.force / 9.81  # kg
    columns = [
        np.log(np.column_stack([load.pull, load.peel, load.slide, load.total]) + 0.03),
        np.sqrt(load.lever / cup.radius),
        np.sqrt(burden.share),
        np.minimum(burden.neighbours, 3),
        np.log(burden.mass / strength + 0.01),
        np.log(burden.moment / (strength * cup.radius) + 0.03),
        np.sqrt(burden.below_top),
        room.beside.clip(0),
        room.over_table[:, 0].clip(0),
        room.shadowed,
        seat.poses[:, :3, 2] @ survey.scene.up,
        np.hypot(*seat.lip.plane[:, 1:].T).clip(0, 0.6),
        np.sqrt(seat.lip.foreign),
        np.log(seat.noise + 0.2 * MM),
    ]
    return np.column_stack(columns).astype(np.float32)


def _profile(texture: Texture) -> np.ndarray:
    """The depth round the lip. Across it a groove adds up, and noise averages out."""
    seen = (~texture.missing[:, 1:6]).sum(axis=1)
    return np.asarray(texture.depths[:, 1:6].sum(axis=1) / np.maximum(seen, 1))


def _notches(profile: np.ndarray) -> np.ndarray:
    """By how much each place on the lip is deeper than those beside it, in rising order."""
    return np.sort(profile - (np.roll(profile, 2, axis=1) + np.roll(profile, -2, axis=1)) / 2, axis=1)


def _texture_columns(texture: Texture, profile: np.ndarray, notches: np.ndarray) -> list[np.ndarray]:
    depths, missing = texture.depths, texture.missing
    off = np.abs(depths) >= 0.99 * DEEPEST
    lost = (off | missing)[:, 1:].astype(np.float32)
    steps = np.sort(np.abs(profile - np.roll(profile, 1, axis=1)), axis=1)
    relief = np.column_stack([notches[:, [0, 2, -3, -1]], steps[:, [-8, -3, -1]], np.ptp(profile, axis=1)])
    return [
        missing.mean(axis=2) ** 0.5,
        off.mean(axis=2) ** 0.5,
        (lost + np.roll(lost, 1, axis=2) + np.roll(lost, -1, axis=2)).max(axis=2),
        np.log(depths.std(axis=2) + 0.2 * MM),
        np.arcsinh(relief / MM),
        texture.facing,
        np.log(texture.pixel),
    ]
