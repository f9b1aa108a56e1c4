import threading
from dataclasses import replace

import numpy as np
import pytest
from picking import down, motion_planner_at, posture

from grasptree.common.errors import DeviceFault
from grasptree.config.cell import load_cell
from grasptree.robots.devices import SlowCamera
from grasptree.skills.engine.node import UNSURE
from grasptree.skills.perception.capture_cloud import CaptureCloud
from grasptree.skills.testing import Box, box_scene


def above_table(result):
    points = result.outputs["cloud"].points
    return points[points[:, 2] > 0.005]


@pytest.mark.parametrize("cell_spec", [load_cell("ur5e-two-cameras")], ids=["two"])
def test_the_cameras_are_fused_in_the_base_frame(run_skill, scripted_cell):
    scripted_cell.show([Box()])
    result = run_skill(CaptureCloud)
    assert result.commands == ["camera.capture"] * 2 and len(result.outputs["cloud"].views) == 2
    box = above_table(result)
    assert np.ptp(box[box[:, 2] < 0.05], axis=0)[:2] == pytest.approx((0.04, 0.04), abs=0.003)
    assert box.max(axis=0) == pytest.approx((0.52, 0.02, 0.06), abs=0.001)


@pytest.mark.parametrize("cell_spec", [load_cell("ur5e-wrist")], ids=["wrist"])
def test_a_wrist_camera_is_placed_by_the_arms_joints(run_skill, scripted_cell, cell_spec):
    assert run_skill(CaptureCloud).kind == UNSURE
    look, hand = cell_spec.poses["look"].matrix, cell_spec.hand
    scripted_cell.arm.position = posture(scripted_cell.robot, look)
    T_world_camera = look @ np.linalg.inv(hand.T_flange_grasp) @ cell_spec.cameras["wrist"].pose.matrix
    view = box_scene([Box()], T_world_camera).cloud.views[0]
    scripted_cell.camera.images = [replace(view, T_world_camera=np.eye(4))]
    assert above_table(run_skill(CaptureCloud)).max(axis=0) == pytest.approx((0.52, 0.02, 0.06), abs=0.003)


def test_the_robots_own_body_is_removed(run_skill, scripted_cell):
    scripted_cell.arm.position = posture(scripted_cell.robot, down(z=0.0))
    finger = Box(0.5, 0.045, (0.02, 0.01, 0.05))
    scripted_cell.show([finger, Box(0.5, -0.2)])
    assert above_table(run_skill(CaptureCloud, partial=True))[:, 1].max() == pytest.approx(-0.18, abs=0.003)


def test_a_view_that_the_arm_blocks_is_not_passed_on(run_skill, scripted_cell):
    scripted_cell.arm.position = posture(scripted_cell.robot, down(z=0.2))
    result = run_skill(CaptureCloud)
    assert result.kind == UNSURE and "the arm hides" in result.reason and result.commands == []


def test_it_waits_for_an_arm_that_is_leaving_the_view(run_skill, scripted_cell):
    leaving = motion_planner_at(scripted_cell.robot, down(z=0.2)).to("home")
    scripted_cell.show([Box()])
    scripted_cell.arm.follow(leaving)
    result = run_skill(CaptureCloud)
    assert result and leaving.duration / 3 < result.commands[-1].time < leaving.duration + 0.2


@pytest.mark.parametrize("nothing", [np.nan, 0.0])
def test_one_dropped_frame_is_taken_again_but_a_blind_camera_is_a_fault(run_skill, scripted_cell, nothing):
    scripted_cell.show([Box()])
    (good,) = scripted_cell.camera.images
    blank = replace(good, depth=np.full_like(good.depth, nothing))
    scripted_cell.camera.images = [blank, good, blank]
    assert len(above_table(run_skill(CaptureCloud)))
    with pytest.raises(DeviceFault, match="the camera 'overhead' measured next to nothing"):
        run_skill(CaptureCloud)


def test_a_slow_camera_holds_up_no_tick_and_is_asked_no_more_after_a_halt(run_skill, scripted_cell):
    scripted_cell.show([Box()])
    blank = replace(scripted_cell.camera.images[0], depth=np.full((180, 240), np.nan))
    shutter, exposures = threading.Event(), []

    class Slow(SlowCamera):
        def capture(self):
            exposures.append(threading.current_thread())
            shutter.wait(5)
            return blank

    scripted_cell.cameras["overhead"] = camera = Slow()
    run_skill(CaptureCloud, halt_after=0.5)
    shutter.set()
    assert camera.request().result(5) is blank
    assert len(exposures) == 2 and threading.current_thread() not in exposures
