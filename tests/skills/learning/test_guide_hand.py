import numpy as np
import pytest

from grasptree.common.poses import look_at
from grasptree.config.driver import DriverSpec
from grasptree.learning.store import ExperienceStore
from grasptree.skills.engine.context import Context
from grasptree.skills.learning.guide_hand import GuideHand
from grasptree.skills.learning.store_demonstration import StoreDemonstration
from grasptree.skills.testing import Box, ScriptedCell, box_scene
from grasptree.skills.testing.harness import run_skill as run_in


def types(context, *lines):
    """Returns the list that collects what the person is told."""
    told, lines = [], iter(lines)
    context.ask = lambda question: told.append(question) or next(lines, None)
    return told


def test_a_refused_pose_can_be_put_right_and_stored(run_skill, skill_context, one_box_scene, tmp_path):
    told = types(skill_context, "done", "ffffffff", "done")
    guided = run_skill(GuideHand, scene=one_box_scene)
    assert "refused" in told[1] and "touches no object" in told[1] and "holds object 0" in told[2]
    assert guided.commands == []

    skill_context.experience = store = ExperienceStore(tmp_path / "store.sqlite")
    assert run_skill(StoreDemonstration, scene=box_scene([Box(0.3)]), **guided.outputs).kind == "refused"
    assert run_skill(
        StoreDemonstration, scene=one_box_scene, task="pour", object_class="mug", **guided.outputs
    )
    (shown,) = store.demonstrations(task="pour", object_class="mug")
    assert shown.grasp.position[2] == pytest.approx(0.03)


@pytest.mark.parametrize("lines", [["quit"], []])
def test_giving_up_or_leaving_shows_nothing(run_skill, skill_context, one_box_scene, lines):
    types(skill_context, *lines)
    result = run_skill(GuideHand, scene=one_box_scene)
    assert not result and not result.outputs


@pytest.mark.parametrize("last", ["done", "quit"])
def test_a_real_arm_is_led_by_hand_and_then_holds_still_again(cell_spec, last):
    arm = cell_spec.arm.model_copy(update={"driver": DriverSpec(name="ur")})
    context = Context(ScriptedCell(cell_spec.model_copy(update={"arm": arm})))
    context.cell.clock.sleep = lambda seconds: None  # the person's time is real
    x, y, z = context.cell.tool_pose()[:3, 3]
    camera = look_at(np.array([x + 0.2, y, z + 0.5]), np.array([x, y, z]))
    scene = box_scene([Box(x, y, (0.03, 0.03, z + 0.02))], camera)
    told = types(context, "ww", "width 0.07", last)
    result = run_in(context, GuideHand, scene=scene)
    assert "guide this arm by hand" in told[1]
    assert [command.name for command in result.commands] == ["arm.freedrive", "hand.open", "arm.freedrive"]
    assert bool(result) == (last == "done")
