"""Let a person show a grasp. Any skill that writes `grasp`, such as one for a mouse, can take its place."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ..config.errors import DeviceFault, InputError
from ..grasping.grasp import Grasp
from ..perception.scene import Scene
from .context import TICK_SECONDS
from .job import Job
from .node import UNSURE
from .skill import Input, Output, Skill, Status, Steps

if TYPE_CHECKING:
    from ..learning.teaching.posing import Puppet


class GuideHand(Skill):
    """Have a person pose the hand on an object: by leading a real arm, or by typing in a simulated cell."""

    scene = Input(Scene)
    grasp = Output(Grasp, doc="the pose and preshape that were shown")
    moves = ("arm", "hand")
    fails = ("declined", UNSURE)

    def steps(self) -> Steps:
        from ..learning.teaching.posing import Puppet

        cell = self.context.cell
        # A simulated arm stays where it is: only a picture of the hand moves.
        puppet = yield from self.think(Puppet, self.scene, cell.spec.hand.model, cell.spec.simulated)
        if puppet.movable:
            return (yield from self._converse(puppet))
        cell.arm.freedrive(True)
        try:
            return (yield from self._converse(puppet))
        finally:
            with suppress(DeviceFault):  # an arm that has failed is not guided any more
                cell.arm.freedrive(False)

    def _converse(self, puppet: Puppet) -> Steps:
        if not puppet.movable:  # the fingers move only when told to
            state = self.context.cell.hand.state()
            puppet.grasp = replace(puppet.grasp, width=state.width, joints=state.joints)
        lead = "Put the hand round an object" if puppet.movable else "Lead the arm to an object"
        news = introduction = f"{lead}, and type done.\n{puppet.help}"
        while (line := (yield from self._ask(f"{news}\n{self._look(puppet)[1]}"))) is not None:
            news, line = "", line.strip().lower()
            if line == "quit":
                return self.fail("the operator gave up", "declined")
            if line == "done":
                if shown := self._look(puppet)[0]:
                    self.grasp = shown
                    return Status.SUCCESS
                news = "That is refused."
            elif line in ("help", "?"):
                news = introduction
            elif line:
                news = self._obey(puppet, line)
        return self.fail("the input ended before a grasp was shown", UNSURE)

    def _obey(self, puppet: Puppet, line: str) -> str:
        try:
            puppet.obey(line)
        except InputError as error:
            return str(error)
        if not puppet.movable:
            self.context.cell.hand.open(puppet.grasp.width, puppet.grasp.joints)
        return ""

    def _look(self, puppet: Puppet) -> tuple[Grasp | None, str]:
        """The grasp as it is now, if it is one, and a line that says so."""
        from ..learning.teaching.checks import Refusal, aimed
        from ..learning.teaching.posing import describe

        grasp = puppet.grasp if puppet.movable else replace(puppet.grasp, pose=self.context.cell.tool_pose())
        try:
            shown = aimed(grasp, puppet.scene, puppet.hand)
            verdict = f"the hand holds object {shown.object}"
        except Refusal as refusal:
            shown, verdict = None, str(refusal)
        self.context.emit("guiding", scene=puppet.scene, grasp=grasp, holds=bool(shown), verdict=verdict)
        return shown, f"{describe(grasp)}: {verdict}"

    def _ask(self, question: str) -> Generator[None, None, str | None]:
        if self.context.ask is None:
            return None
        cell, job = self.context.cell.spec, Job(partial(self.context.ask, question.strip()))
        while not job.done.wait(TICK_SECONDS if cell.simulated or cell.emulated else 0):
            yield
        return job.result()
