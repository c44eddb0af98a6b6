"""The public networks and the cases with known answers, through the commands."""

import json

import pytest

from support.commands import document, printed, write
from support.shared import shared

pytestmark = pytest.mark.usefixtures("no_networks")
CHICAGO_FLAGS = ("--toll-factor", 0.02, "--distance-factor", 0.04)


def slow(name):
    return pytest.param(name, marks=pytest.mark.slow)


def load_case(name):
    """Load a case, and return it with the flags that `plan` and `evaluate` take."""
    case = json.loads(shared("cases/expected.json").read_text())[name]
    printed("load", shared(case["network"]), "--works", shared(case["works"]), *case["load"])
    return case, [shared(flag) if flag.endswith(".csv") else flag for flag in case["plan"]]


@pytest.mark.parametrize(
    ("network", "flags", "beckmann", "total_cost"),
    [
        ("SiouxFalls", (), 4_231_335.28710744, 7_480_225.345),
        ("Chicago-Sketch", CHICAGO_FLAGS, 17_313_018.7387477, 18_935_450.262),
        ("Winnipeg", (), 827_911.494629963, 925_828.074),
        ("Barcelona", (), 1_265_654.92203176, 1_365_715.684),
    ],
)
def test_the_published_objectives_are_matched(network, flags, beckmann, total_cost):
    printed("load", shared(f"data/tntp/{network}"), *flags)
    result = document("assign", "--gap", 1e-12)
    assert result["relative_gap"] <= 1e-12
    assert result["beckmann"] == pytest.approx(beckmann, rel=1e-10)
    assert result["total_cost"] == pytest.approx(total_cost, rel=1e-8)


def test_closing_the_braess_link_helps(tmp_path):
    works = write(tmp_path / "works.csv", "work_id,from_node,to_node", "middle,3,4")
    printed("load", shared("data/tntp/Braess-Example"), "--works", works)
    assert document("assign")["total_cost"] == pytest.approx(552)
    assert document("assign", "--works", "middle")["total_cost"] == pytest.approx(498)
    assert document("assign", "--system-optimum")["total_cost"] == pytest.approx(498)
    assert document("plan", "-V", 1)["total_delay"] == pytest.approx(-54)


@pytest.mark.parametrize(
    "name",
    [
        "nguyen-dupuis",
        "siouxfalls-10",
        "siouxfalls-20",
        "anaheim-30",
        "siouxfalls-rules",
        "bosch-siouxfalls-9",
        slow("bosch-siouxfalls-12"),
        slow("rey-barcelona-20"),
        slow("chicago-20"),
    ],
)
def test_a_proved_optimum_is_reached_and_stored(name):
    case, flags = load_case(name)
    plan = document("plan", *flags)
    assert plan["status"] == "optimal"
    assert plan["total_delay"] == pytest.approx(case["total_delay"], rel=1e-4)
    rows = document("query", "optimal-schedule")["rows"]
    assert [row["works"] for row in rows] == [stage["works"] for stage in plan["stages"]]
    assert document("query", "check-optimal")["rows"][0]["optimal"] is True


@pytest.mark.parametrize("name", ["siouxfalls-rules", "bosch-siouxfalls-76", "bosch-anaheim-80"])
def test_a_known_schedule_has_its_known_delay(name, tmp_path):
    case, flags = load_case(name)
    rows = (f"{work},{start}" for work, start in case["starts"].items())
    plan = document("evaluate", write(tmp_path / "starts.csv", "work_id,start", *rows), *flags)
    assert (plan["status"], plan["violations"]) == ("feasible", [])
    assert plan["starts"] == case["starts"]
    assert plan["total_delay"] == pytest.approx(case["total_delay"], rel=1e-4)


def test_a_huge_cost_that_is_not_chosen_blunts_no_proof(monkeypatch):
    monkeypatch.chdir(shared("cases/huge-cost"))
    printed("load", ".")
    flags = "-V", 3, "--stages", 6, "--calendar", "calendar.csv", "--costs", "costs.csv"
    plan = document("plan", *flags)
    assert (plan["status"], plan["total_delay"]) == ("optimal", pytest.approx(798.59))


def test_the_papers_costs_give_its_schedule_and_the_recurrence_does_not():
    load_case("nguyen-dupuis")
    flags = ("-V", 2, "--objective", "total", "--costs", shared("cases/paper-table-2.csv"))
    best = document("plan", *flags)
    assert (best["status"], best["total_cost"], best["ue_solved"]) == ("optimal", 32_702, 0)
    stages = sorted(stage["works"] for stage in best["stages"])
    assert stages == [["10-11"], ["5-9", "9-10"], ["7-8", "12-8"]]
    greedy = document("plan", *flags, "--method", "recurrence")
    assert (greedy["status"], greedy["total_cost"]) == ("feasible", pytest.approx(36_604.4))


@pytest.mark.parametrize(
    "name",
    [
        "fixed-option-cuts-off",
        "fixed-option-breaks-rules",
        "working-days-over-a-weekend",
        "option-on-its-days-off",
        "month-stages-lose-hours",
        "hours-by-day-lose-hours",
        "after-in-one-week",
        "phases",
        "busy-days",
        "one-day-unbooked",
        "gain-from-stranding",
    ],
)
def test_no_saving_comes_from_work_that_is_not_done(name, monkeypatch):
    monkeypatch.chdir(shared("cases/savings"))
    case = json.loads(shared("cases/savings/expected.json").read_text())[name]
    printed("load", case["network"], "--works", case["works"], *case["load"])
    plan = document("plan", *case["plan"])
    found = {"moves": len(plan["moves"]), "options": plan["options"]}
    found["total_delay"] = pytest.approx(plan["total_delay"], rel=1e-6)
    assert {key: found[key] for key in found if key in case} == {
        key: case[key] for key in found if key in case
    }
