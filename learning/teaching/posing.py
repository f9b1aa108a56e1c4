"""Pose a hand by typed lines."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.errors import InputError, unknown_name
from ...common.poses import frame_along, pose
from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ...robots.hands import hand_model
from .checks import check_fingers

STEP, TURN = 0.005, np.radians(5)  # for one key
HOVER = 0.01  # m above an object
MOVES, TURNS, FINGERS = "wsadrf", "jlikqe", "ocmn"  # pairs of keys, for more and for less

POSE_HELP = """\
  object N                     go above that object
  pose X Y Z [ROLL PITCH YAW]  metres and radians, in the arm's base frame
  w s, a d, r f                move 5 mm along x, y, z; repeat a key for more: wwfff
  j l, i k, q e                turn 5 degrees about the hand's own x, y, z"""
FINGER_HELP = """\
  width W, or o c              the opening in metres; open or close by 5 mm
  spread A, or m n             a Barrett's spread in radians; 5 degrees more or less
  joints F1 F2 F3 SPREAD       a Barrett's whole preshape
  done, quit"""


class VirtualHand:
    """A hand that obeys typed lines. Unless it is `movable`, only its fingers do."""

    def __init__(self, scene: Scene, hand: HandSpec, movable: bool = True) -> None:
        self.scene, self.hand, self.movable = scene, hand, movable
        self._model = hand_model(hand)
        self.grasp = Grasp(np.eye(4), hand.opening, 1.0, "demonstration")
        self._open(hand.opening)
        if scene.objects:
            self._hover(scene.objects[0].id)

    @property
    def help(self) -> str:
        return f"{POSE_HELP}\n{FINGER_HELP}" if self.movable else FINGER_HELP

    def obey(self, line: str) -> None:
        """Raises `InputError` for a line that cannot be followed, and then nothing has changed."""
        before, (word, *rest) = self.grasp, line.replace(",", " ").split() or [""]
        try:
            if word in ("object", "pose", "width", "spread", "joints"):
                self._command(word, _numbers(rest))
            else:
                for key in "".join(line.split()):
                    self._press(key, line)
            if not self.movable and self.grasp.pose is not before.pose:
                raise InputError("guide this arm by hand; only its fingers are set here")
        except InputError:
            self.grasp = before
            raise

    def _command(self, word: str, numbers: list[float]) -> None:
        match word, numbers:
            case "object", [id]:
                self._hover(id)
            case "pose", [x, y, z]:
                self._put(pose(self.grasp.pose[:3, :3], (x, y, z)))
            case "pose", [x, y, z, *angles] if len(angles) == 3 and np.abs(angles).max() < 6.3:
                self._put(pose(Rotation.from_euler("xyz", angles).as_matrix(), (x, y, z)))
            case "width", [width]:
                self._open(width)
            case "spread", [angle]:
                self._shape((*(self.grasp.joints or ())[:3], angle))
            case "joints", _:
                self._shape(tuple(numbers))
            case _:
                usage = next(row for row in f"{POSE_HELP}\n{FINGER_HELP}".splitlines() if word in row[:10])
                raise InputError(f"write {': '.join(part.strip() for part in usage.split('  ') if part)}")

    def _press(self, key: str, line: str) -> None:
        index = (MOVES + TURNS + FINGERS).find(key)
        if index < 0:
            raise InputError(f"'{line.strip()}' is neither a command nor a row of keys; type help")
        sign, axis, grasp = -1 if index % 2 else 1, np.eye(3)[index // 2 % 3], self.grasp
        if key in MOVES:
            self._put(pose(position=sign * STEP * axis) @ grasp.pose)
        elif key in TURNS:
            self._put(grasp.pose @ pose(Rotation.from_rotvec(sign * TURN * axis).as_matrix()))
        elif key in FINGERS[:2]:
            self._open(float(np.clip(grasp.width + sign * STEP, STEP, self.hand.opening)))
        else:
            spread = self._model.spread_of(grasp.joints)
            self._command("spread", [float(np.clip(spread + sign * TURN, 0, self._model.spread_range))])

    def _hover(self, id: float) -> None:
        """From above, closing across the object's length."""
        item, up = self.scene.object(int(id)), self.scene.up
        if item is None:
            raise InputError(unknown_name("object", f"{id:g}", [str(one.id) for one in self.scene.objects]))
        offsets = item.points - item.centre
        level = offsets - np.outer(offsets @ up, up)
        length = np.linalg.eigh(level.T @ level)[1][:, -1]
        top = item.centre + ((offsets @ up).max() + HOVER) * up
        self._put(pose(frame_along(-up, np.cross(length, up)), top))

    def _put(self, T_world_grasp: np.ndarray) -> None:
        self.grasp = replace(self.grasp, pose=T_world_grasp)

    def _open(self, width: float) -> None:
        check_fingers(self.hand, width, None)
        joints = self._model.preshape(width, self._model.spread_of(self.grasp.joints))
        self.grasp = replace(self.grasp, width=width, joints=joints)

    def _shape(self, joints: tuple[float, ...]) -> None:
        check_fingers(self.hand, self.grasp.width, joints)
        self.grasp = replace(self.grasp, width=self._model.width_at(self.grasp.width, joints), joints=joints)


def describe(grasp: Grasp) -> str:
    """In the words that would set it again."""
    angles = Rotation.from_matrix(grasp.pose[:3, :3]).as_euler("xyz")
    numbers = " ".join(f"{number:.3f}" for number in (*grasp.position, *angles))
    spread = f", spread {grasp.joints[3]:.2f}" if grasp.joints else ""
    return f"pose {numbers}, width {grasp.width:.3f}{spread}"


def _numbers(words: list[str]) -> list[float]:
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        return []
    return numbers if np.all(np.abs(numbers) < 1e6) else []
