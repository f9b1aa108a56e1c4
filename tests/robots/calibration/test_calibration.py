import numpy as np
import pytest
from emulation import bare
from scipy.spatial.transform import Rotation

from grasptree.common.errors import InputError
from grasptree.common.poses import inverse, pose, transform
from grasptree.config.cell import load_cell
from grasptree.config.scene import BallSpec, SceneSpec
from grasptree.config.spec import PoseSpec, locate
from grasptree.perception.depth import DepthImage, Intrinsics
from grasptree.robots.calibration.ball import find_ball
from grasptree.robots.calibration.cell_file import write_pose
from grasptree.robots.calibration.session import Session
from grasptree.robots.calibration.solve import Refused, Sighting, difference, solve
from grasptree.robots.cell import Cell
from grasptree.robots.connect import open_cell

LENS = Intrinsics(320, 240, 500, 500, 159.5, 119.5)
CAMERA = PoseSpec(position=(0.7, 0.1, 0.8), rpy=(-2.8, 0.1, 1.5)).matrix
BALL = np.array([0.004, -0.002, 0.16])


def picture(centre, radius):
    """A ball before a wall, with 1 mm of noise."""
    rays = LENS.rays
    a, b = (rays**2).sum(axis=2), rays @ centre
    discriminant = b**2 - a * (centre @ centre - radius**2)
    depth = np.where(discriminant > 0, (b - np.sqrt(np.abs(discriminant))) / a, 0.8)
    return DepthImage(depth + np.random.default_rng(0).normal(0, 0.001, depth.shape), LENS)


def sightings(count=15, turns=(0.5, 0.5, 0.5), travel=(0.15, 0.15, 0.1), noise=0.0003):
    rng, found = np.random.default_rng(1), []
    for _ in range(count):
        rotation = Rotation.from_rotvec(rng.uniform(-1, 1, 3) * turns).as_matrix()
        flange = pose(rotation, (0.5, 0, 0.1) + rng.uniform(-1, 1, 3) * travel)
        found.append(Sighting(flange, transform(inverse(CAMERA) @ flange, BALL) + rng.normal(0, noise, 3)))
    return found


def test_a_ball_is_found_to_a_third_of_a_millimetre():
    centre = np.array([0.08, -0.05, 0.6])
    assert find_ball(picture(centre, 0.02), 0.02) == pytest.approx(centre, abs=0.0003)


@pytest.mark.parametrize("radius", [0, 0.012, 0.03, 0.06])
def test_a_wall_or_a_ball_of_another_size_is_not_taken_for_it(radius):
    assert find_ball(picture(np.array([0, 0, 0.6]), radius), 0.02) is None


def test_an_empty_picture_has_no_ball():
    assert find_ball(DepthImage(np.full((240, 320), np.nan), LENS), 0.02) is None


def test_the_pose_and_the_ball_are_found_and_a_false_sighting_is_dropped():
    seen = sightings()
    seen[3] = Sighting(seen[3].T_mount_holder, seen[3].centre + 0.05)
    solution = solve(seen, np.array([0, 0, 0.1]))
    solution.vouch()
    assert np.less(difference(solution.T_mount_camera, CAMERA), (0.001, np.radians(0.1))).all()
    assert solution.ball == pytest.approx(BALL, abs=0.0005)
    assert solution.dropped == 1


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({"count": 5}, "seen 5 times"),
        ({"turns": (0, 0, 0)}, "too much alike"),
        ({"turns": (1, 0, 0)}, "too much alike"),
        ({"turns": (0, 0, 0), "travel": (0, 0, 0)}, "too much alike"),
        ({"turns": (0.02, 0.02, 0.02), "travel": (0.2, 0, 0)}, "too much alike"),
        ({"noise": 0.01}, "disagree"),
    ],
)
def test_degenerate_data_is_refused(how, words):
    with pytest.raises(Refused, match=words):
        solve(sightings(**how), BALL).vouch()


@pytest.mark.parametrize(("name", "camera"), [("ur5e", "overhead"), ("ur5e-wrist", "wrist")])
def test_a_simulated_camera_is_found_from_a_rough_guess(name, camera):
    scene = SceneSpec(count=(0, 0), ball=BallSpec(held=camera != "wrist"))
    spec = bare(name).model_copy(update={"scene": scene})
    true = spec.cameras[camera]
    guess = PoseSpec(
        position=np.add(true.pose.position, (0.04, -0.04, 0.03)), rpy=np.add(true.pose.rpy, 0.07)
    )
    rough = spec.model_copy(update={"cameras": {camera: true.model_copy(update={"pose": guess})}})
    with open_cell(spec, 1000) as cell:
        session = Session(Cell(rough, cell.arm, cell.hand, cell.cameras, cell.clock), camera, 0.04)
        list(session.tour(10))
        truth = true.pose.matrix @ cell.cameras[camera].T_believed_true
        assert cell.truth()["table_strikes"] == 0
    assert np.less(difference(session.result().T_mount_camera, truth), (0.002, np.radians(0.3))).all()


@pytest.mark.parametrize(
    "written",
    [
        " {position: [0.76, 0, 0.8], rpy: [-2.83, 0, 1.5708]}",
        "\n      position: [1, 2, 3]\n      rpy:\n        - 0\n        - 0\n        - 1 # größer",
    ],
)
def test_only_the_pose_is_rewritten_and_every_old_file_is_kept(tmp_path, written):
    start, _, rest = locate("cell", "ur5e-real").read_text().partition("\n    pose:")
    end = rest[rest.index("\n") :]
    (path := tmp_path / "cell.yaml").write_text(old := f"{start}\n    pose:{written}{end}")
    first, second = write_pose(path, "overhead", np.eye(4)), write_pose(path, "overhead", CAMERA)
    assert first.read_text() == old
    assert sorted(tmp_path.iterdir()) == [path, first, second]
    assert path.read_text().startswith(start) and path.read_text().endswith(end)
    assert load_cell(path).cameras["overhead"].pose.matrix == pytest.approx(CAMERA, abs=2e-5)


def test_a_pose_that_two_cameras_share_is_not_rewritten(tmp_path):
    text = locate("cell", "ur5e").read_text().replace("    pose: {", "    pose: &same {")
    (path := tmp_path / "cell.yaml").write_text(
        text := text.replace("workspace:", "  other: {driver: sim, pose: *same}\nworkspace:")
    )
    with pytest.raises(InputError, match="is unchanged"):
        write_pose(path, "other", CAMERA)
    assert [file.read_text() for file in tmp_path.iterdir()] == [text]
