"""The errors of grasptree. Each says what is wrong, where, and what would be valid."""

from collections.abc import Iterable
from difflib import get_close_matches


class GrasptreeError(Exception):
    """The base of every error that grasptree raises on purpose."""

    exit_status = 1


class InputError(GrasptreeError):
    """A file, name or value from the user cannot be used."""

    exit_status = 2


class DeviceFault(GrasptreeError):
    """A device failed. Unlike a FAILURE, this halts the tree and stops the arm."""

    exit_status = 3


def nearest_name(name: object, valid: Iterable[str]) -> str | None:
    """The right name that a wrong one most resembles, if any does. Letter case does not count."""
    folded = {other.casefold(): other for other in valid}
    close = get_close_matches(str(name).casefold()[:100], folded, n=1)
    return folded[close[0]] if close else None


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> str:
    """Word the complaint about a wrong name, with the nearest right one and all the others."""
    names = sorted(valid)
    close = nearest_name(name, names)
    hint = f" (did you mean '{close}'?)" if close else ""
    return f"unknown {kind} '{name}'{hint}; choose from: {', '.join(names) or 'none'}"
