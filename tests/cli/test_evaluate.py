import pytest

from support.commands import document, printed, refusal, run, write

pytestmark = pytest.mark.usefixtures("example_network")
CROWDED = {"5-9": 1, "7-8": 1, "9-10": 1, "10-11": 2, "12-8": 4}


@pytest.fixture
def schedule(tmp_path):
    return lambda starts: write(
        tmp_path / "own.csv", "work_id,start", *(f"{w},{start}" for w, start in starts.items())
    )


def test_a_plans_own_schedule_costs_the_same_and_claims_no_proof(schedule):
    plan = document("plan", "-V", 2)
    own = document("evaluate", schedule(plan["starts"]), "-V", 2)
    assert (own["status"], own["violations"], own["lower_bound"]) == ("feasible", [], None)
    assert own["stages"] == plan["stages"]


def test_broken_rules_are_listed_with_status_0(schedule):
    own = document("evaluate", schedule(CROWDED), "-V", 2, "--stages", 3)
    assert (own["status"], len(own["violations"])) == ("infeasible", 2)
    assert own["stages"][2]["works"] == []
    assert "over its limit of 2" in printed("show", own["plan"])
    assert document("evaluate", schedule(CROWDED))["status"] == "feasible"


def test_every_work_needs_a_start(schedule):
    assert "no start for 7-8" in refusal("evaluate", schedule({"5-9": 1}))


def test_a_stage_that_cuts_trips_off_is_a_broken_rule(schedule, tmp_path):
    printed("load", "--works", write(tmp_path / "works.csv", "work_id,link_id", "A,1", "B,2"))
    own = document("evaluate", schedule({"A": 1, "B": 1}))
    assert (own["status"], own["stages"][0]["lost_trips"]) == ("infeasible", 1200)
    assert "no route for 1,200 trips" in own["violations"][0]


def test_trips_cut_off_at_no_price_are_no_saving(schedule, tmp_path):
    printed("load", "--works", write(tmp_path / "works.csv", "work_id,link_id", "A,1", "B,2"))
    together = schedule({"A": 1, "B": 1})
    assert document("evaluate", together, "--name", "own")["saving"] is None
    assert "no saving is given" in printed("show", "own")
    printed("report", "own", "--output", tmp_path / "own.html")
    assert "there is no saving to give" in (tmp_path / "own.html").read_text("utf-8")
    assert document("evaluate", together, "--cut-off-penalty", 100)["saving"] is not None


def test_compare_gives_the_saving_and_the_works_that_moved(schedule):
    own = document("evaluate", schedule(CROWDED), "-V", 2, "--name", "own")
    best = document("plan", "-V", 2, "--name", "best")
    found = document("compare", "own", "best", "--value-of-time", 20)
    assert found["saving"] == pytest.approx(own["total_delay"] - best["total_delay"])
    assert found["saving_money"] == pytest.approx(found["saving"] / 60 * 20)
    moved = {work for work, start in CROWDED.items() if best["starts"][work] != start}
    assert {move["work"] for move in found["moved"]} == moved
    outcome = run("compare", "best", "own")
    assert "own adds 226.1 vehicle-hours" in outcome.out
    assert "own breaks rules" in outcome.err


def test_costs_from_outside_keep_their_own_unit(schedule, tmp_path):
    printed("load", "--works", write(tmp_path / "works.csv", "work_id,link_id", "A,6", "B,9"))
    apart = ("works,cost", ",100", "A,700", "B,400")
    costs = write(tmp_path / "costs.csv", *apart, "A+B,340")
    printed("evaluate", schedule({"A": 1, "B": 3}), "--costs", costs, "--name", "apart")
    assert "Total delay: 240" in printed("plan", "-V", 2, "--costs", costs, "--name", "best")
    text = printed("compare", "apart", "best")
    assert "best saves 660" in text
    assert "vehicle-hours" not in text
    together = schedule({"A": 1, "B": 1})
    assert "no cost for A+B" in refusal("evaluate", together, "--costs", write(costs, *apart))
