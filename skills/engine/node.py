"""The base of skills and control nodes: a py_trees behaviour with ports, reasons and exact halting."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from traceback import extract_tb
from typing import TYPE_CHECKING, Any, ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from ...common.errors import GrasptreeError, InputError, unknown_name
from .context import Context
from .keys import NO_FAILURE, Blackboard, keys_in
from .ports import Port

if TYPE_CHECKING:
    from ...config.cell import CellSpec

UNSURE = "unsure"  # the kind of FAILURE that means "could not find out", which no condition reads as "no"
LOST = "lost"  # nor this one: nothing is left to pick, but an object has got away

_TAKEN = {
    *("name", "id", "status", "parent", "children", "iterator", "logger", "blackboards", "feedback_message"),
    *("context", "blackboard", "failure", "constants", "references"),
}


@dataclass(frozen=True)
class Failure:
    reason: str  # for people
    kind: str = "failed"  # for a Switch
    node: str = ""  # the name of the node where it began


class SkillError(GrasptreeError):
    """A skill raised an exception that it did not mean to."""

    exit_status = 3


class Node(Behaviour):
    """Keyword arguments wire the ports, as in a tree file: a constant, or ``"$key"``."""

    ports: ClassVar[dict[str, Port[Any]]] = {}
    fails: ClassVar[tuple[str, ...]] = ()  # the kinds of FAILURE that begin here
    criteria: ClassVar[tuple[str, ...]] = ()  # of a filter: the ports without which it keeps everything
    place: str | None = None  # file:line:column, if it comes from a tree file
    context: Context

    def __init_subclass__(cls) -> None:
        own = {name: port for name, port in vars(cls).items() if isinstance(port, Port)}
        for name in own:
            if name in _TAKEN or any(_has_other(base, name) for base in cls.__bases__):
                raise InputError(f"{cls.__name__}: a port cannot be called '{name}'")
        inherited = {name: port for name, port in cls.ports.items() if name not in vars(cls)}
        cls.ports = inherited | own

    def __init__(self, name: str | None = None, **wiring: Any) -> None:
        super().__init__(name or type(self).__name__)
        self.blackboard: Blackboard = {}
        self.failure: Failure | None = None
        self.constants: dict[str, Any] = {}
        self.references: dict[str, Any] = {}
        for port, given in wiring.items():
            if port not in self.ports:
                raise InputError(f"{self.name}: {unknown_name('port', port, self.ports)}")
            try:
                value = self.ports[port].wire(given)
            except ValueError as error:
                raise InputError(f"{self.name}: port '{port}': {error}") from None
            (self.references if any(keys_in(value)) else self.constants)[port] = value

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        """Why this node cannot work, told before the run: a pose that the cell lacks, say.

        `inputs` holds only the ports whose values are known by then. `cell` is None if none was chosen.
        """
        return None

    def insist(self, **inputs: Any) -> None:
        """Raise the `refusal`, if there is one, of inputs that became known only during the run."""
        if refusal := self.refusal(self.context.cell.spec, inputs):
            raise InputError(refusal)

    def fail(self, reason: str, kind: str = "failed") -> Status:
        """Say why, and give the status to return."""
        self.failure = Failure(reason, kind, self.name)
        return Status.FAILURE

    def attach(self, context: Context, blackboard: Blackboard) -> None:
        self.context, self.blackboard = context, blackboard
        for child in self.children:
            attach(child, context, blackboard)

    def update(self) -> Status:
        raise NotImplementedError("a skill defines update() or steps()")

    def stop(self, new_status: Status = Status.INVALID) -> None:
        """A node that is not running only takes the new status, so that none is halted twice."""
        was_running, self.status = self.status is Status.RUNNING, new_status
        if not was_running:
            return
        if new_status is Status.FAILURE:
            self.failure = self.failure or Failure(f"{self.name} failed", node=self.name)
            self.feedback_message = self.failure.reason
            self.blackboard.update(failure=self.failure.kind, failure_reason=self.failure.reason)
        else:
            self.failure = None
        try:
            self._end(new_status)
        finally:
            for listener in self.context.listeners:
                listener.on_status(self)

    def _begin(self) -> None:
        if not hasattr(self, "context"):
            raise InputError(f"{self.name} has no context: call attach(root, context) before the first tick")
        self.status, self.failure, self.feedback_message = Status.RUNNING, None, ""
        for listener in self.context.listeners:
            listener.on_status(self)

    def _end(self, new_status: Status) -> None:
        raise NotImplementedError

    def _blame(self, error: Exception) -> GrasptreeError:
        """The error to raise for one from this node's own code: it names the node."""
        if isinstance(error, GrasptreeError):
            where = f"{self.place}: " if self.place and isinstance(error, InputError) else ""
            error.args = (f"{where}{self.name}: {error}",)
            return error
        frames = extract_tb(error.__traceback__)
        own = sys.modules.get(type(self).__module__)
        frame = next((f for f in reversed(frames) if f.filename == getattr(own, "__file__", "")), frames[-1])
        node = f"{self.name} ({self.place})" if self.place else self.name
        blamed = SkillError(
            f"{node} raised {type(error).__name__} at {frame.filename}:{frame.lineno}: {error}"
        )
        blamed.__cause__ = error
        return blamed

    def make_way(self, child: Behaviour) -> None:
        """An action below `child` is about to start: halt whatever it pre-empts."""


def halt_running(nodes: Iterable[Behaviour]) -> None:
    """Halt those that are running: all of them, also if halting one raises."""
    errors = []
    for node in nodes:
        if node.status is Status.RUNNING:
            try:
                node.stop(Status.INVALID)
            except Exception as error:
                errors.append(error)
    if errors:
        raise errors[0]


def _has_other(base: type, name: str) -> bool:
    return hasattr(base, name) and not isinstance(getattr(base, name), Port)


def attach(root: Behaviour, context: Context, blackboard: Blackboard | None = None) -> Blackboard:
    """Give our nodes in any py_trees tree their context, and one blackboard, which is returned."""
    blackboard = {} if blackboard is None else blackboard
    blackboard.update(NO_FAILURE | blackboard)
    if isinstance(root, Node):
        root.attach(context, blackboard)
    else:
        for child in root.children:
            attach(child, context, blackboard)
    return blackboard
