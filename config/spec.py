"""The base of every YAML schema, and loading by shipped name or by path."""

import math
import os
from pathlib import Path
from typing import Annotated, Any, TypeVar

import numpy as np
import yaml
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from ..common.errors import InputError, unknown_name
from .yaml_source import compose, construct, descend, place, repeated_keys

SHIPPED = Path(__file__).parent
_SHAPES = {"model_type": "a mapping", "dict_type": "a mapping", "tuple_type": "a list", "list_type": "a list"}


def _radians(angle: float) -> float:
    if abs(angle) > 2 * math.pi + 0.01:
        raise ValueError(
            f"{angle:g} can only be degrees; angles are radians: write {math.radians(angle):.4f}"
        )
    return angle


Angle = Annotated[float, AfterValidator(_radians)]
Positive = Annotated[float, Field(gt=0)]
Vector = tuple[float, float, float]
Size = tuple[Positive, Positive, Positive]


class Spec(BaseModel):
    """A frozen record from a YAML file, in which an unknown key is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict) and cls.model_config.get("extra") == "forbid":
            for key in data:
                if key not in cls.model_fields:
                    raise _UnknownKey(key, unknown_name("key", key, cls.model_fields))
        return data


class _UnknownKey(ValueError):
    def __init__(self, key: object, message: str) -> None:
        super().__init__(message)
        self.key = key


class PoseSpec(Spec):
    """A position, and turns about the fixed x, y and z axes, in that order."""

    position: Vector = (0, 0, 0)
    rpy: tuple[Angle, Angle, Angle] = (0, 0, 0)

    @property
    def matrix(self) -> np.ndarray:
        (cr, cp, cy), (sr, sp, sy) = np.cos(self.rpy), np.sin(self.rpy)
        x, y, z = self.position
        return np.array(
            [
                [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr, x],
                [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr, y],
                [-sp, cp * sr, cp * cr, z],
                [0, 0, 0, 1],
            ]
        )


S = TypeVar("S", bound=BaseModel)


def locate(kind: str, name: str | Path, folder: Path | None = None, beside: Path | None = None) -> Path:
    """The file of a shipped `kind` of thing by its name, or the user's own by its path.

    `folder` holds the shipped files, and a relative path starts from the folder `beside`.
    """
    shipped = {file.stem: file for file in (folder or SHIPPED / f"{kind}s").glob("*.yaml")}
    if str(name) in shipped:
        return shipped[str(name)]
    path = (beside or Path()) / name
    exists = os.path.isfile(path)  # noqa: PTH113 (pathlib raises on a name that is too long)
    if exists or path.suffix.lower() in (".yaml", ".yml") or len(Path(name).parts) > 1:
        return path
    raise InputError(f"{unknown_name(kind, name, shipped)}, or give the path of a YAML file")


def load_spec(schema: type[S], path: Path) -> S:
    """Read a file into its schema. Validators find the file's path in their context, as ``path``."""
    root = compose(path)
    for key in repeated_keys(root):
        raise InputError(f"{place(path, key)}: the key '{key.value}' is repeated")
    try:
        return schema.model_validate(construct(path, root), context={"path": path})
    except ValidationError as error:
        # pydantic also calls a list too short once it has dropped its wrong items.
        parents = {item["loc"][:end] for item in error.errors() for end in range(len(item["loc"]))}
        errors = [
            item for item in error.errors() if item["type"] != "too_short" or item["loc"] not in parents
        ]
        complaints = dict.fromkeys(_explain(path, root, item) for item in errors)
        raise InputError("\n".join(complaints)) from None


def _explain(path: Path, root: yaml.Node, item: Any) -> str:
    node = descend(root, item["loc"])
    cause = item.get("ctx", {}).get("error")
    if isinstance(cause, _UnknownKey) and isinstance(node, yaml.MappingNode):
        node = next((key for key, _ in node.value if key.value == cause.key), node)
    steps = [str(step) for step in item["loc"]]
    message = str(cause) if isinstance(cause, Exception) else item["msg"][0].lower() + item["msg"][1:]
    if item["type"] == "missing":
        last = steps.pop()
        message = "the list is too short" if last.isdigit() else f"the key '{last}' is missing"
    elif item["type"] in _SHAPES:
        message = f"expected {_SHAPES[item['type']]}"
    where = ".".join(steps)
    return f"{place(path, node)}: {where + ': ' if where else ''}{message}"
