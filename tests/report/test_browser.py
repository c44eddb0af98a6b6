"""The pages in headless Chromium, served by the real command."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

import roadmaint
from support.commands import write
from support.hostile import FORMULA, MARKUP, PLAN, hostile_plan

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
DRAWN = "body[data-drawn=all]"
MAP = "() => JSON.stringify(document.getElementById('map').data.map((trace) => trace.x))"
VIEW = "() => document.getElementById('map').layout.xaxis.range"


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@contextmanager
def watched(browser, own, *, width=1200):
    """A page that must raise no error or dialog, and ask for nothing but `own` addresses."""
    faults = []
    with browser.new_context(viewport={"width": width, "height": 900}) as context:
        page = context.new_page()
        page.on("console", lambda m: m.type == "error" and faults.append(m.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        foreign = re.compile(f"^(?!{re.escape(own)}|data:|blob:)")
        page.route(foreign, lambda route: (faults.append(route.request.url), route.abort()))
        yield page
    assert faults == []


@pytest.fixture
def dashboard(no_networks):
    command = [sys.executable, "-m", "roadmaint", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


def test_picking_a_stage_changes_the_map_and_the_figures(browser, dashboard):
    plan = roadmaint.demo()
    roadmaint.plan(max_concurrent=1, name="singly")
    with watched(browser, dashboard) as page:
        page.goto(dashboard)
        page.get_by_role("link", name=plan.name).click()
        page.wait_for_selector(DRAWN)
        expect(page.locator("#total-delay")).to_have_text(f"{plan.total_delay / 60:.1f}")
        expect(page.locator("#stage-summary")).to_contain_text("5-9, 12-8")
        first = page.evaluate(MAP), page.inner_text("#hits")

        page.select_option("#stage", "3")
        expect(page.locator("#hits .total")).to_contain_text(f"{plan.stages[2].delay / 60:.2f}")
        expect(page.locator("#map .annotation-text")).to_have_text(["7-8"])
        assert page.evaluate(MAP) != first[0]
        assert page.inner_text("#hits") != first[1]

        page.locator("#gantt").click()  # its middle is in stage 2
        expect(page.locator("#stage")).to_have_value("2")
        left, right = page.evaluate(VIEW)
        page.locator("#map").hover()
        page.mouse.wheel(0, -300)
        page.wait_for_timeout(500)
        nearer = page.evaluate(VIEW)
        assert nearer[1] - nearer[0] < right - left

        page.goto(dashboard)
        page.get_by_role("button", name="Compare").click()
        page.wait_for_selector(DRAWN)
        expect(page.locator(".lead")).to_contain_text("singly adds")


def test_a_report_works_offline_on_a_phone_and_keeps_text_as_text(browser, no_networks, tmp_path):
    hostile_plan(tmp_path)
    address = roadmaint.write_report(PLAN, tmp_path / "plan.html").as_uri()
    with watched(browser, address, width=375) as page:
        page.goto(address)
        page.wait_for_selector(DRAWN)
        expect(page.locator("h1")).to_contain_text(PLAN)
        expect(page.locator("#stage-summary")).to_contain_text(f"{FORMULA} {MARKUP}")
        expect(page.locator("#gantt")).to_contain_text("<img src=x")
        assert page.locator("main img, main a, main b").count() == 0
        assert page.evaluate("() => document.documentElement.scrollWidth") <= 375
        page.set_viewport_size({"width": 667, "height": 375})  # turned on its side
        expect(page.locator("#gantt svg").first).to_have_attribute("width", re.compile("^6"))


def test_plans_of_one_work_or_of_outside_costs_draw_too(browser, example_network, tmp_path):
    roadmaint.load(works=write(tmp_path / "works.csv", "work_id,link_id", "A,6"))
    roadmaint.plan(max_concurrent=1, stages=3, name="lone")
    costs = write(tmp_path / "costs.csv", "works,cost", "A,1234")
    roadmaint.plan(max_concurrent=1, costs=costs, name="outside")
    for name, unit in (("lone", "vehicle-hours"), ("outside", "cost units")):
        address = roadmaint.write_report(name, tmp_path / f"{name}.html").as_uri()
        with watched(browser, address) as page:
            page.goto(address)
            page.wait_for_selector(DRAWN)
            expect(page.locator(".lead")).to_contain_text(unit)
            page.pdf()  # printing redraws every chart
