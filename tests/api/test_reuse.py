"""Costed sets are kept, and used again only where they still hold."""

from dataclasses import replace

import pytest

import roadmaint
from support.commands import EXAMPLE, write

pytestmark = pytest.mark.usefixtures("example_network")
SETS = 1 + 5 + 10  # the open network, each work, and each pair


def plan(network="nd", max_concurrent=2, **options):
    return roadmaint.plan(network, max_concurrent=max_concurrent, **options)


@pytest.fixture
def first(example_network):
    first = plan()
    assert first.ue_solved >= SETS
    return first


def test_planning_again_solves_nothing_even_after_reloading_the_same_files(first):
    again = plan()
    roadmaint.load(EXAMPLE, name="nd", replace=True)
    for later in (again, plan()):
        assert later.stages == first.stages
        assert later.ue_solved <= 1  # a fresh load needs the open network's flows


def test_another_limit_solves_only_to_trace_its_stages(first):
    assert plan(max_concurrent=1).ue_solved <= 1 + 5


def test_one_more_work_solves_only_its_own_sets_however_the_others_are_named(first, tmp_path):
    rows = ("new,6,10", "E,12,8", "D,10,11", "C,9,10", "B,7,8", "A,5,9")
    works = write(tmp_path / "works.csv", "work_id,from_node,to_node", *rows)
    roadmaint.load(name="nd", works=works)
    roadmaint.load(EXAMPLE, name="fresh", works=works)
    later, fresh = plan(), plan("fresh")
    assert later.ue_solved <= 6 + 1 + 3  # its sets, the open network, and each stage's traffic
    assert later.total_delay == pytest.approx(fresh.total_delay, rel=1e-5)


def test_sets_are_not_shared_between_names(first):
    roadmaint.load(EXAMPLE, name="twin")
    assert plan("twin").ue_solved >= SETS


def test_a_tighter_gap_solves_again_and_a_looser_one_does_not(example_network):
    plan(gap=1e-6)
    # A set that happened to be solved tightly enough is still used.
    assert plan(gap=1e-13).ue_solved > SETS / 2
    assert plan(gap=1e-7).ue_solved == 0


def test_changed_demand_solves_again(first):
    roadmaint.load(EXAMPLE, name="nd", replace=True, demand_factor=1.1)
    later = plan()
    assert later.ue_solved >= SETS
    assert later.baseline_cost > first.baseline_cost
    assert roadmaint.show(first.name) == replace(first, outdated=True)


def test_another_penalty_prices_stored_sets_afresh(tmp_path):
    works = write(tmp_path / "works.csv", "work_id,link_id", "A,1", "A,2")
    roadmaint.load(name="nd", works=works)
    low, high = plan(cut_off_penalty=100), plan(cut_off_penalty=101)
    assert high.total_delay - low.total_delay == pytest.approx(1200)
    with pytest.raises(roadmaint.InputError, match="no route"):
        plan()
