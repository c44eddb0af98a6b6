"""A plan whose names would do harm if they were ever taken for markup or a formula."""

import csv

import roadmaint
from support.commands import EXAMPLE, write

MARKUP = "<img src=x onerror=alert(1)>"
FORMULA = "=1+1"
PLAN = "</script><b>a/b & c"


def hostile_plan(folder):
    """Three works in two dated stages, on a network named `nd`."""
    works = folder / "works.csv"
    with works.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [
                ("work_id", "name", "from_node", "to_node", "duration"),
                (MARKUP, FORMULA, 5, 9, 1),
                (FORMULA, MARKUP, 7, 8, 2),
                ("007", '<a href="x">Straße; {{ 1 + 1 }}</a>', 9, 10, 1),
            ]
        )
    head, *rows = (EXAMPLE / "links.csv").read_text().split()
    links = write(folder / "streets.csv", f"{head},name", *(f"{row},{MARKUP}" for row in rows))
    files = {"demand": EXAMPLE / "demand.csv", "nodes": EXAMPLE / "nodes.csv", "works": works}
    roadmaint.load(links, name="nd", replace=True, **files)
    return roadmaint.plan(
        "nd", name=PLAN, max_concurrent=2, start="2027-03-01", value_of_time=20, replace=True
    )
