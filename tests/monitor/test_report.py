import json
import re
import shutil
from pathlib import Path

import pytest
from browser import needs_chromium, visit
from playwright.sync_api import expect

from grasptree.benchmarks.results import Round, Try, summarise
from grasptree.common.errors import InputError
from grasptree.monitor.log.reading import read_events, read_record
from grasptree.monitor.log.recorder import RunLog
from grasptree.monitor.report.bench import save_bench, write_bench_report
from grasptree.monitor.report.run import write_run_report
from grasptree.monitor.report.story import Story
from grasptree.trees.run import Observer

HOSTILE = "</script><img src=x onerror=alert(1)>"
BROKEN_WORDS = """() => {
  const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = new Range();
  for (let text; (text = texts.nextNode()); ) {
    if (text.parentElement.closest("pre, code, script")) continue;
    for (const word of text.data.matchAll(/\\w+/g)) {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""


def story_of(folder):
    story = Story(read_record(folder / "run.json")["nodes"])
    for event in read_events(folder):
        story.hear(event)
    return story


def node(page, name):
    return page.locator(f'.node[data-name="{name}"]')


@needs_chromium
def test_the_slider_colours_the_tree_and_names_stay_text(play, folder):
    tree = f"""
    root:
      - Wait: {{seconds: 1, name: First}}
      - Wait: {{seconds: 1, name: "{HOSTILE}"}}
      - Fail: "jam {HOSTILE}"
    """
    play(RunLog(folder), tree=tree)
    with visit(write_run_report(folder).as_uri()) as page:
        expect(page.locator("#status")).to_have_text("FAILURE")
        expect(page.locator(".verdict")).to_have_text(f"Fail: jam {HOSTILE}")
        expect(node(page, "Fail")).to_have_attribute("data-status", "F")
        for time, statuses in (("0.5", ["R", "", ""]), ("1.5", ["S", "R", ""])):
            page.locator("#slider").fill(time)
            assert [
                node(page, n).get_attribute("data-status") for n in ("First", HOSTILE, "Fail")
            ] == statuses
        page.get_by_role("button", name="Next change").click()
        expect(node(page, "Fail")).to_contain_text(f"jam {HOSTILE}")
        expect(page.locator(".bars").last).to_contain_text("First × 1")
        assert page.locator("img").count() == 0


@needs_chromium
def test_a_click_on_an_attempt_shows_its_scene_its_funnel_and_the_tree_of_that_moment(play, folder):
    play(RunLog(folder))
    with visit(write_run_report(folder).as_uri()) as page:
        expect(page.locator(".tiles")).to_contain_text("0 of 2")
        expect(page.locator("#case h3")).to_have_text("Attempt 2")
        page.locator("#gallery button").first.click()
        expect(page.locator("#case h3")).to_have_text("Attempt 1")
        expect(page.locator("#case")).to_contain_text("nothing is in the hand after the lift")
        expect(page.locator("#case table").last).to_contain_text("reachability")
        expect(page.locator("#case pre")).to_contain_text(f"grasptree plan {folder / 'attempt-001.npz'}")
        expect(page.locator("#case img").first).to_have_js_property("naturalWidth", 720)
        expect(node(page, "VerifyLift")).to_have_attribute("data-status", "F")
        expect(page.locator("#case")).to_contain_text("A miss: the hand closed on nothing.")
        page.get_by_role("button", name=re.compile("^Missed: nothing is in the hand")).click()
        expect(page.locator("#case h3")).to_have_text("Attempt 2")


class Loses(Observer):
    """The first object leaves the hand in the lift, and the second on its way to the bin."""

    def on_tick(self, run):
        cell = run.context.cell
        _, y, z = cell.tool_pose()[:3, 3]
        if run.context.carried is None:
            cell.hand.object_width = 0.04
        elif (z > 0.08) if len(run.outcomes) == 1 else (y > 0.1):
            cell.hand.object_width = None


@needs_chromium
def test_a_slip_and_a_drop_are_told_apart_by_keyboard_on_a_phone(play, folder):
    tree = "root: {Repeat: {times: 2, do: {ForceSuccess: {Sequence: [%s]}}}}"
    play(
        Loses(),
        RunLog(folder),
        tree=tree % "CaptureCloud, Segment, Subtree: {tree: pick, planner: pca}, Place",
    )
    with visit(write_run_report(folder).as_uri(), (390, 800)) as page:
        case = page.locator("#case")
        expect(case.locator(".badge")).to_have_text("dropped on the way")
        expect(page.locator("#gallery .good")).to_have_count(0)
        page.keyboard.press("Tab")
        expect(page.locator(":focus")).to_contain_text("Slipped: nothing is in the hand")
        page.keyboard.press("Enter")
        expect(case).to_contain_text("A slip")
        expect(case).to_contain_text("number 0 in the picture")
        expect(case).to_contain_text("40 mm after closing, 0 mm after the lift")
        expect(case.get_by_alt_text("The scene after Attempt 1")).to_have_js_property("naturalWidth", 720)
        page.keyboard.press("Tab")
        expect(page.locator(":focus")).to_contain_text("Dropped on the way: the object fell out of the hand")
        assert page.evaluate(BROKEN_WORDS) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_skills_failure_is_a_setback_unless_the_tree_asked_for_it(play, folder):
    play(
        RunLog(folder), tree="root: {Selector: [Fail: no luck, Sequence: [Inverter: {Fail: nay}, Fail: jam]]}"
    )
    assert [setback["reason"] for setback in story_of(folder).setbacks()] == ["jam"]


def test_a_log_of_format_1_shows_an_object_that_fell_in_place(folder):
    shutil.copytree(Path(__file__).parents[1] / "released/4d801da/run", folder, dirs_exist_ok=True)
    place = [node["name"] for node in read_record(folder / "run.json")["nodes"]].index("Place")
    fall = {
        "node": place,
        "status": "FAILURE",
        "reason": "the object fell out of the hand",
        "kind": "dropped",
    }
    with (folder / "events-00001.jsonl").open("a") as events:
        print(json.dumps({"type": "status", "t": 99, "wall": 99, **fall}), file=events)
    story = story_of(folder)
    assert (story.cases["attempt-001"]["outcome"], story.setbacks()) == ("dropped", [])


@needs_chromium
def test_a_benchmarks_page_has_its_rates_plots_and_causes(folder):
    tries = [Try(None, "can", "pca", 0.9)] * 45 + [Try("slips", HOSTILE, "pca", 0.4)] * 5
    report = summarise([Round(50, 45, tries, "done")], {"protocol": "pile", "planner": "pca", "hand": "h"})
    save_bench(folder, vars(report) | {"command": "grasptree bench pile"})
    with visit(write_bench_report(folder).as_uri()) as page:
        expect(page.locator(".tile").first).to_contain_text("90.0%45 of 50 · 95% interval 78.6 to 95.7")
        expect(page.locator("section", has_text="Failures by cause")).to_contain_text("slips5")
        expect(page.locator("section", has_text="Failures by object")).to_contain_text(HOSTILE)
        assert (page.locator("svg").count(), page.locator("circle").count()) == (2, 2)


def test_a_folder_without_a_run_is_refused(folder):
    with pytest.raises(InputError, match="no run is there"):
        write_run_report(folder)
