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
