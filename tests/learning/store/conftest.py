import numpy as np
import pytest

from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.learning.demonstration import Demonstration, Model, Touch
from grasptree.learning.store import ExperienceStore


@pytest.fixture
def store(tmp_path):
    return ExperienceStore(tmp_path / "store.sqlite")


@pytest.fixture
def attempt():
    def make(lifted=True, planner="pca", hand="parallel-80", task="pick"):
        return Attempt(None, Grasp(np.eye(4), 0.05, 0.5, planner), hand, task, lifted)

    return make


@pytest.fixture
def demonstration(one_box_scene):
    grasp = Grasp(np.eye(4), 0.1, 1.0, "demonstration", 0, (0.5, 0.5, 0.5, 1.0))
    model = Model(np.eye(3), np.array([[0, 1, 2]]))
    return Demonstration(
        "barrett", grasp, one_box_scene, model, Touch(tactile=np.arange(96.0)), "mug", "pour"
    )
