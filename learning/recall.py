"""Between the planners and the experience store.

A planner that learns has a module of its own name in this folder, with either or both of::

    def recall(store: ExperienceStore, hand: HandSpec) -> Any: ...            # becomes `Planner.learned`
    def learn(attempt: Attempt, hand: HandSpec) -> Iterable[Lesson]: ...      # from one of its own grasps

`learn` sees every outcome. Let `recall` judge by `Lesson.lifted`, which follows a user's corrections.
"""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ..config.hand import HandSpec
from ..grasping.attempt import Attempt
from ..planners.planner import PLANNERS, Planner
from ..planners.selection import AUTO, select_planners
from .store import ExperienceStore


def make_planner(name: str, hand: HandSpec, store: ExperienceStore | None = None) -> Planner:
    """The planner with all that the store knows by now. Make it anew for each plan: that is cheap."""
    planner = PLANNERS[name]
    recall = _hook(name, "recall")
    return planner(recall(store, hand) if recall and store else None)


def choose_planners(task: str, hand: HandSpec, planner: str, store: ExperienceStore | None) -> list[str]:
    """The planners to try, in the order that the store's outcomes favour."""
    tallies = store.tallies() if store and planner == AUTO else []
    record = {t.planner: (t.lifted, t.attempts) for t in tallies if (t.hand, t.task) == (hand.name, task)}
    return select_planners(task, hand, planner, record)


def remember(attempt: Attempt, hand: HandSpec, store: ExperienceStore) -> None:
    """Store an attempt and what its planner learns from it, both or neither."""
    learn = _hook(attempt.grasp.planner, "learn")
    store.add_attempt(attempt, list(learn(attempt, hand)) if learn else ())


def _hook(planner: str, function: str) -> Callable[..., Any] | None:
    method = planner.partition("-")[0]  # a variant, such as templates-a, learns as its method does
    module = f"{__package__}.{method}"
    if not method.isidentifier() or find_spec(module) is None:
        return None
    return getattr(import_module(module), function, None)
