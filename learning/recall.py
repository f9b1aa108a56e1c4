"""Between the planners and the experience store."""

from ..config.hand import HandSpec
from ..grasping.attempt import Attempt
from ..planners.planner import PLANNERS, Planner
from ..planners.selection import AUTO, select_planners
from .store import ExperienceStore


def make_planner(name: str, hand: HandSpec, store: ExperienceStore | None = None) -> Planner:
    """The planner with all that the store knows by now. Make it anew for each plan: that is cheap."""
    planner = PLANNERS[name]
    return planner(planner.recall(store, hand) if store else None)


def choose_planners(task: str, hand: HandSpec, planner: str, store: ExperienceStore | None) -> list[str]:
    """The planners to try, in the order that the store's outcomes favour."""
    tallies = store.tallies() if store and planner == AUTO else []
    record = {t.planner: (t.lifted, t.attempts) for t in tallies if (t.hand, t.task) == (hand.name, task)}
    return select_planners(task, hand, planner, record)


def remember(attempt: Attempt, hand: HandSpec, store: ExperienceStore) -> None:
    """Store an attempt and what its planner learns from it, both or neither."""
    name = attempt.grasp.planner
    store.add_attempt(attempt, list(PLANNERS[name].learn(attempt, hand)) if name in PLANNERS.names() else ())
