"""The joints from a URDF's base to its tip, and the links that move as one between them."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from ...common.errors import InputError, unknown_name
from ..arm import FEWEST_JOINTS
from .document import origin


@dataclass(frozen=True)
class Chain:
    """Body 0 is the base, and body n is all that is fixed to the child of joint n."""

    joints: list[Element]
    origins: list[np.ndarray]  # of each joint, in the frame of the body before it
    bodies: list[dict[Element, np.ndarray]]  # each one's links, with their poses in its frame
    T_last_tip: np.ndarray


def find_chain(robot: Element, tip: str, base: str | None) -> Chain:
    """What lies beyond the tip, or behind a moving joint that is not the arm's, is left out."""
    links = {link.get("name", ""): link for link in robot.findall("link")}
    leading_to = {_end(joint, "child", links): joint for joint in robot.findall("joint")}
    parents = {child: _end(joint, "parent", links) for child, joint in leading_to.items()}
    if not tip:
        raise InputError(f"name the tip, the link on which the hand is mounted: one of {', '.join(links)}")
    for key, name in (("tip", tip), ("base", base)):
        if name is not None and name not in links:
            raise InputError(f"{key}: {unknown_name('link', name, links)}")
    path = [tip]
    while path[0] != base and path[0] in parents:
        if parents[path[0]] in path:
            raise InputError(f"the joints form a loop through the link '{path[0]}'")
        path.insert(0, parents[path[0]])
    if base not in (None, path[0]):
        raise InputError(f"the tip '{tip}' does not hang from the base '{base}'")

    def fixed_to(name: str, T: np.ndarray) -> dict[Element, np.ndarray]:
        body = {links[name]: T}
        for child, joint in leading_to.items():
            if parents[child] == name != tip and joint.get("type") == "fixed" and child != path[0]:
                body |= fixed_to(child, T @ origin(joint))
        return body

    joints: list[Element] = []
    origins, bodies = [], [fixed_to(path[0], np.eye(4))]
    for name in path[1:]:
        if (joint := leading_to[name]).get("type") != "fixed":
            _require_revolute(joint, name, parents[name], first=not joints)
            joints.append(joint)
            origins.append(bodies[-1][links[parents[name]]] @ origin(joint))
            bodies.append(fixed_to(name, np.eye(4)))
    if len(joints) < FEWEST_JOINTS:
        raise InputError(
            f"there are {len(joints)} moving joints from '{path[0]}' to the tip '{tip}', "
            f"and an arm needs at least {FEWEST_JOINTS}"
        )
    return Chain(joints, origins, bodies, bodies[-1][links[tip]])


def _end(joint: Element, end: str, links: dict[str, Element]) -> str:
    element = joint.find(end)
    name = "" if element is None else element.get("link", "")
    if name not in links:
        raise InputError(f"the {end} of the joint '{joint.get('name')}' is '{name}', which is no link")
    return name


def _require_revolute(joint: Element, child: str, parent: str, first: bool) -> None:
    kind = "mimic" if joint.find("mimic") is not None else joint.get("type")
    if kind not in ("revolute", "continuous"):
        remedy = (
            f"carries the arm, make '{child}' the base"
            if first
            else f"is a finger's, make '{parent}' the tip"
        )
        raise InputError(
            f"'{joint.get('name')}' is a {kind} joint, and an arm may have only revolute, continuous "
            f"and fixed ones. If it {remedy}"
        )
