"""doctor, calibrate, emulate and run, through the real drivers."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
import typer
from emulation import bare, served

from grasptree.benchmarks.robustness.faults import Trial, attempt, passed
from grasptree.cli import calibrate, doctor
from grasptree.cli.shared.operator import Operator
from grasptree.common.errors import InputError
from grasptree.common.extras import require
from grasptree.config.cell import load_cell
from grasptree.config.scene import BallSpec, SceneSpec
from grasptree.config.spec import locate
from grasptree.robots import connect
from grasptree.robots.calibration.solve import Refused
from grasptree.robots.checkup import check_up
from grasptree.robots.connect import open_cell
from grasptree.robots.emulators.client import Remote, write_joining_cell
from grasptree.robots.emulators.process import emulate

SHOWING_THE_BALL = (0.28, -1.85, -2.25, 0.96, 2.08)  # five joints, with the hand level under the camera


def edited(folder, name, *replacements):
    text = locate("cell", name).read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    (folder / "cell.yaml").write_text(text)
    return str(folder / "cell.yaml")


def children():
    return set(psutil.Process().children())


def test_the_file_to_copy_names_no_device_and_says_what_to_fill_in(tmp_path, capsys):
    cell = edited(tmp_path, "ur5e-real", ("name: realsense", "name: folder"))
    assert load_cell(cell).speed == 0.25
    with pytest.raises(typer.Exit) as ended:
        doctor.command(cell)
    assert ended.value.exit_code == 2
    output = capsys.readouterr().out
    assert all(
        f"fill in {what}" in output for what in ("its setting 'host'", "either 'port'", "its setting 'path'")
    )


def test_doctor_finds_each_trouble_and_moves_nothing(tmp_path):
    with served() as (emulator, devices):
        write_joining_cell(tmp_path / "cell.yaml", bare(), emulator.host)
        (remote := Remote(emulator.host)).call("inject", "arm:power_off")
        remote.call("inject", "hand:hand_fault")
        devices.commands.clear()

        def verdicts(**options):
            return [(f.part, f.verdict) for f in check_up(load_cell(tmp_path / "cell.yaml"), **options)]

        before = verdicts()
        remote.call("mend")
        after = verdicts(power_on=True)
        remote.close()
    assert {("arm", "problem"), ("hand", "problem"), ("camera overhead", "ok")} < set(before)
    assert {verdict for part, verdict in after if part in ("arm", "hand")} == {"ok"}
    assert after[-1] == ("camera overhead", "warning")  # the scripted camera sees a wall, and no table
    assert devices.commands == []


def test_calibrate_starts_its_emulator_writes_the_pose_and_leaves_no_process(tmp_path, capsys):
    cell, before = edited(tmp_path, "ur5e-emulated"), children()
    calibrate.command(cell, views=8, as_json=True)
    report = json.loads(capsys.readouterr().out)
    assert report["residual"] < 0.001
    assert 0 < report["change"][0] < 0.005  # the simulated camera is a millimetre or two off its file
    assert Path(report["kept"]).read_text() == locate("cell", "ur5e-emulated").read_text()
    assert load_cell(cell).cameras["overhead"].pose.position == pytest.approx(
        [row[3] for row in report["pose"][:3]], abs=1e-5
    )
    assert children() == before


def test_calibrating_by_hand_refuses_an_arm_that_was_hardly_moved(tmp_path, monkeypatch):
    spec = bare().model_copy(update={"scene": SceneSpec(count=(0, 0), ball=BallSpec())})
    cells, turns = [], iter(np.linspace(0, 0.07, 6))

    def lead(_operator, _question):
        if (turn := next(turns, None)) is None:
            return "done\n"
        cells[0].clock.call("guide", [*SHOWING_THE_BALL, 1.57 + turn])
        while cells[0].clock.call("observe")["moving"]:
            cells[0].clock.sleep(0.1)
        return "\n"

    monkeypatch.setattr(Operator, "ask", lead)
    monkeypatch.setattr(connect, "open_cell", lambda *given: cells.append(open_cell(*given)) or cells[0])
    with emulate(spec) as emulator, emulator.serving():
        write_joining_cell(path := tmp_path / "cell.yaml", spec, emulator.host)
        before = path.read_text()
        with pytest.raises(Refused, match="too much alike"):
            calibrate.command(str(path), by_hand=True)
    assert path.read_text() == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cell": "ur5e", "ball": 40}, "from 0.02 to 0.08 m"),
        ({"cell": "ur5e-two-cameras"}, "say which"),
        ({"cell": "ur5e", "camera": "overhed"}, "did you mean 'overhead'"),
        ({"cell": "ur5e", "by_hand": True}, "needs a person"),
    ],
)
def test_calibrate_refuses_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        calibrate.command(**options)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ur, emulated: true", "ur, emulated: 192.0.2.1", "loopback"),
        ("ur, emulated: true", "ur, inject: [cable]", "only an emulated device"),
        ("ur, emulated: true", "ur, emulated: true, inject: [cabel]", "did you mean 'cable'"),
        ("robotiq, emulated: true", "robotiq", "every driver has the same"),
    ],
)
def test_mistakes_in_an_emulated_cell_are_named(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        open_cell(load_cell(edited(tmp_path, "ur5e-emulated", (old, new))))


def test_emulate_serves_until_it_is_told_to_end(tmp_path):
    cell = edited(tmp_path, "ur5e-emulated", ("scene: {", "scene: {count: [0, 0], "))
    program = [sys.executable, "-c", "from grasptree.cli.main import main; main()", "emulate", cell]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [*program, "--json", "--out", tmp_path / "joins.yaml"], **pipes, text=True
    ) as emulator:
        try:
            addresses = json.loads(emulator.stdout.readline())
            print("arm:protective_stop", file=emulator.stdin, flush=True)
            assert "done\n" in emulator.stderr
            remote = Remote(addresses["emulated"])
            assert remote.call("observe")["safety"] == "PROTECTIVE_STOP"
            remote.close()
        finally:
            emulator.send_signal(signal.SIGTERM)
    assert emulator.returncode == 143
    assert load_cell(tmp_path / "joins.yaml").arm.driver.emulated == addresses["emulated"]
    assert not Path(addresses["cameras"]["overhead"]["path"]).exists()


@pytest.mark.parametrize("trial", [Trial("hand:glitch@carrying", 0), Trial("hand:cable@carrying", 3)])
def test_a_run_gets_over_a_glitch_and_ends_safely_on_a_pulled_cable(trial):
    require("rtde_control", "ur")
    outcome = attempt(trial)
    assert passed(trial, outcome), outcome
    assert outcome["stored"] == 1
