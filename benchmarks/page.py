"""The report of 300 booked works on Berlin-Center, in headless Chromium without a GPU."""

import shutil
import statistics
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import cities
import numpy as np
from playwright.sync_api import sync_playwright

from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.server import LocalServer

WORKS, WEEKS = 300, 40
# Each returns the milliseconds until the next frame has been shown.
TIMED = """async (step) => {
  const shown = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  await shown();
  const began = performance.now();
  ({
    date: () => document.getElementById("next").click(),
    work: () => document.querySelectorAll("#timeline a")[Math.floor(Math.random() * 300)].click(),
    drag: () => document.getElementById("map")
      .dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"})),
    all: () => document.getElementById("zoom-all").click(),
  })[step]();
  await shown();
  return performance.now() - began;
}"""


def register(shared: Path, path: Path) -> None:
    network, rng = cities.city(shared, "Berlin-Center").network, np.random.default_rng(0)
    flow = Solver(Subgraph(network)).solve(gap=1e-4).flow * (network.links.b > 0)
    lines = ["work_id,name,link_id,capacity_factor,start,duration"]
    for at, link in enumerate(rng.choice(np.argsort(-flow)[:4000], WORKS, replace=False)):
        start = date(2027, 3, 1) + timedelta(weeks=int(rng.integers(WEEKS - 3)))
        own = f"W{at},Resurfacing of section {at},{network.links.ids[link]},0.5"
        lines.append(f"{own},{start},{rng.integers(1, 5)} weeks")
    path.write_text("\n".join(lines))


def browse(report: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu"]
        )
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        began = time.perf_counter()
        page.goto(report.as_uri())
        page.wait_for_selector("body[data-drawn=all]")
        page.screenshot()
        print(f"Drawn in {time.perf_counter() - began:.1f} s; {report.stat().st_size / 1e6:.1f} MB")
        page.locator("#programme").evaluate("(part) => part.scrollIntoView()")
        for step in ("date", "work", "drag", "all"):
            times = [page.evaluate(TIMED, step) for _ in range(15)]
            print(f"  {step}: {statistics.median(times):.0f} ms, and at most {max(times):.0f}")


def main(shared: Path, output: Path | None) -> None:
    with tempfile.TemporaryDirectory() as home:
        works, report = Path(home, "works.csv"), output or Path(home, "report.html")
        register(shared, works)
        try:
            cities.command(home, "load", shared / "data/tntp/Berlin-Center", "--works", works)
            cities.command(home, "evaluate", "--name", "booked")
            began = time.perf_counter()
            cities.command(home, "report", "booked", "-o", report)
            print(f"Written in {time.perf_counter() - began:.0f} s")
        finally:
            LocalServer(Path(home)).stop()
        browse(report.resolve())


if __name__ == "__main__":
    parser = cities.parser(__doc__)
    parser.add_argument("--output", type=Path, help="keep the report")
    main(**vars(parser.parse_args()))
