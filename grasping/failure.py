"""The kinds of reason for which there is no grasp."""

from enum import StrEnum


class FailureKind(StrEnum):
    NO_OBJECT = "no_object"  # none was seen, or none of the task's class
    NO_GRASP = "no_grasp"  # there is one, and the hand cannot take it
