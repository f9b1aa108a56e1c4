"""The BarrettHand's kinematics, in the grasp frame.

Its joints are ``(f1, f2, f3, spread)`` in radians: the three inner links, 0 being flat open, and the spread.
With no spread, F1 and F2 stand on the +y side and oppose F3. An outer link turns a third as far as its inner
link until it breaks away; three more values, if given, are the outer links' angles.

The grasp frame is fixed to the palm, as far ahead as a finger tip ever reaches.
"""

from collections.abc import Sequence

import numpy as np

from ...common.poses import pose

FINGER_RANGE = np.radians(140)
OUTER_RANGE = np.radians(48)
SPREAD_RANGE = np.pi
COUPLING = 1 / 3
AT_THE_PALM = 0.95 * FINGER_RANGE  # a finger that has come this far was stopped by nothing
BEND = np.radians(45)  # of an outer link at rest

REACH = 0.185  # from the base to the grasp frame
PALM_Z = 0.08 - REACH
KNUCKLE_Z = 0.0754 - REACH
KNUCKLE_RADIUS = 0.05  # from a finger's spread axis to its inner joint
SPREAD_AXES = (0.025, -0.025, 0.0)  # x of each finger's axis
HEADINGS = (np.pi / 2, np.pi / 2, -np.pi / 2)  # of each finger with no spread
SPREAD_SIGNS = (-1, 1, 0)
PINCHING = (float(FINGER_RANGE), np.pi / 2)  # F3 and the spread
BESIDE = 0.002  # m of play between F3's tip and another
FACING = 0.005  # m between tips that meet
PAST_LIMIT = 1e-3  # rad by which a joint may overrun
PINCH_RADIUS = SPREAD_AXES[0]  # from the middle to the axis of either finger of a pinch
T_PINCH_GRASP = pose(np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]]))  # a pinch closes along y of its own frame

# A link's frame is at its joint, with x along the link and z out of its gripping side.
INNER_SIZE = np.array([0.07, 0.024, 0.022])
OUTER_SIZE = np.array([0.056, 0.018, 0.012])
CARRIER_SIZE = np.array([0.062, 0.024, 0.034])  # what swings with the spread, and bears the inner joint
CARRIER_CENTRE = np.array([0.031, 0, -0.013])

# Tactile cells, 24 to a pad: on an outer link from base to tip in its frame, on the palm in the grasp frame.
FINGER_CELLS = np.array(
    [
        (x, y, OUTER_SIZE[2] / 2)
        for x in (0.017, 0.023, 0.029, 0.035, 0.041, 0.046, 0.0505, 0.0544)
        for y in (-0.0052, 0, 0.0052)
    ]
)
PALM_CELLS = np.array(
    [
        (0.011 * (column - (count - 1) / 2), 0.011 * (row - 1.5), PALM_Z)
        for row, count in enumerate((5, 7, 7, 5))
        for column in range(count)
    ]
)


def carrier_frame(finger: int, spread: float) -> np.ndarray:
    """``T_grasp_carrier`` of finger 0, 1 or 2: on its spread axis, with x towards its inner joint."""
    heading = HEADINGS[finger] + SPREAD_SIGNS[finger] * spread
    c, s = np.cos(heading), np.sin(heading)
    return pose(np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]]), (SPREAD_AXES[finger], 0, KNUCKLE_Z))


def hinge(distance: float, angle: float) -> np.ndarray:
    """The next link's frame: `distance` along this one, and curled by `angle`."""
    c, s = np.cos(angle), np.sin(angle)
    return pose(np.array([[c, 0, -s], [0, 1, 0], [s, 0, c]]), (distance, 0, 0))


