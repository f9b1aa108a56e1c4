"""Reads the table: where a released name is now, and how a module gets its released names back."""

import warnings
from collections.abc import Callable, Mapping
from functools import wraps
from importlib import import_module
from types import ModuleType
from typing import Any


class Moves:
    def __init__(self, root: str, table: Mapping[str, str]) -> None:
        self._paths = {f"{root}.{old}": f"{root}.{new}" for old, new in table.items() if "(" not in old}
        self._keywords: dict[str, dict[str, str]] = {}
        for old, new in table.items():
            path, _, keyword = old.removesuffix(")").partition("(")
            if keyword:
                self._keywords.setdefault(f"{root}.{path}", {})[keyword] = new
        self._members = [old for old in self._paths if "." in old.partition(":")[2]]
        changed = [*(old.rpartition(".")[0] for old in self._members), *self._keywords]
        self.modules = {_module(path) for path in (*self._paths, *self._keywords, *map(self.today, changed))}

    def today(self, old: str) -> str:
        """Today's path of a released ``module``, ``module:name`` or ``module:Class.member``."""
        if old in self._paths or ":" not in old:
            return self._paths.get(old, old)
        owner, separator, name = old.rpartition("." if "." in old.partition(":")[2] else ":")
        return f"{self.today(owner)}{separator}{name}"

    def find(self, module: str, name: str) -> tuple[Any, str] | None:
        """The module that holds a moved name, and what it is called there."""
        old = f"{module}:{name}"
        return None if name.startswith("__") or self.today(old) == old else _holder(self.today(old))

    def names(self, module: str) -> list[str]:
        """The public names of a module that is gone."""
        names = {old.partition(":")[2] for old in self._paths if old.startswith(f"{module}:")}
        if module in self._paths:
            heir = import_module(self._paths[module])
            names |= {*getattr(heir, "__all__", vars(heir))}
        return sorted(name for name in names if name.isidentifier() and not name.startswith("_"))

    def restore(self, module: ModuleType) -> None:
        """Give a module that was just loaded the names that left it, and its classes their old members."""
        here = module.__name__
        vars(module)["__getattr__"] = self._lookup(here, vars(module).get("__getattr__"))
        for old, keywords in self._keywords.items():
            if _module(self.today(old)) == here:
                holder, name = _holder(self.today(old))
                if isinstance(getattr(holder, name), type):
                    holder, name = getattr(holder, name), "__init__"
                if holder is not module or self.today(old) == old:
                    _rename_keywords_in_place(holder, name, keywords)
        for old in self._members:
            owner, _, name = old.rpartition(".")
            if _module(self.today(owner)) == here:
                kind = getattr(*_holder(self.today(owner)))
                setattr(kind, name, _Member(self._paths[old]))

    def _lookup(self, module: str, own: Callable[[str], Any] | None) -> Callable[[str], Any]:
        def lookup(name: str) -> Any:
            old = f"{module}:{name}"
            if (home := self.find(module, name)) and hasattr(*home):
                if ".released." not in self.today(old):
                    warnings.warn(f"{old} is now {self.today(old)}", DeprecationWarning, stacklevel=2)
                thing = getattr(*home)
                renamed = old in self._keywords and not isinstance(thing, type)
                return _with_keywords(thing, self._keywords[old]) if renamed else thing
            if own:
                return own(name)
            if name == "__all__" and (names := dir(import_module(module))) == self.names(module):
                return names
            raise AttributeError(f"module {module!r} has no attribute {name!r}")

        return lookup


class _Member:
    """The released name of a method, property or field."""

    def __init__(self, today: str) -> None:
        self._today = today
        self._renamed = today.partition(":")[2].partition(".")[2]

    def __get__(self, instance: Any, kind: type | None = None) -> Any:
        if self._renamed:
            return getattr(kind if instance is None else instance, self._renamed)
        return getattr(*_holder(self._today)).__get__(instance, kind)

    def __set__(self, instance: Any, value: Any) -> None:
        setattr(instance, self._renamed, value)


def _module(path: str) -> str:
    return path.partition(":")[0]


def _holder(path: str) -> tuple[Any, str]:
    module, _, name = path.partition(":")
    kind, _, name = name.rpartition(".")
    return getattr(import_module(module), kind) if kind else import_module(module), name


def _rename_keywords_in_place(holder: Any, name: str, keywords: Mapping[str, str]) -> None:
    thing = vars(holder).get(name, getattr(holder, name))
    if isinstance(thing, staticmethod | classmethod):
        setattr(holder, name, type(thing)(_with_keywords(thing.__func__, keywords)))
    else:
        setattr(holder, name, _with_keywords(thing, keywords))


def _with_keywords(function: Callable[..., Any], keywords: Mapping[str, str]) -> Callable[..., Any]:
    """The function, taking the released names of its arguments as well as today's."""
    import inspect

    @wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        released = {new: kwargs.pop(old) for old, new in keywords.items() if old in kwargs}
        return function(*args, **kwargs | released)

    signature, old_names = inspect.signature(function), {new: old for old, new in keywords.items()}
    parameters = [each.replace(name=old_names.get(name, name)) for name, each in signature.parameters.items()]
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return wrapper
