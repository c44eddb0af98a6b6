"""From a register to a plan and back to a feed, through the commands."""

import csv
import json

import jsonschema
import openpyxl
import pytest

import roadmaint
from support.commands import document, printed, refusal, write
from support.hostile import FORMULA, MARKUP
from support.shared import shared
from support.town import line, write_town

HEAD = "Ref,Title,Street,Geometry,Traffic management,Start date,End date,Working hours"
ROWS = {
    "A": f"{MARKUP},High St,{line((5, 2), (395, 2))},Contraflow,2027-06-07,2027-06-08,09:30-15:30",
    "B": f"{FORMULA},A1,{line((5, 401), (595, 401))},,2027-06-14,2027-06-18,",
    "C": f"Gas,Back Alley,{line((250, 9), (300, 9))},Road closure,2027-06-07,2027-06-11,",
}


@pytest.fixture
def register(no_networks, tmp_path):
    flags = "--crs", 27700, "--time-zone", "Europe/London", "--periods", "typical"
    printed("load", write_town(tmp_path / "town"), *flags)
    return lambda rows: write(
        tmp_path / "register.csv", HEAD, *(f"{k},{v}" for k, v in rows.items())
    )


def links_of(placement):
    return {work["work_id"]: set(work["links"]) for work in placement["placed"]}


def edit(path, change):
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        head, *rows = ([cell or "" for cell in row] for row in book.active.values)
    else:
        with path.open(encoding="utf-8-sig", newline="") as file:
            head, *rows = csv.reader(file)
    rows = [head, *(list(change(dict(zip(head, row, strict=True))).values()) for row in rows)]
    if path.suffix == ".xlsx":
        for at, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if (cell := book.active.cell(at, column)).value != (value or None):
                    cell.value = value
        book.save(path)
    else:
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_corrections_survive_the_next_register(register, tmp_path, ending):
    works, page = tmp_path / f"works.{ending}", tmp_path / "review.html"
    first = document("place", register(ROWS), "-o", works, "-o", page)
    assert [work["work_id"] for work in first["unplaced"]] == ["C"]
    assert MARKUP not in page.read_text(encoding="utf-8")
    assert page.read_text(encoding="utf-8").count("<svg") == 3
    assert "--default-closure" in refusal("load", "--works", works)
    fixes = {"B": {"closure": "shoulder"}, "C": {"link_id": "s1-s2"}}
    edit(works, lambda row: row | fixes.get(row["work_id"], {}))

    later = {"B": ROWS["B"], "C": ROWS["C"].replace("06-11", "06-25"), "D": ROWS["A"]}
    second = document("place", register(later), "-o", works)
    assert links_of(second) == {
        "B": links_of(first)["B"],
        "C": {"s1-s2"},
        "D": links_of(first)["A"],
    }
    assert document("place", register(later), "-o", works)["placed"] == second["placed"]
    printed("load", "--works", works)
    stored = (
        "MATCH (w:Work)-[r]->(:Link) RETURN DISTINCT w.name AS n, w.end AS e, r.capacity_factor "
        "AS f"
    )
    assert {tuple(row.values()) for row in roadmaint.query(stored)} == {
        (FORMULA, "2027-06-18", 0.9),
        ("Gas", "2027-06-25", 0),
        (MARKUP, "2027-06-08", 0.4),
    }
    assert "not written by" in refusal("place", works, "-o", tmp_path / "register.csv")


def test_a_plan_counts_the_unplaced_and_goes_out_as_a_feed(register, tmp_path):
    path = register(ROWS)
    printed("load", "--works", path, "--default-closure", "lane closure")
    assert [work["work_id"] for work in document("evaluate", "--name", "p")["unplaced"]] == ["C"]
    assert "Not placed on the network, and so not in it: 1 work" in printed("show", "p")
    shape = json.loads(roadmaint.export("p", tmp_path / "p.geojson").read_text())["features"][0]
    assert shape["geometry"]["coordinates"][0][0] == pytest.approx([0.856, 51.124], abs=0.002)

    feed = roadmaint.export("p", tmp_path / "p.wzdx.json")
    events = json.loads(feed.read_text())
    jsonschema.validate(
        events, json.loads(shared("data/registers/wzdx/wzdx-4.2-bundled.json").read_text())
    )
    assert events["features"][0]["properties"]["start_date"] == "2027-06-07T08:30:00Z"
    before, again = links_of(document("place", path)), links_of(document("place", feed))
    assert again == {
        "A@2027-06-07T09:30": before["A"],
        "A@2027-06-08T09:30": before["A"],
        "B": before["B"],
    }
