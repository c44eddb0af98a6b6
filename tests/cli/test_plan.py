import re

import pytest

from support.commands import document, printed, refusal, write

pytestmark = pytest.mark.usefixtures("example_network")


def load_works(folder, *lines):
    printed("load", "--works", write(folder / "works.csv", *lines))


def test_the_demo_can_be_run_again_and_its_hint_works():
    assert document("demo")["total_delay"] == pytest.approx(15_758.442, rel=1e-4)
    text = printed("demo")
    assert "optimal (proved)" in text
    assert "Total delay: 262.6 vehicle-hours" in text
    assert "Saving against file order: 2.03 vehicle-hours" in text
    assert document(*text.partition("Next: roadmaint ")[2].split())["rows"]


def test_six_works_in_pairs_store_figure_1_and_the_query_gives_what_was_printed(tmp_path):
    load_works(
        tmp_path, "work_id,link_id,capacity_factor", *(f"W{n},{n + 5},0.5" for n in range(6))
    )
    text = printed("plan", "-V", 2)
    counts = "RETURN COUNT { (:State) } AS states, COUNT { (:State)-[:STEP]->(:State) } AS steps"
    assert document("query", counts)["rows"] == [{"states": 32, "steps": 120}]
    rows = document("query", "optimal-schedule")["rows"]
    assert len(rows) == 3
    table = re.findall(r"^ +(\d) +(W\d, W\d) ", text, re.MULTILINE)
    assert table == [(str(row["stage"]), ", ".join(row["works"])) for row in rows]


def test_show_gives_what_plan_gave():
    plan = document("plan", "-V", 2)
    assert document("show", plan["plan"]) == plan
    assert [stage["stage"] for stage in plan["stages"]] == [1, 2, 3]
    assert plan["lower_bound"] == pytest.approx(plan["total_delay"])
    assert plan["total_cost"] == pytest.approx(3 * plan["baseline_cost"] + plan["total_delay"])
    assert plan["saving"] == pytest.approx(plan["file_order_delay"] - plan["total_delay"])


def test_a_taken_name_needs_replace_and_an_unnamed_plan_gets_a_fresh_one():
    printed("plan", "-V", 2, "--name", "spring")
    assert "--replace" in refusal("plan", "-V", 1, "--name", "spring")
    assert document("show", "spring")["max_concurrent"] == 2
    assert document("plan", "-V", 1, "--name", "spring", "--replace")["max_concurrent"] == 1
    assert document("plan", "-V", 2)["plan"] != document("plan", "-V", 2)["plan"]


def test_a_spare_stage_is_used_for_delay_and_not_for_total_cost():
    assert len(document("plan", "-V", 2, "--stages", 4)["stages"]) == 4
    assert len(document("plan", "-V", 2, "--stages", 4, "--objective", "total")["stages"]) == 3


def test_dates_bind_works_and_are_shown_with_money(tmp_path):
    load_works(tmp_path, "work_id,link_id,earliest_start", "A,6,2027-03-11", "B,9,")
    assert "--start" in refusal("plan", "-V", 1)
    flags = ("--start", "2027-03-01", "--stage-days", 10, "--value-of-time", 30)
    plan = document("plan", "-V", 1, "--name", "p", *flags)
    stages = [(s["works"], s["start_date"], s["end_date"]) for s in plan["stages"]]
    assert stages == [(["B"], "2027-03-01", "2027-03-10"), (["A"], "2027-03-11", "2027-03-20")]
    assert plan["total_delay_money"] == pytest.approx(plan["total_delay"] / 60 * 30)
    assert "2027-03-11 to 2027-03-20" in printed("show", "p")
    dearer = document("show", "p", "--value-of-time", 60)
    assert dearer["total_delay_money"] == pytest.approx(2 * plan["total_delay_money"])


def test_a_sweep_agrees_with_planning_each_variant_and_stores_one_plan():
    sweep = {row["change"]: row for row in document("plan", "-V", 2, "--sweep")["sweep"]}
    assert len(document("list")["plans"]) == 1
    assert sweep["one stage fewer"]["status"] == "infeasible"
    for change, flags in {
        "one fewer at once": ("-V", 1),
        "one more at once": ("-V", 3),
        "one stage more": ("-V", 2, "--stages", 4),
    }.items():
        assert sweep[change]["total_delay"] == pytest.approx(
            document("plan", *flags)["total_delay"]
        )
    assert re.search("one stage fewer.*no schedule", printed("plan", "-V", 2, "--sweep"))


def test_a_sweep_by_total_cost_shows_each_variants_cost():
    hours = document("plan", "-V", 3, "--objective", "total")["total_cost"] / 60
    text = printed("plan", "-V", 2, "--objective", "total", "--sweep")
    assert re.search(rf"one more at once +3 +2 +{hours:,.0f} ", text)


def test_a_work_that_cuts_trips_off_needs_a_penalty(tmp_path):
    load_works(tmp_path, "work_id,link_id", "A,1", "A,2")
    message = refusal("plan", "-V", 1)
    assert "Work A leaves no route for 1,200 trips" in message
    assert "1 → 3" in message
    assert "--cut-off-penalty" in refusal("assign", "--works", "A")
    (stage,) = document("plan", "-V", 1, "--cut-off-penalty", 100)["stages"]
    alone = document("assign", "--works", "A", "--cut-off-penalty", 0)
    assert stage["lost_trips"] == alone["lost_trips"] == 1200
    assert stage["cost"] == pytest.approx(alone["total_cost"] + 1200 * 100)


def test_works_that_cut_trips_off_together_are_kept_apart(tmp_path):
    load_works(tmp_path, "work_id,link_id", "A,1", "B,2")
    assert sorted(document("plan", "-V", 2)["starts"].values()) == [1, 2]
    assert "A and B" in refusal("plan", "-V", 2, "--stages", 1, status=3)


def test_rules_that_clash_end_with_status_3_and_store_nothing(tmp_path):
    load_works(tmp_path, "work_id,link_id,duration,latest_end,not_with", "A,6,2,3,B", "B,9,2,3,")
    assert re.search("A and B.*may not run together", refusal("plan", "-V", 2, "--json", status=3))
    assert document("list")["plans"] == []


def test_a_works_id_cannot_steer_the_terminal(tmp_path):
    load_works(tmp_path, "work_id,link_id", "[red]A[/red],6")
    assert "[red]A[/red]" in printed("plan", "-V", 1)
    assert "\x1b" not in printed("query", "RETURN '\x1b[2J' AS text")
