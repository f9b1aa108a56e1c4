"""The import hook: stands in for modules that are gone, and gives the others their old names back."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

from .moves import Moves


class Finder:
    def __init__(self, moves: Moves) -> None:
        self._moves = moves

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self._moves.modules:
            return None
        for finder in sys.meta_path:
            if not isinstance(finder, Finder) and (spec := finder.find_spec(name, path, target)):
                if spec.loader is None:  # a moved package leaves its __pycache__ behind in a checkout
                    continue
                spec.loader = _Restoring(spec.loader, self._moves)  # type: ignore[assignment]
                return spec
        is_package = any(other.startswith(f"{name}.") for other in self._moves.modules)
        return ModuleSpec(name, _StandIn(self._moves), is_package=is_package)  # type: ignore[arg-type]


class _Restoring:
    """Loads a module with its own loader, and then adds its released names."""

    def __init__(self, loader: Any, moves: Moves) -> None:
        self._loader, self._moves = loader, moves

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        self._moves.restore(module)


class _StandIn:
    """Loads a module that has no file any more."""

    def __init__(self, moves: Moves) -> None:
        self._moves = moves

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        moves = self._moves
        covered: dict[str, list[Any]] = {}

        class Moved(ModuleType):
            """What is set on it, as by a mock, is set where the product reads it.

            Mocks undo their work by deleting, so that brings back what was there before.
            """

            def __setattr__(self, name: str, value: Any) -> None:
                if not isinstance(value, ModuleType) and (home := moves.find(spec.name, name)):
                    if hasattr(*home):
                        covered.setdefault(name, []).append(getattr(*home))
                    setattr(*home, value)
                else:
                    super().__setattr__(name, value)

            def __delattr__(self, name: str) -> None:
                if name in vars(self) or not (home := moves.find(spec.name, name)):
                    super().__delattr__(name)
                elif covered.get(name):
                    setattr(*home, covered[name].pop())
                else:
                    delattr(*home)

        module = Moved(spec.name)
        vars(module)["__dir__"] = lambda: moves.names(spec.name)
        return module

    def exec_module(self, module: ModuleType) -> None:
        self._moves.restore(module)

    def get_code(self, name: str) -> CodeType:
        """What ``python -m`` runs."""
        today = self._moves.today(name)
        return compile(f"import runpy; runpy.run_module({today!r}, None, '__main__', True)", name, "exec")
