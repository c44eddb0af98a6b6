import csv
import json
import shutil
from datetime import date, datetime

import icalendar
import openpyxl
import pytest

import roadmaint
from support.commands import EXAMPLE, document, printed, refusal, run
from support.hostile import FORMULA, MARKUP, PLAN, hostile_plan


@pytest.fixture
def plan(no_networks, tmp_path):
    return hostile_plan(tmp_path)


def test_a_table_keeps_text_as_text_and_evaluates_to_the_same_plan(plan, tmp_path):
    printed("export", PLAN, "--output", tmp_path / "plan.csv")
    printed("export", PLAN, "--output", tmp_path / "plan.xlsx")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["work_id"] for row in rows} == {MARKUP, f"'{FORMULA}", "007"}
    assert not any(cell.startswith("=") for row in rows for cell in row.values())

    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    assert {FORMULA, MARKUP, "007", datetime(2027, 3, 1)} <= {cell.value for cell in cells}

    for name in ("plan.csv", "plan.xlsx"):
        again = document("evaluate", tmp_path / name, "-V", 2)
        assert (again["starts"], again["violations"]) == (plan.starts, [])
        assert again["total_delay"] == pytest.approx(plan.total_delay)


def test_json_calendar_and_map_agree_with_the_plan(plan, tmp_path):
    exported = json.loads(roadmaint.export(PLAN, tmp_path / "plan.json").read_text())
    assert exported == document("show", PLAN)

    text = roadmaint.export(PLAN, tmp_path / "plan.ics").read_bytes()
    events = {str(e["summary"]): e for e in icalendar.Calendar.from_ical(text).walk("VEVENT")}
    long = events[f"{FORMULA}: {MARKUP}"]
    assert (len(events), long.start, long.end) == (3, date(2027, 3, 1), date(2027, 3, 15))

    outcome = run("export", PLAN, "--output", tmp_path / "plan.geojson")
    assert "do not look like longitude and latitude" in outcome.err
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    works = {f["properties"].get("work_id"): f["geometry"] for f in features}
    assert works[MARKUP] == {"type": "MultiLineString", "coordinates": [[[1, 2], [1, 1]]]}
    changes = [f["properties"] for f in features if f["properties"]["kind"] == "flow_change"]
    assert [(c["stage"], c["link_id"], c["flow_change"]) for c in changes] == [
        (stage.number, shift.link, shift.flow_change)
        for stage in plan.stages
        for shift in stage.shifts
    ]


def test_what_cannot_be_written_is_refused_and_leaves_no_file(no_networks, tmp_path):
    city = shutil.copytree(EXAMPLE, tmp_path / "city", ignore=shutil.ignore_patterns("nodes.*"))
    roadmaint.load(city)
    roadmaint.plan(max_concurrent=2, name="p")
    for command, name, cause in [
        ("export", "p.ics", "--start"),
        ("export", "p.geojson", "--nodes"),
        ("export", "p.doc", ".xlsx"),
        ("export", "absent/p.csv", "Can't write"),
        ("report", "p.pdf", ".html"),
    ]:
        assert cause in refusal(command, "p", "--output", tmp_path / name)
    assert "no plan 'q'" in refusal("report", "q", "--output", tmp_path / "q.html")
    assert [path.name for path in tmp_path.iterdir()] == ["city"]
