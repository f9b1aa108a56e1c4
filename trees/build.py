"""From a checked tree to py_trees behaviours."""

from collections.abc import Callable
from copy import deepcopy

from ..common.errors import InputError
from ..skills.engine.node import Node
from .control import Subtree
from .language.syntax import NodeSpec

StandIn = Callable[[NodeSpec], Node | None]  # what to build in place of a node, if anything


def build(spec: NodeSpec, stand_in: StandIn | None = None) -> Node:
    """New behaviours, which share nothing with any built before."""
    node = (stand_in and stand_in(spec)) or _own(spec, stand_in)
    node.place = spec.place
    return node


def _own(spec: NodeSpec, stand_in: StandIn | None) -> Node:
    assert spec.kind is not None, "a tree with mistakes is never built"
    wiring = deepcopy(spec.wiring)
    if tree := spec.tree:
        root = build(tree.root, stand_in)
        return Subtree(spec.name, do=root, inputs=tree.inputs, outputs=tree.outputs, wiring=wiring)
    for name, given in spec.slots.items():
        if isinstance(given, dict):
            wiring[name] = {case: build(child, stand_in) for case, child in given.items()}
        elif isinstance(given, list):
            wiring[name] = [build(child, stand_in) for child in given]
        else:
            wiring[name] = build(given, stand_in)
    try:
        return spec.kind(spec.name, **wiring)
    except Exception as error:  # from the __init__ of a user's skill
        raise InputError(
            f"{spec.place}: {spec.name} cannot be made: {type(error).__name__}: {error}"
        ) from error
