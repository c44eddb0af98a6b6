"""The pages in headless Chromium, served by the real command."""

import csv
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

import roadmaint
from support.commands import clear_store, write
from support.hostile import FORMULA, MARKUP, PLAN, hostile_plan

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
DRAWN = "body[data-drawn=all]"
PICTURE = "() => document.getElementById('map').toDataURL()"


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


@pytest.fixture(scope="module")
def town(neo4j_address, tmp_path_factory):
    """The report's address."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("uri", "username", "password", "database"):
            patch.setenv(f"NEO4J_{name.upper()}", getattr(neo4j_address, name))
        clear_store()
        plan = roadmaint.demo(town=True)
        return roadmaint.write_report(
            plan.name, tmp_path_factory.mktemp("town") / "r.html"
        ).as_uri()


@contextmanager
def opened(browser, address, fragment="", **size):
    with watched(browser, address, **size) as page:
        page.goto(address + fragment)
        page.wait_for_selector(DRAWN)
        yield page


def listed(page):
    return page.locator("#table tbody tr:visible th a").all_inner_texts()


def assert_accessible(page):
    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []


def test_the_answer_comes_first_and_a_work_says_why_it_is_not_earlier(browser, town):
    with opened(browser, town) as page:
        expect(page.locator(".lead")).to_contain_text("the net saving is £")
        expect(page.locator("#unplaced")).to_contain_text("Footpath steps")
        expect(page.locator(".move", has_text="Mill Bridge")).to_contain_text("costs £25,000 more")
        assert "(0.00%)" not in page.inner_text("#alternatives")
        everything = page.evaluate(PICTURE)
        page.locator("#moves").get_by_role("link", name="Ferry Street drainage").click()
        details = page.locator("#details")
        expect(details).to_contain_text("Ferry Street, from Church Street to")
        expect(details).to_contain_text(re.compile("1 week earlier: not allowed.*Summer fair"))
        expect(details.locator("tr", has_text="(booked)")).to_contain_text("+£")
        expect(details.locator("tr", has_text="Kept apart").first).to_contain_text("High Street")
        expect(page.locator("#map")).to_be_in_viewport(ratio=1)
        expect(page.locator("#map-title")).to_have_text("The week of 19 Jul 2027")
        assert page.evaluate(PICTURE) != everything
        assert_accessible(page)
        page.go_back()
        expect(page.locator("#map-title")).to_have_text("All works")


def test_the_table_searches_sorts_and_downloads(browser, town):
    with opened(browser, town) as page:
        page.fill("#search", "FOUNDRY road")
        assert listed(page) == ["Gas main renewal", "Victoria Road resurfacing"]
        page.select_option("#month", "June 2027")
        assert listed(page) == ["Gas main renewal"]
        page.fill("#search", "")
        for _ in range(2):
            page.get_by_role("button", name=re.compile("^Work")).click()
        shown, link = listed(page), page.url
        assert (len(shown), shown) == (6, sorted(shown, reverse=True))
        with page.expect_download() as download:
            page.click("#download")
        rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
        assert [row["Work"] for row in rows] == shown
        assert rows[0]["Start"] == "2027-05-17"
    with opened(browser, town, link.removeprefix(town)) as page:
        assert listed(page) == shown


def test_timeline_and_map_share_a_date_by_link_and_by_keyboard(browser, town):
    with opened(browser, town, "#date=2027-06-03") as page:
        expect(page.locator("#details")).to_contain_text("Station quarter →")
        assert page.locator("#timeline tbody tr:not(.aside)").count() == 4
        page.locator("#date").press("ArrowRight")
        assert page.url.endswith("#date=2027-06-07")
        assert page.locator("#timeline tbody tr:not(.aside)").count() == 2
        before = page.evaluate(PICTURE)
        page.locator("#map").press("+")
        page.wait_for_timeout(400)
        assert page.evaluate(PICTURE) != before
        page.locator("#timeline a", has_text="Mill Bridge").press("Enter")
        expect(page.locator("#details")).to_be_focused()
        expect(page.locator("#details")).to_contain_text("Each start of option “closed”")
        page.keyboard.press("Escape")
        expect(page.locator("#timeline a", has_text="Mill Bridge")).to_be_focused()


def test_today_the_analysts_part_and_the_printed_months(browser, town):
    with watched(browser, town, width=375) as page:
        page.clock.set_fixed_time("2027-06-15T12:00")
        page.goto(f"{town}#analysts")
        expect(page.locator("#today")).to_be_visible()
        expect(page.locator("#heat tbody tr")).to_have_count(12)
        assert page.evaluate("() => document.documentElement.scrollWidth") <= 375
        assert_accessible(page)
        page.pdf()
        maps = page.eval_on_selector_all(".month canvas", "all => all.map((c) => c.toDataURL())")
        assert len(set(maps)) == 4


def test_the_dashboard_shows_and_compares_plans(browser, dashboard):
    plan = roadmaint.demo()
    roadmaint.plan(max_concurrent=1, name="singly")
    with opened(browser, dashboard, f"plan?plan={plan.name}#work=7-8") as page:
        expect(page.locator("#total-delay")).to_have_text(f"{plan.total_delay / 60:.0f}")
        expect(page.locator("#details")).to_contain_text(f"roadmaint why {plan.name} 7-8")
        page.goto(dashboard)
        assert_accessible(page)
        page.get_by_role("button", name="Compare").click()
        expect(page.locator(".lead")).to_contain_text("singly adds")
        expect(page.locator(".timeline tbody .bar")).to_have_count(5)
        assert_accessible(page)


def test_hostile_names_stay_text_on_the_page_and_in_the_download(browser, no_networks, tmp_path):
    hostile_plan(tmp_path)
    address = roadmaint.write_report(PLAN, tmp_path / "plan.html").as_uri()
    with opened(browser, address, "#analysts", width=375) as page:
        expect(page.locator("h1")).to_contain_text(PLAN)
        for name in (MARKUP, FORMULA, "{{ 1 + 1 }}"):
            page.locator("#table a", has_text=name).click()
            expect(page.locator("#details h3")).to_contain_text(name)
            page.reload()
            expect(page.locator("#details h3")).to_contain_text(name)
        assert page.locator("main img, main a[href=x], h1 b").count() == 0
        assert page.evaluate("() => document.documentElement.scrollWidth") <= 375
        with page.expect_download() as download:
            page.click("#download")
        rows = csv.reader(download.value.path().read_text("utf-8-sig").splitlines())
        cells = {cell for row in rows for cell in row}
        assert ({MARKUP, f"'{FORMULA}"} - cells, FORMULA in cells) == (set(), False)


def test_plans_of_one_work_or_of_outside_costs_draw_too(browser, example_network, tmp_path):
    roadmaint.load(works=write(tmp_path / "works.csv", "work_id,link_id", "A,6"))
    roadmaint.plan(max_concurrent=1, stages=3, name="lone")
    costs = write(tmp_path / "costs.csv", "works,cost", "A,1234")
    roadmaint.plan(max_concurrent=1, costs=costs, name="outside")
    for name, unit in (("lone", "vehicle-hours"), ("outside", "cost units")):
        address = roadmaint.write_report(name, tmp_path / f"{name}.html").as_uri()
        with opened(browser, address, "#work=A") as page:
            expect(page.locator(".lead")).to_contain_text(unit)
            page.click("#analysts summary")
            page.pdf()
