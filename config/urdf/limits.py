"""Each joint's limits: from MoveIt's joint_limits.yaml, else from the URDF, else estimated."""

import math
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import yaml

from ...common.errors import InputError
from .document import number

TURN = 2 * math.pi
VELOCITY = 1.0  # rad/s of a joint that states none
RUN_UP = 0.4  # s in which a joint that states no acceleration reaches its full speed
SPEEDING_SHARE = 0.25  # of a joint's torque, at most, that such an acceleration takes
HOLDING_SHARE = 0.3  # of an estimated torque, that holds the outstretched arm
GRAVITY = 9.81  # m/s²
OVERRIDES = {"position": ("min_position", "max_position"), "velocity": ("max_velocity",)} | {
    kind: (f"max_{kind}",) for kind in ("acceleration", "effort")
}


class _Loader(yaml.SafeLoader):
    """With the tags that xacro adds to YAML, which makers' files use."""


_Loader.add_constructor("!degrees", lambda _, node: math.radians(float(node.value)))
_Loader.add_constructor("!radians", lambda _, node: float(node.value))


def read_overrides(path: Path, names: list[str]) -> dict[str, dict[str, float]]:
    """For each of the named joints in a joint_limits.yaml, the limits that are switched on."""
    try:
        table = yaml.load(path.read_bytes(), _Loader)["joint_limits"]
        found = {
            name: {
                key: float(table[name][key])
                for kind, keys in OVERRIDES.items()
                for key in keys
                if key in table[name] and table[name].get(f"has_{kind}_limits", True)
            }
            for name in names
            if name in table
        }
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except (yaml.YAMLError, KeyError, TypeError, ValueError, AttributeError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"{path} must hold numbers for each joint under 'joint_limits': {cause}") from None
    if not found:
        raise InputError(f"{path} names none of the arm's joints: {', '.join(names)}")
    for name, limits in found.items():
        for key, value in limits.items():
            if math.isnan(value) or (value <= 0 and not key.endswith("position")):
                raise InputError(f"{path}: {key} of '{name}' cannot be {value:g}")
    return found


def limits_of(
    joint: Element, overrides: dict[str, float], masses: np.ndarray, levers: np.ndarray
) -> dict[str, Any]:
    """The limits of a `JointSpec`. It turns these `masses`, each at most its lever away."""
    limit, name = joint.find("limit"), joint.get("name")
    if joint.get("type") == "continuous":
        low, high = -TURN, TURN
    else:
        low, high = number(limit, "lower"), number(limit, "upper")
    low, high = max(overrides.get("min_position", low), -TURN), min(overrides.get("max_position", high), TURN)
    if not low < high:
        raise InputError(f"the joint '{name}' has no room to turn: its limits are {low:g} and {high:g}")

    def stated(kind: str, estimate: float) -> float:
        """Exporters write zero for what they do not know. Drake has a prefix on ``acceleration``."""
        keys = [key for key in ({} if limit is None else limit.attrib) if key.rpartition("}")[2] == kind]
        value = overrides.get(f"max_{kind}") or (number(limit, keys[0]) if keys else 0)
        return value if 0 < value < math.inf else float(f"{estimate:.3g}")

    velocity = stated("velocity", VELOCITY)
    torque = stated("effort", GRAVITY * masses @ levers / HOLDING_SHARE)
    acceleration = stated(
        "acceleration", min(velocity / RUN_UP, SPEEDING_SHARE * torque / (masses @ levers**2))
    )
    return {"limits": (low, high), "velocity": velocity, "acceleration": acceleration, "torque": torque}
