"""A URDF, xacro or SRDF file as plain XML, and the numbers in its attributes."""

import re
from collections.abc import Mapping
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.errors import InputError
from ...common.poses import pose
from .packages import ADVICE, Packages


def read_robot(path: Path, packages: Packages, args: Mapping[str, bool | str]) -> Element:
    """The file's ``<robot>``, with its macros expanded."""
    try:
        text = _declaring_prefixes(path.read_text("utf-8-sig", "replace").lstrip())
        robot = fromstring(text)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}") from None
    except ParseError as error:
        raise InputError(f"{path.name} is not XML: {error}") from None
    if robot.tag != "robot":
        raise InputError(f"{path.name} describes no robot: it starts with <{robot.tag}>, not <robot>")
    uncommented = re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL)
    if "<xacro:" in uncommented or path.suffix == ".xacro":
        return fromstring(_expanded(text, path, packages, args))
    return robot


def numbers(element: Element | None, key: str, default: tuple[float, ...]) -> np.ndarray:
    """An attribute that holds as many numbers as its `default`."""
    if element is None or (text := element.get(key)) is None:
        return np.array(default, float)
    try:
        values = np.array(text.split(), float).reshape(len(default))
        if not np.isnan(values).any():
            return values
    except ValueError:
        pass
    wanted = f"{len(default)} numbers" if len(default) > 1 else "a number"
    raise InputError(f'<{element.tag} {key}="{text}"> must hold {wanted}')


def number(element: Element | None, key: str, default: float = 0.0) -> float:
    return float(numbers(element, key, (default,))[0])


def origin(element: Element) -> np.ndarray:
    """The pose of a joint or a shape in its parent link's frame."""
    xyz, rpy = (numbers(element.find("origin"), key, (0, 0, 0)) for key in ("xyz", "rpy"))
    if not np.isfinite([xyz, rpy]).all():
        raise InputError(f"the origin of a <{element.tag}> is not finite")
    return pose(Rotation.from_euler("xyz", rpy).as_matrix(), xyz)


def _declaring_prefixes(text: str) -> str:
    """Files made for Drake or Gazebo use prefixes that they never declare, which ROS lets pass."""
    used = set(re.findall(r"[<\s]([A-Za-z_][\w-]*):[A-Za-z_]", text)) - {"xml", "xmlns"}

    def declared(tag: re.Match[str]) -> str:
        missing = sorted(used - set(re.findall(r"xmlns:([\w-]+)", tag[0])))
        return tag[0].replace("<robot", "<robot" + "".join(f' xmlns:{p}="{p}"' for p in missing), 1)

    return re.sub(r"<robot\b[^>]*>", declared, text)


def _expanded(text: str, path: Path, packages: Packages, args: Mapping[str, bool | str]) -> str:
    from unittest.mock import patch

    import xacro
    from xacro import substitution_args

    mappings = {key: str(value).lower() if isinstance(value, bool) else value for key, value in args.items()}
    try:
        # xacro has no setting for where packages are: it would ask ROS.
        with patch.object(
            substitution_args, "_eval_find", lambda name: str(packages.folder(name).absolute())
        ):
            xacro.init_stacks(str(path))
            xacro.process_doc(document := xacro.parse(text), mappings=mappings)
    except Exception as error:  # its expressions are Python, and may raise anything
        cause = " ".join(str(error).split())
        if "Undefined substitution argument" in cause:
            cause += "; give it under 'args' (--arg)"
        elif packages.unknown:
            cause += f"; the package '{packages.unknown[-1]}' was not found: {ADVICE}"
        raise InputError(f"xacro: {cause}") from None
    return document.toxml()
