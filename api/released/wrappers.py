"""Released functions that were merged into others, with their old arguments. Import inside each function."""

from typing import Any


def _barrett(hand: Any = None) -> Any:
    from ..config.hand import load_hand
    from ..robots.hands.barrett import BarrettModel

    return BarrettModel(hand or load_hand("barrett"))


def is_pinch(grasp: Any) -> bool:
    return _barrett().as_jaws(grasp.joints) is not None


def as_jaws(grasp: Any) -> Any:
    from dataclasses import replace

    from ..robots.barrett import PINCHING

    T_grasp_jaws, _ = _barrett().as_jaws((*grasp.joints[:2], *PINCHING))
    return replace(grasp, pose=grasp.pose @ T_grasp_jaws, joints=None)


def pinching_jaws(hand: Any) -> Any:
    from ..robots.barrett import pinch

    return _barrett(hand).as_jaws(pinch(0.0))[1]


def spread_for(constraint: Any) -> float:
    return _barrett().spread_for(constraint.grip)


def share_seen(self: Any, views: Any, height: float, basket: Any = None) -> float:
    """Of an `Area`: the share of its floor that shows as such, of all that is in a camera's frame."""
    import numpy as np

    from ..perception.poses import inverse, transform

    bounds = self.bounds if basket is None else np.outer((-0.25, 0.25), basket.size)
    x, y = np.meshgrid(*np.linspace(bounds[0, :2], bounds[1, :2], 40).T)
    probes = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, height if basket is None else 0)])
    if basket is not None:
        probes = transform(basket.T_world_basket, probes)
    for fixture in self.fixtures if basket is None else ():
        probes = probes[~self._belongs_to(fixture, probes)]
    framed, seen = np.zeros((2, len(probes)), bool)
    for view in views:
        local = transform(inverse(view.T_world_camera), probes)
        u, v, within = view.intrinsics.pixels(local)
        framed |= within
        seen |= within & (np.abs(view.depth[v, u] - local[:, 2]) < 0.02)
    return float(seen.sum() / max(framed.sum(), 1))
