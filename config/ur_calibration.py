"""The factory calibration of one Universal Robots arm, as the ROS package ur_calibration writes it."""

from pathlib import Path

import numpy as np

from ..common.poses import inverse, pose, transform
from .arm import ArmSpec, CapsuleSpec
from .spec import Angle, PoseSpec, Spec, load_spec

LARGEST_DEVIATION = 0.01  # m between a joint and its nominal axis; the models differ by 70 mm or more
LARGEST_TILT = 0.02  # rad of that axis


class Origin(Spec):
    x: float
    y: float
    z: float
    roll: Angle
    pitch: Angle
    yaw: Angle

    @property
    def matrix(self) -> np.ndarray:
        return PoseSpec(position=(self.x, self.y, self.z), rpy=(self.roll, self.pitch, self.yaw)).matrix


class Origins(Spec):
    """Each in the frame of the joint before, the first in the controller's base. Joints turn about z."""

    shoulder: Origin
    upper_arm: Origin
    forearm: Origin
    wrist_1: Origin
    wrist_2: Origin
    wrist_3: Origin
    hash: str = ""


class UrCalibration(Spec):
    kinematics: Origins

    def applied_to(self, arm: ArmSpec) -> ArmSpec:
        """The arm with these joints, and its capsules where they were on their links."""
        if len(arm.joints) != 6:
            raise ValueError(f"the calibration is of a UR arm, and the {arm.name} is none")
        named = {name: origin.matrix for name, origin in self.kinematics if isinstance(origin, Origin)}
        origins = np.array(list(named.values()))
        origins[0] = controller_base(arm) @ origins[0]
        if np.allclose([(joint.origin or PoseSpec()).matrix for joint in arm.joints], origins, atol=1e-9):
            return arm
        axes, links = _at_zero(arm)
        nominal, T_new_old = np.eye(4), [np.eye(4)]
        for name, origin, axis, link in zip(named, origins, axes, links, strict=True):
            # The frame that this joint would have on a perfect arm: square to the last, and on its axis.
            nominal = nominal @ pose(origin[:3, :3].round(), origin[:3, 3])
            on_axis = inverse(axis) @ nominal
            if not _square(origin) or on_axis[2, 2] < 0.99:
                raise ValueError(f"the calibration is of no {arm.name}: its {name} turns about another axis")
            if (off := np.linalg.norm(on_axis[:2, 3])) > LARGEST_DEVIATION:
                raise ValueError(
                    f"the calibration is of no {arm.name}: its {name} is {off * 1000:.0f} mm off"
                )
            nominal[:3, 3] -= axis[:3, :2] @ on_axis[:2, 3]
            T_new_old.append(inverse(nominal) @ link)
        flange, T_new_old[-1] = T_new_old[-1], np.eye(4)
        if (off := np.linalg.norm(flange[:3, 3])) > LARGEST_DEVIATION:
            raise ValueError(f"the calibration is of no {arm.name}: its flange is {off * 1000:.0f} mm off")
        if not _square(flange):
            raise ValueError(
                f"the calibration ends at UR's tool0, and the {arm.name} is turned away from that"
            )
        joints = (
            joint.model_copy(update={"d": 0, "a": 0, "alpha": 0, "axis": (0, 0, 1), "origin": _spec(origin)})
            for joint, origin in zip(arm.joints, origins, strict=True)
        )
        capsules = (_moved(capsule, T_new_old[capsule.link]) for capsule in arm.capsules)
        changed = {"joints": tuple(joints), "capsules": tuple(capsules), "flange": _spec(flange.round())}
        return arm.model_copy(update={"convention": "origins", **changed})


def load_ur_calibration(name: str | Path, beside: Path | None = None) -> UrCalibration:
    return load_spec(UrCalibration, (beside or Path()) / Path(name).expanduser())


def controller_base(arm: ArmSpec) -> np.ndarray:
    """``T_world_base``. At zero a UR lies along its controller's -x, and along the +x of its URDF."""
    _, links = _at_zero(arm)
    return np.diag([-1.0, -1, 1, 1]) if links[-1][0, 3] > 0 else np.eye(4)


def _at_zero(arm: ArmSpec) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """For each joint, a frame whose z is its axis, and the frame of its link."""
    axes, links = [], [np.eye(4)]
    for before, after in zip(*arm.steps, strict=True):
        axes.append(links[-1] @ before)
        links.append(axes[-1] @ after)
    return axes, links[1:]


def _square(T: np.ndarray) -> bool:
    """Whether a pose turns by right angles only, but for what a calibration adds."""
    return bool(abs(T - T.round())[:3, :3].max() < LARGEST_TILT)


def _moved(capsule: CapsuleSpec, T_new_old: np.ndarray) -> CapsuleSpec:
    start, end = transform(T_new_old, np.array([capsule.start, capsule.end])).tolist()
    return capsule.model_copy(update={"start": tuple(start), "end": tuple(end)})


def _spec(T: np.ndarray) -> PoseSpec:
    from scipy.spatial.transform import Rotation

    return PoseSpec(position=T[:3, 3].tolist(), rpy=Rotation.from_matrix(T[:3, :3]).as_euler("xyz").tolist())
