"""Record a grasp as one of a map's examples."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from ...common.poses import transform
from ...config.hand import HandSpec
from ...planners.semantic.affordance_map import Example
from ...robots.hands import fingers_of

ONE_CONTACT = 0.022  # m: points this near on one side of the hand are one pad's contact


def record_example(
    task: str,
    hand: HandSpec,
    T_source_grasp: np.ndarray,
    contacts: np.ndarray,
    posture: np.ndarray,
    scale: float = 1.0,
) -> Example:
    """`contacts` are in the grasp frame. The pose is that on the source at `scale` times its size."""
    contacts = _merged(contacts)
    anchor = transform(T_source_grasp, contacts.mean(axis=0)) / scale
    return Example(task, fingers_of(hand).kind, T_source_grasp[:3, :3], anchor, contacts, posture, scale)


def _merged(contacts: np.ndarray) -> np.ndarray:
    if len(contacts) < 3:
        return contacts
    sides = np.sign(contacts[:, 1:2] - contacts[:, 1].mean())
    labels = fcluster(linkage(np.hstack([contacts, sides]), "complete"), ONE_CONTACT, "distance")
    return np.array([contacts[labels == label].mean(axis=0) for label in np.unique(labels)])
