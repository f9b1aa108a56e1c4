"""Two skills. `--skills my_skills.py` makes each class a node of the same name."""

from grasptree import Input, Output, Scene, Skill, Status, Steps


class MeasureTallest(Skill):
    """Measure the tallest object. A skill that is done at once defines `update`."""

    fails = ("nothing_to_measure",)  # the kinds of its failures, for a Switch

    scene = Input(Scene)
    height = Output(float, doc="m over the table")

    def update(self) -> Status:
        if not self.scene.objects:
            return self.fail("there is nothing to measure", "nothing_to_measure")
        self.height = max(self.scene.height(item) for item in self.scene.objects)
        return Status.SUCCESS


class Clap(Skill):
    """Close and open the hand. A skill that takes time defines `steps`, and yields while it waits."""

    moves = ("hand",)

    times = Input(int, default=2)

    def steps(self) -> Steps:
        cell = self.context.cell
        for _ in range(self.times):
            cell.hand.close()
            yield from self.sleep(0.6)
            cell.hand.open(cell.spec.hand.model.opening)
            yield from self.sleep(0.6)
        return Status.SUCCESS

    def halt(self) -> None:
        self.context.cell.hand.stop()
