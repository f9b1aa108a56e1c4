"""Find the files that a URDF names, with no ROS installed."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...common.errors import InputError

DEPTHS = ("*", "*/*", "*/*/*")  # at which a listed folder may hold a package
ADVICE = "list the folder that holds it under 'packages' (--packages)"


class Packages:
    """Looks in the listed `folders`, then beside the file and above it, then where a sourced ROS would."""

    def __init__(self, file: Path, folders: Sequence[Path]) -> None:
        for folder in folders:
            if not folder.is_dir():
                raise InputError(f"packages: there is no folder {folder}")
        self._listed = folders
        # A workspace may link to the file, so both of its places count.
        self._above = list(dict.fromkeys([*Path(os.path.abspath(file)).parents, *file.resolve().parents]))  # noqa: PTH100
        self.unknown: list[str] = []  # the packages for which `folder` has guessed

    def folder(self, package: str) -> Path:
        """A package's folder. One that is nowhere is taken for the file's own, under another name."""
        if found := next(self._named(package), None):
            return found
        self.unknown.append(package)
        own = self._above[0]
        return own.parent if own.name in ("urdf", "xacro", "robots") else own

    def mesh(self, address: str) -> Path:
        """The file at a ``package://`` or ``file://`` address, or at a path from the URDF's folder."""
        if named := re.fullmatch(r"(?:package|model)://([^/]+)/+(.*)", address):
            folders = list(self._named(named[1]))
            places = [folder / named[2] for folder in folders or [*self._listed, *self._above]]
            hint = f"it is not in {folders[0]}" if folders else f"for the package '{named[1]}', {ADVICE}"
        else:
            places = [folder / address.removeprefix("file://") for folder in self._above[:2]]
            hint = f"there is no file {places[0]}"
        for place in places:
            if place.is_file():
                return place
        raise InputError(f"the mesh {address} is missing: {hint}")

    def _named(self, package: str) -> Iterator[Path]:
        ros = [Path(path) for path in os.environ.get("ROS_PACKAGE_PATH", "").split(os.pathsep) if path]
        ros += [Path(p, "share") for p in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep) if p]
        for folder in [*self._listed, *self._above, *ros]:
            inside = [folder / package]
            if folder in self._listed:
                inside += [path for depth in DEPTHS for path in sorted(folder.glob(f"{depth}/"))]
            yield from (path for path in [folder, *inside] if _is_package(path, package))


def _is_package(folder: Path, name: str) -> bool:
    try:
        declared = re.search(
            r"<name>\s*(\S+?)\s*</name>", (folder / "package.xml").read_text("utf-8", "replace")
        )
    except OSError:
        declared = None
    return (folder.name == name and folder.is_dir()) or bool(declared and declared[1] == name)
