"""Teaching by mouse: the page answers the teaching tree in the words that a person would type."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from threading import Event, Timer
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation
from viser import GuiHtmlHandle, GuiSliderHandle, TransformControlsHandle, ViserServer

from ...grasping.grasp import Grasp
from ...learning.store.database import LOCK_PATIENCE
from ...learning.teaching.posing import VirtualHand, describe
from ...learning.teaching.rehearsal import rehearse
from ...perception.scene import Scene
from ...robots.hands import hand_model
from ...robots.sim.cell import SimCell
from ...trees.run import Observer, Run, RunResult
from ..pictures.scene import GREEN, RED, hand_at
from .server import paragraph, show_ending
from .stage import Stage, pose_of, put

LOOK_SECONDS = 0.3  # between two looks at an arm that is led by hand
SLOW_SAVE_SECONDS = 1.0
NOTE_LINES = 3
STILL = 0.001  # m and rad by which a led arm's pose may waver


class TeachView(Observer):
    """Pass its `ask` to the run's context. Questions that come before the posing go to `otherwise`."""

    def __init__(self, server: ViserServer, otherwise: Callable[[str], str | None]) -> None:
        self._server, self._stage, self._otherwise = server, Stage(server), otherwise
        self._verdict = server.gui.add_html("")
        self._controls: list[Any] = []
        self._lines: deque[str] = deque()
        self._said = Event()
        self._grasp: Grasp | None = None
        self._gizmo: TransformControlsHandle | None = None  # a real arm is led by hand
        self._holds = self._saving = self._over = False
        self._slow_save = Timer(SLOW_SAVE_SECONDS, self._tell_of_waiting)

    def ask(self, question: str) -> str | None:
        if self._grasp is None:
            return self._otherwise(question)
        if self._saving:
            return "yes"
        while (line := self._next_line()) == "try":  # in its turn, so the hand stays where it is tried
            self._try()
        self._line = line
        return line

    def on_start(self, run: Run) -> None:
        self._run, self._cell, self._line = run, run.context.cell, ""
        self._hand = self._cell.spec.hand.model

    def on_event(self, name: str, data: dict[str, Any]) -> None:
        if name != "guiding":
            return
        if self._grasp is None:
            self._build(data["scene"], data["grasp"])
        elif _moved(self._grasp, data["grasp"]):
            self._tell("")
        self._grasp, self._holds = data["grasp"], data["holds"]
        self._stage.show_hand(data["grasp"], self._hand, GREEN if self._holds else RED)
        verdict = data["verdict"].capitalize()
        self._verdict.content = paragraph(verdict, "good" if self._holds else "bad", lines=3)
        self._save.disabled = not self._holds
        if self._gizmo and self._line.startswith(("object", "f", "r")):
            put(self._gizmo, data["grasp"].pose)
        line, self._line = self._line, ""
        if line == "done" and self._holds:
            self._saving = self._save.disabled = True
            self._tell("Saving…", "busy")
            self._slow_save.start()
            self._run.blackboard.update(task=self._task.value.strip(), object_class=self._class.value.strip())

    def on_end(self, run: Run, result: RunResult) -> None:
        self._over = True
        self._said.set()
        self._slow_save.cancel()
        said = [result.reason, self._grasp and f"The hand was at {describe(self._grasp)}."]
        headline, ink = ("Saved", "good") if result else ("Not saved", "bad")
        show_ending(
            self._server,
            self._verdict,
            self._controls,
            headline,
            ink,
            *(paragraph(text) for text in said if text),
        )

    def _next_line(self) -> str:
        while not (self._lines or self._over):
            if not self._said.wait(LOOK_SECONDS) and self._gizmo is None:
                return ""
            self._said.clear()
        return self._lines.popleft() if self._lines else "quit"

    def _say(self, line: str) -> None:
        """Of a drag's many lines, only the last that has not been heard yet counts."""
        with suppress(IndexError):
            if " " in line and self._lines[-1].split()[0] == line.split()[0]:
                self._lines.pop()
        self._lines.append(line)
        self._said.set()

    def _build(self, scene: Scene, grasp: Grasp) -> None:
        gui, simulated = self._server.gui, self._cell.spec.simulated
        self._scene = scene
        self._stage.show_scene(scene)
        self._stage.look_at(scene, [hand_at(above, self._hand) for above in self._hoverings()])
        with gui.add_folder("Hand") as posing:
            if simulated:
                self._add_dragging(scene, grasp)
            opening = gui.add_slider(
                "Opening, mm", 5, int(1000 * self._hand.opening), 1, int(1000 * grasp.width)
            )
            self._follow(opening, "width", 0.001)
            if spread_range := hand_model(self._hand).spread_range:
                spread = gui.add_slider("Spread, °", 0, int(np.degrees(spread_range)), 1, 0)
                self._follow(spread, "spread", np.radians(1))
        with gui.add_folder("Demonstration") as saving:
            self._task = gui.add_text("Task", self._run.inputs["task"])
            self._task.on_update(lambda _: self._tell(""))
            self._class = gui.add_text("Object class", self._run.inputs["object_class"])
            if simulated:
                gui.add_button("Try in the simulator").on_click(lambda _: self._say("try"))
            self._save = gui.add_button("Save", color="green")
            self._save.on_click(lambda _: self._finish())
            gui.add_button("Quit", color="gray").on_click(lambda _: self._say("quit"))
        self._note: GuiHtmlHandle = gui.add_html(paragraph("", lines=NOTE_LINES))
        self._controls = [posing, saving, self._note]

    def _hoverings(self) -> Iterator[Grasp]:
        virtual_hand = VirtualHand(self._scene, self._hand)
        for item in self._scene.objects:
            virtual_hand.obey(f"object {item.id}")
            yield virtual_hand.grasp

    def _follow(self, slider: GuiSliderHandle[int], command: str, unit: float) -> None:
        @slider.on_update
        async def _(_: object) -> None:
            if slider.min <= slider.value <= slider.max:  # the box beside a slider takes any number
                self._tell("")
                self._say(f"{command} {slider.value * unit}")
            else:
                wrong = f"{slider.label}: choose from {slider.min} to {slider.max}, not {slider.value}."
                self._tell(wrong, "bad")

    def _add_dragging(self, scene: Scene, grasp: Grasp) -> None:
        gui = self._server.gui
        self._gizmo = gizmo = self._server.scene.add_transform_controls("/gizmo", 0.09, depth_test=False)
        put(gizmo, grasp.pose)

        @gizmo.on_update
        async def _(_: object) -> None:  # on viser's one loop, so that a drag's poses stay in order
            T = pose_of(gizmo)
            numbers = (*T[:3, 3], *Rotation.from_matrix(T[:3, :3]).as_euler("xyz"))
            self._say("pose " + " ".join(f"{number:.5f}" for number in numbers))

        above = gui.add_button_group("Go above", [str(item.id) for item in scene.objects])
        above.on_click(lambda _: self._say(f"object {above.value}"))
        height = gui.add_button_group("Move 5 mm", ["Down", "Up"])
        height.on_click(lambda _: self._say("f" if height.value == "Down" else "r"))

    def _try(self) -> None:
        assert isinstance(self._cell, SimCell) and self._grasp is not None
        self._tell("Trying…")
        works, said = rehearse(self._grasp, self._scene, self._cell.world, self._hand)
        self._tell(said, "good" if works else "bad")

    def _tell(self, text: str, ink: str | None = None) -> None:
        self._note.content = paragraph(text, ink, NOTE_LINES)

    def _tell_of_waiting(self) -> None:
        self._tell(
            f"Waiting for the experience store, for up to {LOCK_PATIENCE:.0f} s. "
            "Another program may have it locked.",
            "warn",
        )

    def _finish(self) -> None:
        if self._task.value.strip():
            self._say("done")
        else:
            self._tell("Name a task first, such as pick.", "bad")


def _moved(before: Grasp, now: Grasp) -> bool:
    same_fingers = (before.width, before.joints) == (now.width, now.joints)
    return not (same_fingers and np.allclose(before.pose, now.pose, rtol=0, atol=STILL))
