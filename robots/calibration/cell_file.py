"""Write a camera's pose or background into a cell's file, and change nothing else in it."""

import json
import shutil
import warnings
from itertools import count
from pathlib import Path
from typing import cast

import numpy as np
import yaml
from scipy.spatial.transform import Rotation

from ...common.errors import InputError
from ...common.text import read_text
from ...config.cell import load_cell
from ...config.yaml_source import MAX_BYTES, descend


def pose_text(T: np.ndarray) -> str:
    with warnings.catch_warnings(action="ignore"):  # at a pitch of 90°, any of the equal answers will do
        rpy = Rotation.from_matrix(T[:3, :3]).as_euler("xyz")
    position, angles = (", ".join(f"{value:.5f}" for value in values) for values in (T[:3, 3], rpy))
    return f"{{position: [{position}], rpy: [{angles}]}}"


def write_pose(path: Path, camera: str, T_mount_camera: np.ndarray) -> Path:
    """Gives the name under which the old file is kept."""
    text = read_text(path, MAX_BYTES)
    node = descend(_compose(text), ["cameras", camera, "pose"])
    return _rewrite(path, _with_value(text, node, pose_text(T_mount_camera)), camera, "pose")


def write_background_name(path: Path, camera: str, file: Path) -> Path:
    """For a camera that names none yet. Gives the name under which the old file is kept."""
    text, name = read_text(path, MAX_BYTES), json.dumps(str(file), ensure_ascii=False)
    node = cast(yaml.MappingNode, descend(_compose(text), ["cameras", camera]))
    if blank := [value for key, value in node.value if key.value == "background"]:
        return _rewrite(path, _with_value(text, blank[0], f" {name}"), camera, "background")
    first = node.value[0][0].start_mark
    line = f"background: {name}" + (", " if node.flow_style else "\n" + " " * first.column)
    return _rewrite(path, text[: first.index] + line + text[first.index :], camera, "background")


def _compose(text: str) -> yaml.Node:
    return cast(yaml.Node, yaml.compose(text, yaml.SafeLoader))  # PyYAML's own nodes know where they end


def _with_value(text: str, node: yaml.Node, value: str) -> str:
    last = node
    while isinstance(last, yaml.CollectionNode) and not last.flow_style:  # a block runs on to the next key
        last = last.value[-1][1] if isinstance(last, yaml.MappingNode) else last.value[-1]
    return text[: node.start_mark.index] + value + text[last.end_mark.index :]


def _rewrite(path: Path, text: str, camera: str, key: str) -> Path:
    """With `text`, if that changes nothing but one key of one camera."""
    path = path.resolve()
    draft = path.with_name(f".{path.stem}.new.yaml")
    kept = next(old for n in count(1) if not (old := path.with_name(f"{path.name}.{n}.old")).exists())
    try:
        draft.write_text(text, encoding="utf-8")
        before, after = load_cell(path).model_dump(), load_cell(draft).model_dump()
        before["cameras"][camera][key] = after["cameras"][camera][key]
        if before != after:
            raise InputError(f"the {key} is shared with something else")
        shutil.copy2(path, kept)
        shutil.copymode(path, draft)
        draft.replace(path)
    except (OSError, InputError) as error:
        cause = (
            error.strerror if isinstance(error, OSError) else f"the {key} is not written out in its own place"
        )
        raise InputError(f"{path} is unchanged ({cause}): copy the {key} into it yourself") from None
    finally:
        draft.unlink(missing_ok=True)
    return kept
