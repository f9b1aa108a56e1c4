from dataclasses import replace

import numpy as np
import pytest
from baskets import basket_scene
from picking import down, grasp_at, tips

from grasptree.config.cell import load_cell
from grasptree.config.spec import PoseSpec
from grasptree.robots.motion import reach
from grasptree.skills.planning.check_reachability import CheckReachability
from grasptree.skills.testing import Box, box_scene


@pytest.fixture(params=["ur5e", "panda"])
def cell_spec(request):
    return load_cell(request.param)


def with_points(scene, x, y, z):
    """The scene with a level patch of surface more."""
    patch = np.stack(np.meshgrid(np.arange(*x, 0.003), np.arange(*y, 0.003), z), axis=-1).reshape(-1, 3)
    return replace(scene, cloud=replace(scene.cloud, points=np.concatenate([scene.cloud.points, patch])))


def test_the_moves_join_up_and_the_last_7_cm_are_straight(run_skill, scripted_cell, one_box_scene):
    result = run_skill(CheckReachability, scene=one_box_scene, grasps=[grasp_at()])
    motion, robot = result.outputs["motion"], scripted_cell.robot
    assert result.commands == []
    assert motion.transit.joints[0] == pytest.approx(scripted_cell.arm.joints())
    assert motion.transit.joints[-1] == pytest.approx(motion.approach.joints[0])
    assert motion.approach.joints[-1] == pytest.approx(motion.lift.joints[0])
    approach = tips(robot, motion.approach)
    assert abs(approach[:, :2] - (0.5, 0)).max() < 0.0005
    assert approach[[0, -1], 2] == pytest.approx((0.1, 0.03), abs=0.0005)
    assert tips(robot, motion.lift)[-1] == pytest.approx((0.5, 0, 0.18), abs=0.0005)


def test_the_best_grasp_that_can_be_made_is_chosen(run_skill, one_box_scene):
    grasps = [grasp_at(down(z=z)) for z in (-0.005, 0.035, 0.03)]
    chosen = run_skill(CheckReachability, scene=one_box_scene, grasps=grasps).outputs["grasp"]
    assert chosen.position[2] == 0.035


def test_the_reason_counts_the_causes(run_skill, one_box_scene):
    poses = [down(y=0.03), down(y=-0.03), down(0.3, z=-0.005), down(0.84, 0.7), down(2)]
    result = run_skill(CheckReachability, scene=one_box_scene, grasps=[grasp_at(pose) for pose in poses])
    assert (result.kind, result.reason) == (
        "unreachable",
        "none of the 5 grasps is reachable: 2 × would hit something in the scene, 1 × would hit the table, "
        "1 × is out of the arm's reach, 1 × is outside the workspace",
    )


def test_a_grasp_and_its_twin_are_made_alike_unless_that_is_forbidden(run_skill, one_box_scene):
    def closing(yaw, twin):
        grasps = [grasp_at(down(yaw=yaw))]
        return (
            run_skill(CheckReachability, scene=one_box_scene, grasps=grasps, twin=twin)
            .outputs["grasp"]
            .closing
        )

    assert closing(np.pi / 2, True) == pytest.approx(closing(-np.pi / 2, True))
    assert closing(np.pi / 2, False) == pytest.approx(-closing(-np.pi / 2, False))


def test_something_in_the_way_of_the_approach_alone_rules_a_grasp_out(
    run_skill, scripted_cell, one_box_scene
):
    scene = with_points(one_box_scene, (0.49, 0.51), (0.085, 0.1), 0.16)
    assert "in the scene" in run_skill(CheckReachability, scene=scene, grasps=[grasp_at()]).reason


def test_an_object_is_not_lifted_into_a_shelf_above_it(run_skill):
    scene = with_points(box_scene([Box(size=(0.2, 0.04, 0.06))]), (0.57, 0.65), (-0.05, 0.05), 0.1)
    assert run_skill(CheckReachability, scene=scene, grasps=[grasp_at()]).reason.endswith(
        "scene on the way up"
    )


def test_the_lift_clears_a_tall_neighbour(run_skill, scripted_cell):
    scene = box_scene([Box(), Box(0.62, 0, (0.04, 0.04, 0.2))])
    lift = run_skill(CheckReachability, scene=scene, grasps=[grasp_at()]).outputs["motion"].lift
    assert tips(scripted_cell.robot, lift)[-1, 2] > 0.23


def test_a_steeply_tilted_grasp_is_reached(run_skill):
    side = PoseSpec(position=(0.7, 0, 0.15), rpy=(0, 2.3, 0)).matrix
    assert run_skill(
        CheckReachability, scene=box_scene([Box(0.7, 0, (0.04, 0.04, 0.18))]), grasps=[grasp_at(side)]
    )


def test_a_lift_too_short_to_free_the_object_is_no_lift(run_skill, monkeypatch):
    scene = with_points(box_scene([Box(size=(0.2, 0.04, 0.06))]), (0.57, 0.65), (-0.05, 0.05), 0.1)
    monkeypatch.setattr(reach, "_sweeps", lambda surface, shift, others: np.linalg.norm(shift) > 0.065)
    assert run_skill(CheckReachability, scene=scene, grasps=[grasp_at()]).kind == "unreachable"


@pytest.mark.parametrize(("x", "y", "away"), [(0.62, 0.03, (-1, -1)), (0.37, -0.03, (1, 1))])
def test_a_lift_in_a_basket_first_leaves_the_nearest_walls(run_skill, scripted_cell, x, y, away):
    scene = basket_scene(Box(x, y, (0.12, 0.04, 0.05)))
    motion = run_skill(CheckReachability, scene=scene, grasps=[grasp_at(down(x, y))]).outputs["motion"]
    lift = tips(scripted_cell.robot, motion.lift)
    sideways = lift[lift[:, 2] > 0.05, :2] - (x, y)
    assert abs(sideways - 0.014 * np.array(away)).max() < 0.001