def link_frames(joints: Sequence[float]) -> np.ndarray:
    """3 × 3 × 4 × 4: for each finger, ``T_grasp_link`` of its carrier, inner link and outer link."""
    if len(joints) not in (4, 7):
        raise ValueError(f"a Barrett's joints are (f1, f2, f3, spread), not {len(joints)} values")
    outer_angles = joints[4:] if len(joints) == 7 else [COUPLING * angle for angle in joints[:3]]
    frames = []
    for finger in range(3):
        carrier = carrier_frame(finger, joints[3])
        inner = carrier @ hinge(KNUCKLE_RADIUS, joints[finger])
        frames.append([carrier, inner, inner @ hinge(INNER_SIZE[0], BEND + outer_angles[finger])])
    return np.array(frames)


def link_boxes(joints: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
    """Poses and half sizes of eight boxes: three outer links, three inner links, two swinging carriers."""
    carriers, inners, outers = link_frames(joints).swapaxes(0, 1)
    poses = [
        *outers @ pose(position=(OUTER_SIZE[0] / 2, 0, 0)),
        *inners @ pose(position=(INNER_SIZE[0] / 2, 0, 0)),
        *carriers[:2] @ pose(position=CARRIER_CENTRE),
    ]
    return np.array(poses), np.repeat([OUTER_SIZE, INNER_SIZE, CARRIER_SIZE], (3, 3, 2), axis=0) / 2


def finger_tips(joints: Sequence[float]) -> np.ndarray:
    """3 × 3: where each finger's pad ends."""
    return (link_frames(joints)[:, 2] @ (OUTER_SIZE[0], 0, OUTER_SIZE[2] / 2, 1))[:, :3]


def tactile_cells(joints: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
    """The places and outward normals (each 96 × 3) of the cells of F1, F2, F3 and the palm."""
    pads = [*((T, FINGER_CELLS) for T in link_frames(joints)[:, 2]), (np.eye(4), PALM_CELLS)]
    places = np.concatenate([cells @ T[:3, :3].T + T[:3, 3] for T, cells in pads])
    return places, np.repeat([T[:3, 2] for T, _ in pads], len(FINGER_CELLS), axis=0)


def preshape(width: float, spread: float = 0.0) -> tuple[float, ...]:
    """The joints that leave `width` between opposed finger tips."""
    angles = np.linspace(np.radians(100), 0, 201)
    angle = float(np.interp(width / 2, _tip_radius(angles, COUPLING * angles), angles))
    return angle, angle, angle, spread


def pinch(width: float) -> tuple[float, ...]:
    """The joints at which F1 and F2 face each other, `width` apart, while F3 is folded out of the way."""
    angle = preshape(width - 2 * PINCH_RADIUS)[0]
    return angle, angle, *PINCHING


def width_at(joints: Sequence[float]) -> float:
    """The opening between F3 and the mean of F1 and F2, as if there were no spread; 0 once they cross."""
    inner = np.array(joints[:3])
    radii = _tip_radius(inner, np.array(joints[4:]) if len(joints) == 7 else COUPLING * inner)
    return max(float(radii @ (0.5, 0.5, 1)), 0.0)


def closed_on_nothing(joints: Sequence[float]) -> bool:
    """Whether each finger has come round to the palm, or stands tip to tip with another."""
    tips = finger_tips(joints)
    beside = SPREAD_AXES[0] + BESIDE  # F3 meets the others side by side, and they meet face to face
    touching = np.array([[0, FACING, beside], [FACING, 0, beside], [beside, beside, 0]])
    met = (np.linalg.norm(tips[:, None] - tips, axis=2) < touching).any(axis=1)
    return bool((met | (np.array(joints[:3]) >= AT_THE_PALM)).all())


def within_limits(joints: Sequence[float]) -> bool:
    limits = np.array([FINGER_RANGE] * 3 + [SPREAD_RANGE]) + PAST_LIMIT
    return len(joints) == 4 and bool(((np.array(joints) >= -PAST_LIMIT) & (joints <= limits)).all())


def _tip_radius(inner: np.ndarray, outer: np.ndarray) -> np.ndarray:
    slope = inner + BEND + outer
    pad = OUTER_SIZE[0] * np.cos(slope) - OUTER_SIZE[2] / 2 * np.sin(slope)
    return KNUCKLE_RADIUS + INNER_SIZE[0] * np.cos(inner) + pad
