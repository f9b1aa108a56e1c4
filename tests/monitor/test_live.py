import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace

import numpy as np
import pytest
from browser import needs_chromium, visit
from playwright.sync_api import expect
from viser import ViserServer

from grasptree.cli.run import _live_view
from grasptree.common.poses import inverse, transform
from grasptree.config.cell import load_cell
from grasptree.config.scene import SceneSpec
from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.learning.store import ExperienceStore
from grasptree.monitor.live import run_view
from grasptree.monitor.live.plan_view import show_plan
from grasptree.monitor.live.run_view import RunView
from grasptree.monitor.live.server import address, serve
from grasptree.monitor.live.stage import Stage, pose_of
from grasptree.monitor.live.teach_view import TeachView
from grasptree.monitor.pictures.scene import hand_at
from grasptree.monitor.summary import summarise
from grasptree.perception.basket import Basket
from grasptree.planners.geometric.planner import GeometricPlanner
from grasptree.planners.planner import Query
from grasptree.robots.sim.cell import SimCell
from grasptree.skills.engine.context import Context
from grasptree.trees import Run, load_tree

SMALL = (760, 640)
ENDLESS = """
root:
  - Wait: {seconds: 1, name: "<b>Nap</b>"}
  - While: {condition: {Compare: 1}, do: {Wait: 1}, limit: null}
"""


@pytest.fixture
def server():
    with serve("test") as server:
        yield server


@contextmanager
def going(run):
    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(run.finish)
        finally:
            run.stop()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def in_window(client, points):
    """Where world points appear, from -1 to 1 across and down."""
    seen = transform(inverse(pose_of(client.camera)), points)
    return seen[:, :2] / seen[:, 2:] / np.tan(client.camera.fov / 2) / (client.camera.aspect, 1)


def drag_down(page, server, distance):
    """Pull the gizmo by the arrow along the hand's approach."""
    (client,), box = server.get_clients().values(), page.locator("canvas").first.bounding_box()
    focal = box["height"] / 2 / np.tan(client.camera.fov / 2)
    arrow = transform(
        pose_of(server.scene.get_handle_by_name("/gizmo")), np.outer([0.075, 0.075 + distance], (0, 0, 1))
    )
    seen = transform(inverse(pose_of(client.camera)), arrow)
    start, end = seen[:, :2] / seen[:, 2:] * focal + (
        box["x"] + box["width"] / 2,
        box["y"] + box["height"] / 2,
    )
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def test_a_run_needs_no_browser_and_the_page_is_on_loopback(server, play):
    assert server.get_host() == "127.0.0.1"
    assert play(RunView(server), times=1).attempts == 1


def test_a_page_shows_the_edges_of_a_container(server, one_box_scene):
    Stage(server).show_scene(replace(one_box_scene, basket=Basket(np.eye(4), (0.4, 0.3, 0.1))))
    ends = server.scene.get_handle_by_name("/scene/container").points
    lengths = np.sort(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1))
    assert lengths == pytest.approx(np.repeat([0.1, 0.3, 0.4], 4))


def test_the_last_frame_is_drawn(server, play, monkeypatch):
    monkeypatch.setattr(server, "get_clients", lambda: {0: "a browser"})
    monkeypatch.setattr(run_view, "FRAME_SECONDS", 3600)
    play(RunView(server), tree="root: [CaptureCloud, Segment]")
    assert server.scene.get_handle_by_name("/scene/object 0") is not None


def test_a_run_waits_for_a_browser_and_names_paused(monkeypatch, capsys):
    looks = [{}, {}, {0: "a browser"}]
    monkeypatch.setattr(ViserServer, "get_clients", lambda _: looks.pop(0))
    with ExitStack() as stack:
        _live_view(stack, "day", paused=False)
    assert looks == [] and "--paused" in capsys.readouterr().err


def test_a_page_shows_a_captures_colour_and_a_box_round_each_object(server, red_scene):
    Stage(server).show_scene(red_scene)
    assert (server.scene.get_handle_by_name("/scene/object 0").colors == (200, 0, 0)).all()
    corners = server.scene.get_handle_by_name("/scene/object 0/box").points.reshape(-1, 3)
    assert corners.mean(axis=0) == pytest.approx((0.5, 0, 0.03), abs=0.005)


