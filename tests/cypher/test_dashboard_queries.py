"""The queries behind the page, against equilibria solved apart from the plan."""

from itertools import combinations

import pytest

import roadmaint
from support.commands import write


@pytest.fixture
def plan(example_network):
    return roadmaint.plan(max_concurrent=2, name="p")


def delay(*works):
    return roadmaint.assign(works=works).total_cost - roadmaint.assign().total_cost


def test_those_who_are_hit_add_up_to_the_stage_and_come_worst_first(plan):
    for stage in plan.stages:
        *pairs, rest = roadmaint.query("who-is-hit", {"stage": stage.number})
        losses = [pair["delay"] for pair in pairs]
        assert losses == sorted(losses, reverse=True)
        assert losses == pytest.approx([pair["trips"] * pair["extra_time"] for pair in pairs])
        assert sum(losses) + rest["delay"] == pytest.approx(stage.delay)
        # All four pairs fit in the list, so the rest are only those that gain.
        assert rest["origin"] is None
        assert rest["delay"] < 1e-4 * stage.delay
    assert {row["stage"] for row in roadmaint.query("who-is-hit")} == {1, 2, 3}


def test_interactions_are_pairs_less_their_works_alone(plan):
    alone = {row["work"]: row["delay_alone"] for row in roadmaint.query("plan-works")}
    assert alone == pytest.approx({work: delay(work) for work in plan.starts}, abs=0.1)
    rows = roadmaint.query("interactions")
    assert len(rows) == len(list(combinations(alone, 2)))
    for row in (rows[0], rows[-1]):
        a, b = row["work_a"], row["work_b"]
        assert row["interaction"] == pytest.approx(delay(a, b) - alone[a] - alone[b], abs=0.1)


def test_a_pair_that_cuts_trips_off_is_marked(example_network, tmp_path):
    works = write(tmp_path / "works.csv", "work_id,from_node,to_node", "A,1,5", "B,1,12", "C,7,8")
    roadmaint.load(works=works)
    roadmaint.plan(max_concurrent=2)
    cutting = [row for row in roadmaint.query("interactions") if row["cuts_off"]]
    assert [(row["work_a"], row["work_b"], row["delay"]) for row in cutting] == [("A", "B", None)]


def test_the_drawn_graph_begins_with_the_plan_and_changes_match_an_assignment(plan):
    steps = roadmaint.query("stage-graph", {"limit": 10})
    assert [step["optimal"] for step in steps] == [True] * 3 + [False] * 7
    assert sum(step["weight"] for step in steps[:3]) == pytest.approx(plan.total_delay)

    first = roadmaint.query("flow-changes")[0]
    during, before = roadmaint.assign(works=plan.stages[0].works).flows, roadmaint.assign().flows
    expected = [during[str(link)] - before[str(link)] for link in first["links"]]
    assert len(expected) > 10
    assert first["flow_changes"] == pytest.approx(expected, abs=0.1)


def test_a_deleted_plan_leaves_no_impacts(plan):
    roadmaint.delete(plan="p")
    assert roadmaint.query("MATCH (n) WHERE n.plan = 'p' RETURN count(n) AS n") == [{"n": 0}]
