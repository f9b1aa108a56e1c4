"""Behavior trees for robot grasping."""

from . import released

released.install()
