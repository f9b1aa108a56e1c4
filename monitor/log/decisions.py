"""From the events of the planning skills to one `Decision` for each scene."""

import time
from dataclasses import replace
from typing import Any

from ...perception.scene import Scene
from ...skills.engine.context import Context
from .decision import Decision

SCENES_KEPT = 4  # a tree may plan ahead on one scene while it still acts on another


class Decisions:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._latest: dict[Scene, Decision] = {}

    def on(self, scene: Scene) -> Decision:
        return self._latest.get(scene) or Decision(scene)

    def hear(self, event: str, data: dict[str, Any]) -> Decision | None:
        """The decision that an event has brought forward, if it was one of planning."""
        if event == "planned":
            query, proposal, store = data["query"], data["proposal"], self._context.experience
            decision = Decision(
                query.scene,
                query.task,
                list(data["planners"]),
                query.seed,
                str(store.path.absolute()) if store else None,
                time.time(),
                dict(proposal.rejected),
                len(proposal.grasps),
                proposal.grasps,
                refine=query.refine,
            )
        elif event == "ranked":
            decision = replace(self.on(data["scene"]), ranked=True, checked=None, **data)
        elif event == "reachability":
            decision = replace(self.on(data["scene"]), checked=data["checked"], unreachable=data["rejected"])
        else:
            return None
        self._latest[decision.scene] = decision
        if len(self._latest) > SCENES_KEPT:
            del self._latest[next(iter(self._latest))]
        return decision
