"""A film of a simulated run, as a GIF."""

from pathlib import Path

from PIL import Image, ImageDraw
from py_trees.behaviour import Behaviour
from py_trees.common import Status

from ...common.errors import InputError
from ...common.text import printable
from ...robots.sim.cell import SimCell
from ...skills.engine.skill import Skill
from ...trees.run import Observer, Run, RunResult
from .scene import font
from .studio import Studio

SIZE, PANEL = (560, 400), 200  # pixels of the picture, and of the list of skills beside it
FRAME_MS, SPEED = 80, 2.0  # the film runs this much faster than the cell
MOST_FRAMES = 600  # past them, every second one goes and the speed doubles
LAST_FRAME_MS = 1500
ROWS = 14
INK, SOFT, BUSY, PAPER = (29, 36, 51), (139, 147, 163), (31, 111, 224), (255, 255, 255)


class Film(Observer):
    """It reads the simulator's truth, and takes none of the cell's time. `save` it when the run is over."""

    def on_start(self, run: Run) -> None:
        cell = run.context.cell
        assert isinstance(cell, SimCell)
        self._studio = Studio(cell, SIZE)
        self._palette = self._studio.palette([INK, BUSY])
        self._frames: list[Image.Image] = []
        self._start, self._speed = run.context.now(), SPEED
        self._skills = list(dict.fromkeys(node.name for node in _actions(run.root)))
        self._shoot(run)

    def on_tick(self, run: Run) -> None:
        if run.context.now() - self._start >= len(self._frames) * self._speed * FRAME_MS / 1000:
            self._shoot(run)
        if len(self._frames) >= MOST_FRAMES:
            self._frames, self._speed = self._frames[::2], 2 * self._speed

    def on_end(self, run: Run, result: RunResult) -> None:
        self._shoot(run, result.status)

    def save(self, path: Path) -> None:
        first, *rest = self._frames
        durations = [FRAME_MS] * len(rest) + [LAST_FRAME_MS]
        try:
            first.save(path, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
        except OSError as error:
            raise InputError(f"{path}: the film cannot be written: {str(error.strerror).lower()}") from None

    def _shoot(self, run: Run, ending: str = "") -> None:
        frame = Image.new("RGB", (SIZE[0] + PANEL, SIZE[1]), PAPER)
        frame.paste(self._studio.photograph(), (PANEL, 0))
        pen = ImageDraw.Draw(frame)
        pen.text((16, 14), printable(run.tree.name)[:18], INK, font(17))
        running = [node.name for node in _actions(run.root) if node.status is Status.RUNNING]
        top = max([self._skills.index(name) + 1 - ROWS for name in running] + [0])
        for row, name in enumerate(self._skills[top : top + ROWS]):
            y, busy = 48 + 21 * row, name in running
            if busy:
                pen.rounded_rectangle((10, y - 2, PANEL - 12, y + 17), 4, BUSY)
            pen.text((16, y), printable(name)[:22], PAPER if busy else SOFT, font(13))
        lifts, seconds = list(run.outcomes.values()), run.context.now() - self._start
        pen.text((16, SIZE[1] - 48), f"{lifts.count(True)} lifted  {ending}", INK, font(14))
        pen.text((16, SIZE[1] - 26), f"{seconds:.0f} s, in simulation", SOFT, font(12))
        self._frames.append(frame.quantize(palette=self._palette, dither=Image.Dither.NONE))


def _actions(root: Behaviour) -> list[Skill]:
    return [node for node in root.iterate() if isinstance(node, Skill) and node.is_action()]
