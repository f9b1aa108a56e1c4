"""Run a tree, and hear what happens."""

from typing import Any

from grasptree import CellSpec, Observer, RunResult, run


class Commentator(Observer):
    def on_event(self, name: str, data: dict[str, Any]) -> None:
        if name == "attempt" and data["attempt"].lifted is not None:
            print("lifted" if data["attempt"].lifted else data["attempt"].reason)


def clear(cell: str | CellSpec) -> RunResult:
    # Before anything moves, this raises TreeError with all the mistakes of the tree, if it has any.
    return run("clear_table", cell, {"destination": "second_bin"}, seed=1, observers=[Commentator()])


if __name__ == "__main__":
    result = clear("ur5e")
    print(f"{result.status}: {result.lifted} lifted in {result.attempts} attempts", result.reason or "")
