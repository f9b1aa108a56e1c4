"""The keys with which a cell names an arm's URDF."""

from pydantic import Field

from ..driver import LocalPath
from ..spec import Angle, Spec


class UrdfSpec(Spec):
    urdf: LocalPath  # or a xacro file
    tip: str  # the link on which the hand is mounted
    base: str | None = None  # the link whose frame is the cell's; by default the file's root
    packages: tuple[LocalPath, ...] = ()  # folders that are ROS packages, or hold some
    args: dict[str, bool | str] = Field(default_factory=dict)  # of a xacro file
    joint_limits: LocalPath | None = None  # MoveIt's joint_limits.yaml
    srdf: LocalPath | None = None
    ready: tuple[Angle, ...] | None = None
    force_sensor: bool = False