@needs_chromium
def test_a_run_is_stepped_resumed_paused_and_stopped(server, skill_context, one_box_scene, tmp_path):
    (path := tmp_path / "day.yaml").write_text(ENDLESS)
    run = Run(load_tree(path), skill_context, observers=[view := RunView(server, paused=True)])
    with going(run) as result, visit(address(server), SMALL) as page:
        expect(page.get_by_text("Paused at 0.0 s")).to_be_visible()
        press(page, "Step")
        expect(page.get_by_text("Paused at 1.0 s")).to_be_visible()
        expect(page.get_by_text("✓ <b>Nap</b>")).to_be_visible()
        press(page, "Resume")
        expect(page.get_by_text("Running at")).to_be_visible()
        press(page, "Pause")
        expect(page.get_by_text("Paused at")).to_be_visible()
        attempt = Attempt(one_box_scene, Grasp(np.eye(4), 0.08, 1, "test"), "parallel-80")
        skill_context.note_attempt(attempt)
        expect(page.get_by_text("0 of 0 lifted. Attempt 1: under way")).to_be_visible()
        ticks = run.ticks
        press(page, "Stop")
        assert (result.result(60).reason, run.ticks) == ("stopped from the live view", ticks)
        view.close_with(summarise("day", result.result(), tmp_path, None))
        expect(page.get_by_text(str(tmp_path / "report.html"))).to_be_visible()
        expect(page.locator("#ending")).to_have_text("FAILURE: stopped from the live view")
        expect(page.get_by_text("0 of 1 lifted: 1 unfinished")).to_be_visible()


@needs_chromium
def test_a_plans_page_leafs_through_the_grasps(server, one_box_scene, cell_spec):
    hand = cell_spec.hand.model
    grasps = GeometricPlanner().plan(Query(one_box_scene, hand)).grasps
    closed = show_plan(server, one_box_scene, grasps, hand, "box.pcd")
    with visit(address(server), SMALL) as page:
        expect(page.get_by_text(f"Grasp 1: score {grasps[0].score:.2f}")).to_be_visible()
        page.evaluate("() => document.addEventListener('keydown', () => (window.cameraHeard = true))")
        page.get_by_role("slider").press("ArrowRight")
        expect(page.get_by_text(f"Grasp 2: score {grasps[1].score:.2f}")).to_be_visible()
        assert not page.evaluate("window.cameraHeard")
        for typed, shown in (("999", len(grasps)), ("0", 1), ("-3", 1)):
            page.get_by_role("textbox").fill(typed)
            expect(page.get_by_text(f"There is no grasp {typed}")).to_be_visible()
            expect(page.get_by_text(f"Grasp {shown}: score")).to_be_visible()
        (client,) = server.get_clients().values()
        corners = hand_at(grasps[0], hand).corners().reshape(-1, 3)
        assert np.abs(in_window(client, corners)).max() < 1
        press(page, "Close")
        assert closed.wait(60)


@needs_chromium
def test_a_grasp_is_posed_tried_and_saved_with_a_task(server, tmp_path):
    scene = SceneSpec(count=(1, 1), families=("fruit",), centre=(0.5, 0))
    store, view = ExperienceStore(tmp_path / "store"), TeachView(server, pytest.fail)
    with SimCell(load_cell().model_copy(update={"scene": scene}), seed=1) as cell:
        run = Run(load_tree("teach"), Context(cell, 0, store, ask=view.ask), observers=[view])
        with going(run) as result, visit(address(server), SMALL) as page:
            expect(page.get_by_text("The hand touches no object")).to_be_visible()
            expect(page.get_by_role("button", name="Save")).to_be_disabled()
            press(page, "Try in the simulator")
            expect(page.get_by_text("It fails: closes on nothing")).to_be_visible()

            start = page.get_by_text("The hand touches no object").inner_text()
            for _ in range(2):  # the same object again
                press(page, "Up")
                expect(page.get_by_text(start)).to_be_hidden()
                expect(page.get_by_text("It fails")).to_be_hidden()
                press(page, "0")
                expect(page.get_by_text(start)).to_be_visible()

            place = page.get_by_role("button", name="Down").bounding_box()
            drag_down(page, server, 0.025)
            press(page, "Down")
            expect(page.get_by_text("The hand holds object 0")).to_be_visible()
            assert page.get_by_role("button", name="Down").bounding_box() == place
            press(page, "Try in the simulator")
            expect(page.get_by_text("It lifts the object")).to_be_visible()
            page.locator("input[value=pick]").fill("hand_over")
            with closing(sqlite3.connect(store.path)) as other_program:
                other_program.execute("BEGIN IMMEDIATE")
                press(page, "Save")
                expect(page.get_by_text("Waiting for the experience store")).to_be_visible()
            assert result.result(60)
            expect(page.locator("#ending")).to_have_text("Saved")
            expect(page.get_by_role("button", name="Quit")).to_be_hidden()
    (shown,) = store.demonstrations()
    assert (shown.task, shown.grasp.object) == ("hand_over", 0)
