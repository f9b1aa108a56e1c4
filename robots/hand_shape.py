"""The room that a hand takes up."""

from .boxes import Boxes
from .hands import hand_boxes

__all__ = ["Boxes", "hand_boxes"]
