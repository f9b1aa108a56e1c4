"""Load a tree, run it, and hear what happens."""

from typing import Any

from grasptree.config.cell import CellSpec
from grasptree.trees import Observer, RunResult, load_tree


class Commentator(Observer):
    def on_event(self, name: str, data: dict[str, Any]) -> None:
        if name == "attempt" and data["attempt"].lifted is not None:
            print("lifted" if data["attempt"].lifted else data["attempt"].reason)


def clear(cell: str | CellSpec) -> RunResult:
    tree = load_tree("clear_table")  # raises TreeError, with all the mistakes, if it has any
    return tree.run(cell, {"destination": "second_bin"}, seed=1, observers=[Commentator()])


if __name__ == "__main__":
    result = clear("ur5e")
    print(f"{result.status}: {result.lifted} lifted in {result.attempts} attempts", result.reason or "")
