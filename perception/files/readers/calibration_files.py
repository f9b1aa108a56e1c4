"""The containers that intrinsics come in: JSON, YAML, plain text, NumPy and MATLAB."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

from ....common.errors import InputError
from ....common.text import read_text
from .npy import load_array
from .source import check_size, first_bytes

_MAX_BYTES, _MAX_NUMBERS = 1_000_000, 20
_NUMBER = r"[^\s,;\[\]]+"


def load_document(path: Path) -> Any:
    """A mapping, or the numbers of a matrix."""
    start = first_bytes(path)
    if start.startswith(b"\x93NUMPY"):
        with path.open("rb") as file:
            return load_array(file, min(path.stat().st_size, _MAX_BYTES))
    if start.startswith(b"MATLAB") or path.suffix.lower() == ".mat":
        return _matlab(path)
    text = read_text(path, _MAX_BYTES)
    bare = re.sub(r"(?m)(#|%|//).*$", "", text)
    return _first_matrix(bare) if re.fullmatch(r"[-+.,;\deE\s\[\]]*", bare) else _json_or_yaml(text)


def _first_matrix(text: str) -> list[str]:
    """Other matrices may follow the camera's."""
    rows = [row for line in text.splitlines() if (row := re.findall(_NUMBER, line))]
    if len(rows) > 3 and all(len(row) == 3 for row in rows[:3]):
        rows = rows[:3]
    return [number for row in rows for number in row]


def _matlab(path: Path) -> dict[str, Any]:
    """Its small variables only: a dataset's meta file may hold whole images too."""
    from scipy.io import loadmat, whosmat

    check_size(size=path.stat().st_size)
    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            small = [name for name, shape, _ in whosmat(file) if max(shape, default=0) <= _MAX_NUMBERS]
            return loadmat(file, variable_names=small, simplify_cells=True)
    except NotImplementedError:
        raise InputError("it is a MATLAB 7.3 file; save it with the option -v7") from None
    except Exception as error:
        raise InputError(f"the MATLAB file is damaged or cut off: {error}") from None


def _json_or_yaml(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError):
        import yaml
    try:
        # All as text, so that OpenCV's tags and numbers such as 1e-3 need no rules. ROS ends with "---".
        return next(yaml.load_all(re.sub(r"\A%YAML.*", "", text), yaml.BaseLoader), None)
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"it is not valid JSON or YAML{f' at line {mark.line + 1}' if mark else ''}"
        ) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    for key, value in pairs:
        if mapping[key] is not value and mapping[key] != value:
            raise InputError(f"the key {key!r} stands twice, with different values")
    return mapping
