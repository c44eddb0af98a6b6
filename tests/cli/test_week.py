"""The week, options and money, through the commands and the store."""

import json

import openpyxl
import pytest

import roadmaint
from support.commands import EXAMPLE, document, printed, refusal, write
from support.shared import shared

PERIODS = (
    "period,days,hours,demand_factor,demand",
    "am,Mon-Fri,07:00-09:00,1,",
    "pm,Mon-Fri,16:00-18:00,0.9,pm.csv",
    "night,Mon-Sun,20:00-06:00,0.1,",
)
WORKS = (
    "work_id,option,link_id,capacity_factor,working_days,working_hours,duration,cost",
    "bridge,close,6,0,,,1,1000",
    "bridge,nights,6,0,Mon-Fri,20:00-05:00,2,1500",
    "drains,close,9,0,,,1,1000",
    "drains,gold,12,0.9,,,1,90000",
    "gate,shut,3,0,,,1,1",
    "gate,shut,4,0,,,1,1",
    "gate,half,3,0.5,,,1,50",
)
MONEY = "-V", 2, "--stages", 3, "--objective", "money", "--value-of-time", 10, "--currency", "£"


@pytest.fixture
def town(no_networks, tmp_path):
    write(tmp_path / "pm.csv", "origin,destination,trips", "1,2,700", "4,3,900")
    periods, works = write(tmp_path / "periods.csv", *PERIODS), write(tmp_path / "w.csv", *WORKS)
    printed("load", EXAMPLE, "--name", "town", "--periods", periods, "--works", works)


def test_one_hour_of_each_stage_is_the_plan_without_periods(example_network, tmp_path):
    before = document("plan", "-V", 2, "--name", "before")
    assert "vehicle-hours (one demand period for each stage)" in printed("show", "before")
    printed(
        "load", "--periods", write(tmp_path / "p.csv", "period,days,hours", "one,Tue,08:00-09:00")
    )
    after = document("plan", "-V", 2, "--name", "after")
    assert (after["total_delay"], after["starts"]) == (before["total_delay"], before["starts"])
    assert after["ue_solved"] == 0
    assert [plan["outdated"] for plan in roadmaint.list_plans()] == [False, True]
    assert document("compare", "before", "after")["saving"] is None


def test_options_are_chosen_for_money_and_explained(town, tmp_path):
    plan = document("plan", *MONEY, "--name", "p")
    assert plan["options"] == {"bridge": "nights", "drains": "close", "gate": "half"}
    assert (plan["status"], plan["works_cost"]) == ("optimal", 2550)
    assert plan["total_money"] == pytest.approx(2550 + plan["total_delay"] / 6)
    (proof,) = roadmaint.query("check-optimal")
    assert (proof["optimal"], proof["path_cost"]) == (True, pytest.approx(plan["total_money"]))
    parts = roadmaint.query("period-delays")
    assert sum(row["delay"] for row in parts) == pytest.approx(plan["total_delay"])
    assert {row["period"]: row["hours"] for row in parts} == {"am": 10, "pm": 10, "night": 70}
    assert roadmaint.query("link-restricted", {"link": 12}) == []
    assert "The works cost: £2,550" in printed("show", "p")

    other = {(row["work"], row["option"]): row for row in roadmaint.query("options")}
    assert "no route" in other["gate", "shut"]["rules"][0]
    path = roadmaint.export("p", tmp_path / "p.csv")
    path.write_bytes(path.read_bytes().replace(b",nights,", b",close,"))
    edited = document("evaluate", path, *MONEY, "--name", "q")
    extra = pytest.approx(edited["total_money"] - plan["total_money"])
    assert other["bridge", "close"]["extra_money"] == extra
    starts = document("why", "p", "bridge")["starts"]
    assert starts[plan["starts"]["bridge"] - 1]["extra_money"] == extra
    assert len(roadmaint.query("options", {"plan": "p"})) == len(other) == 6
    assert [each["to_option"] for each in document("compare", "p", "q")["switched"]] == ["close"]
    units = openpyxl.load_workbook(roadmaint.export("p", tmp_path / "p.xlsx"))["Units"].values
    assert {("Schedule", "cost", "£"), ("Stages", "cost", "vehicle-minutes")} <= set(units)
    again = document("plan", "--from", "p")
    assert (again["options"], again["currency"], again["ue_solved"]) == (plan["options"], "£", 0)


def test_periods_are_replaced_alone_and_older_plans_keep_theirs(town, tmp_path):
    printed("plan", *MONEY, "--name", "old")
    before = document("why", "old", "bridge")
    works = "MATCH (w:Work) RETURN elementId(w) AS id"
    kept = roadmaint.query(works)
    printed("load", "--periods", "typical")
    assert roadmaint.query(works) == kept
    assert document("why", "old", "bridge") == before
    assert "Victoria" in printed("plan", *MONEY, "--name", "new")
    assert "--periods" in refusal("load", "--periods", "none")
    printed("delete", "--plan", "old")
    assert roadmaint.query("MATCH (m:Matrix) RETURN m") == []
    assert "--value-of-time" in refusal("plan", "-V", 2, "--objective", "money")


def test_a_night_costs_one_night(town, tmp_path):
    row = "A,6,2027-03-02 22:00,2027-03-03 04:30"
    printed("load", "--works", write(tmp_path / "w.csv", "work_id,link_id,start,end", row))
    closed, usual = (document("assign", "--period", "night", *w) for w in (["--works", "A"], []))
    hourly = closed["total_cost"] - usual["total_cost"]
    assert document("evaluate")["total_delay"] == pytest.approx(6.5 * hourly)


def test_periods_loaded_later_name_zones_as_the_demand_did(no_networks, tmp_path):
    write(tmp_path / "nodes.csv", "node_id,x,y,zone_id", "1,0,0,2", "2,1,0,1")
    write(tmp_path / "links.csv", "from,to,capacity,free_flow_time,b", "1,2,9,5,0", "2,1,9,7,0")
    write(tmp_path / "demand.csv", "o_zone_id,d_zone_id,trips", "1,2,1")
    write(tmp_path / "pm.csv", "origin,destination,trips", "1,2,10")
    printed("load", tmp_path)
    printed("load", "--periods", write(tmp_path / "p.csv", "period,demand", "pm,pm.csv"))
    assert document("assign", "--period", "pm")["total_cost"] == 70


@pytest.mark.parametrize("name", ["booked-as-of", "booked-pinned", "week-hours", "week-options"])
def test_the_programmes_with_known_answers(no_networks, monkeypatch, name):
    monkeypatch.chdir(shared("cases/programmes"))
    case = json.loads(shared("cases/programmes/expected.json").read_text())[name]
    printed("load", shared(case["network"]), "--works", case["works"], *case["load"])
    plan = document("plan", *case["plan"])
    assert (plan["status"], plan["options"]) == ("optimal", case.get("options", {}))
    for key in {"total_delay", "booked_delay", "total_money"} & case.keys():
        assert plan[key] == pytest.approx(case[key], rel=1e-4)
