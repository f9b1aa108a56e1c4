"""Names for things that are imported only when used: planners, drivers, protocols."""

from importlib import import_module
from importlib.metadata import entry_points
from typing import Generic, TypeVar

from .errors import InputError, unknown_name

T = TypeVar("T")


class Registry(Generic[T]):
    """Maps names to objects, or to the ``module:attribute`` where each is found.

    Other packages add to it through the entry point group ``grasptree.<kind>s``, such as
    ``grasptree.planners`` or ``grasptree.arm_drivers``.
    """

    def __init__(self, kind: str, builtin: dict[str, str]) -> None:
        self.kind = kind
        self._builtin = builtin
        self._entries: dict[str, T | str] = dict(builtin)

    def register(self, name: str, entry: T) -> None:
        self._entries[name] = entry

    def replacements(self) -> dict[str, T | str]:
        """What has been registered under a built-in name."""
        return {
            name: self._entries[name] for name, own in self._builtin.items() if self._entries[name] != own
        }

    def names(self) -> list[str]:
        for plugin in entry_points(group=f"grasptree.{self.kind.replace(' ', '_')}s"):
            self._entries.setdefault(plugin.name, plugin.value)
        return list(self._entries)

    def __contains__(self, name: str) -> bool:
        return name in self._entries or name in self.names()

    def __getitem__(self, name: str) -> T:
        if name not in self:
            raise InputError(unknown_name(self.kind, name, self._entries))
        entry = self._entries[name]
        if not isinstance(entry, str):
            return entry
        module, _, attribute = entry.partition(":")
        try:
            return getattr(import_module(module), attribute)
        except (ImportError, AttributeError) as error:
            raise InputError(f"the {self.kind} '{name}' cannot be loaded from {entry}: {error}") from error
