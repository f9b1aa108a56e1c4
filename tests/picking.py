"""Grasps, robots and paths for the tests of motion."""

from functools import cache

import numpy as np
import trimesh
import yaml

from grasptree.config.cell import CellSpec, load_cell
from grasptree.config.scene import SceneSpec
from grasptree.config.spec import SHIPPED, PoseSpec
from grasptree.grasping.grasp import Grasp
from grasptree.robots.devices import HandState
from grasptree.robots.motion.planner import MotionPlanner
from grasptree.robots.robot import Robot
from grasptree.robots.sim.cell import SimCell
from grasptree.robots.sim.model import ObjectModel
from grasptree.skills.manipulation.execute_grasp import ExecuteGrasp
from grasptree.skills.planning.check_reachability import CheckReachability


def down(x=0.5, y=0.0, z=0.03, yaw=0.0):
    """The hand pointing at the table. With no yaw it closes along y."""
    return PoseSpec(position=(x, y, z), rpy=(np.pi, 0, yaw)).matrix


def grasp_at(pose=None, object=0):
    return Grasp(down() if pose is None else pose, 0.07, 1.0, "test", object)


@cache
def robot(cell="ur5e"):
    return Robot(load_cell(cell))


def bare_cell(name="ur5e", *objects):
    """A simulated cell with only these `objects`, each a model and the (x, y) at which it stands."""
    spec = robot(name).spec.model_copy(update={"scene": SceneSpec(count=(0, 0), layout="scattered")})
    return cell_with(spec, *objects)


def changed_spec(name, **sections):
    """A shipped cell with no objects, and with more keys in some sections of its file."""
    data = yaml.safe_load((SHIPPED / "cells" / f"{name}.yaml").read_text())
    data["scene"] |= {"count": [0, 0], "layout": "scattered"}
    return CellSpec.model_validate(data | {key: data[key] | more for key, more in sections.items()})


def cell_with(spec, *objects):
    cell = SimCell(spec, furnish=lambda builder: [builder.add_object(model) for model, _ in objects])
    for index, (_, place) in enumerate(objects):
        cell.world.place(index, PoseSpec(position=(*place, 0)).matrix)
    return cell


def block(*size):
    mesh = trimesh.creation.box(bounds=[(-size[0] / 2, -size[1] / 2, 0), (size[0] / 2, size[1] / 2, size[2])])
    corners = np.array(mesh.vertices)
    return ObjectModel("block", corners, np.array(mesh.faces), (corners,), np.sort(size))


def posture(robot, pose):
    return robot.kinematics.solutions(pose, robot.kinematics.ready)[0]


def motion_planner_at(robot, pose, scene=None, carried=None, seed=0):
    return MotionPlanner(robot, scene, posture(robot, pose), HandState(0.07, False), carried, seed)


def tips(robot, trajectory):
    return robot.kinematics.forward(trajectory.joints)[:, :3, 3]


def sent(result, name="arm.follow"):
    return [command.value for command in result.commands if command == name]


def planned(run_skill, scene):
    """The inputs of ExecuteGrasp, for the box at (0.5, 0)."""
    return {"scene": scene, **run_skill(CheckReachability, scene=scene, grasps=[grasp_at()]).outputs}


def pick_up(run_skill, cell, scene):
    cell.hand.object_width = 0.04
    return run_skill(ExecuteGrasp, **planned(run_skill, scene))


def feel_below(cell, height, newtons=50.0):
    """Have a scripted arm with a biased sensor feel a force while its finger tips are below a height."""
    cell.arm.force = lambda: np.array([40.0, 0, newtons * (cell.tool_pose()[2, 3] < height)])
