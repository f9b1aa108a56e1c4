"""A ready posture for an arm that comes with none: reaching forwards, elbow up, with the flange down."""

import numpy as np
from scipy.optimize import least_squares

from ...common.errors import InputError
from ..arm import ArmSpec, link_frames

STARTS = 24
OUT, ABOVE = 0.45, 0.05  # shares of the arm's length: from the first axis, and over the shoulder
END_STOP = 0.1  # rad kept from each limit
ROOMY = 0.8  # rad from a limit, beyond which more is no better
TO_THE_MIDDLE = 0.01  # the pull of the middle of each joint's range, against that of the place
FACING_DOWN = 0.05  # rad


def ready_posture(arm: ArmSpec) -> tuple[float, ...]:
    steps, (low, high) = arm.steps, arm.limits
    middle, length = (low + high) / 2, arm.length
    half = np.clip((high - low) / 2 - END_STOP, (high - low) / 4, np.pi)
    pivot, shoulder = arm.pivots[:2]

    def misses(joints: np.ndarray) -> np.ndarray:
        T = link_frames(*steps, joints)[-1]
        out, above = np.hypot(*(T[:2, 3] - pivot[:2])) / length, (T[2, 3] - shoulder[2]) / length
        return np.r_[3 * (T[:3, 2] + (0, 0, 1)), out - OUT, above - ABOVE, TO_THE_MIDDLE * (joints - middle)]

    def merit(joints: np.ndarray) -> float:
        frames = link_frames(*steps, joints)
        places = (frames[:-1] @ steps[0])[:, :3, 3]
        ahead = frames[-1, :2, 3] - pivot[:2]
        # A wrist that is folded back under the forearm reaches further out than the flange.
        folded = np.linalg.norm(places[:, :2] - pivot[:2], axis=1).max() - np.linalg.norm(ahead)
        return float(
            (places[:, 2].max() - 2 * max(folded, 0) + 0.05 * ahead[0]) / length
            + 0.3 * min((joints - low).min(), (high - joints).min(), ROOMY)
            - 0.02 * abs(joints - middle).sum()
            - 3 * np.linalg.norm(misses(joints)[:5])
        )

    starts = middle + half * np.random.default_rng(0).uniform(-0.8, 0.8, (STARTS, len(middle)))
    bounds = middle - half, middle + half
    found = [least_squares(misses, start, bounds=bounds, max_nfev=40, ftol=1e-5).x for start in starts]
    found = [joints for joints in found if np.linalg.norm(misses(joints)[:3]) < 3 * FACING_DOWN]
    if not found:
        raise InputError("no posture turns the tip downwards: check the tip, or give a 'ready' posture")
    joints = max(found, key=merit)
    if high[0] - low[0] > 2 * np.pi - END_STOP:  # it can face along +x as well as any other way
        x, y = link_frames(*steps, joints)[-1, :2, 3] - pivot[:2]
        turned = joints[0] - np.sign(steps[0][0, 2, 2]) * np.arctan2(y, x)
        turned = middle[0] + (turned - middle[0] + np.pi) % (2 * np.pi) - np.pi
        if min(turned - low[0], high[0] - turned) > np.pi / 2 + ROOMY:
            joints[0] = turned
    return tuple(joints.round(4).tolist())
