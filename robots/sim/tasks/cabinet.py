"""A cabinet whose front bears a handle: a drawer, or a door that slides sideways."""

import mujoco
import numpy as np

from ....common.poses import UP, frame_along, pose
from ..builder import WorldBuilder, placement
from ..world import World

SIZE = np.array([0.36, 0.2, 0.34])  # wide, deep, high
HANDLE_HEIGHT = 0.2
BOARD, GAP = 0.012, 0.002  # m: the front's thickness, and its distance from the carcass and the table
TRAVEL = 0.16  # m to the end stop
DRAG, DAMPING, MASS = 4.0, 10.0, 1.0  # N, N·s/m and kg of the moving part
FRONT = "front"


class Cabinet:
    """It stands with the foot of its front at `place`, and faces along the bearing `facing`.

    A door slides to the right of someone who looks at it, or with `both_ways` also to the left.
    """

    def __init__(self, door: bool, place: np.ndarray, facing: float, both_ways: bool = False) -> None:
        self.door, self._both_ways = door, both_ways
        # The front's frame has x to the right, y up and z outwards. A door's handle is upright.
        outward = np.array([np.cos(facing), np.sin(facing), 0])
        self._T_world_front = pose(frame_along(outward, UP), place + HANDLE_HEIGHT * UP)
        self._T_front_handle = pose(frame_along(UP, np.array([-1.0, 0, 0])) if door else None)
        self.opening = self._T_world_front[:3, 0 if door else 2]  # the direction in which it opens

    @property
    def T_world_handle(self) -> np.ndarray:
        return self._T_world_front @ self._T_front_handle

    def add_to(self, builder: WorldBuilder, handle: int) -> None:
        """`handle` is the index of the object that is screwed to the front."""
        wide, deep, high = SIZE
        middle = high / 2 - HANDLE_HEIGHT
        carcass = pose(position=(0, middle, -BOARD - GAP - deep / 2))
        builder.add_box(self._T_world_front @ carcass, (wide, high, deep))
        front = builder.spec.worldbody.add_body(name=FRONT, **placement(self._T_world_front))
        front.add_joint(
            name=FRONT,
            type=mujoco.mjtJoint.mjJNT_SLIDE,
            axis=(1, 0, 0) if self.door else (0, 0, 1),
            range=(-TRAVEL if self.door and self._both_ways else -GAP / 2, TRAVEL),
            frictionloss=DRAG,
            damping=DAMPING,
        )
        builder.add_box(
            pose(position=(0, middle, -BOARD / 2)), (wide, high - 2 * GAP, BOARD), front, mass=MASS
        )
        if not self.door:  # the drawer's box runs inside the carcass, so it is only to be seen
            box = pose(position=(0, middle, -BOARD - deep / 2))
            builder.add_box(box, 0.9 * SIZE[[0, 2, 1]], front, mass=0, contype=0, conaffinity=0)
        screws = builder.spec.add_equality(type=mujoco.mjtEq.mjEQ_WELD, name1=FRONT, name2=f"object{handle}")
        screws.objtype = mujoco.mjtObj.mjOBJ_BODY
        screws.data[:11] = 0, 0, 0, *np.concatenate(list(placement(self._T_front_handle).values())), 1
        builder.spec.add_exclude(bodyname1=FRONT, bodyname2=f"object{handle}")

    def shut(self, world: World, handle: int) -> None:
        joint = world.data.joint(FRONT)
        joint.qpos[0] = joint.qvel[0] = 0
        world.place(handle, self.T_world_handle)

    def opened(self, world: World) -> float:
        """How far it has moved, m."""
        return abs(float(world.data.joint(FRONT).qpos[0]))
