"""Asking a pulled network about many schedules, with no store at hand."""

import pytest

import roadmaint
from roadmaint.engine.connection import open_store
from roadmaint.engine.limits import limits_of
from roadmaint.engine.pricing import Priced
from roadmaint.engine.run import running
from roadmaint.errors import NoStartError, NotFoundError
from roadmaint.options.planning import EvaluateCall
from roadmaint.progress import SILENT
from support.two_roads import AN_HOUR_CLOSED, load

COUNT = "MATCH (n) RETURN count(n) AS nodes, sum(COUNT { (n)-->() }) AS relationships"


@pytest.fixture
def run(no_networks, tmp_path):
    load(
        tmp_path,
        "work_id,option,link_id,start,duration,working_days,working_hours,latest_end",
        "A,shut,bridge,2027-03-01,2 days,,,2027-03-14",
        "A,days,bridge,2027-03-01,3 days,Mon-Fri,08:00-18:00,2027-03-14",
        "B,,bridge,,1 day,,,",
    )
    with open_store(SILENT) as store:
        stored = store.pull(None)
    call, before = EvaluateCall(stages=4), roadmaint.query(COUNT)
    with running(stored, call, stored.works, limits_of(call, stored.works, stored.network)) as made:
        yield made
    assert roadmaint.query(COUNT) == before


def test_a_change_costs_the_difference_between_two_schedules(run):
    priced = Priced.of(run, {"B": 2})
    assert priced.delay == pytest.approx(72 * AN_HOUR_CLOSED)
    solved = run.equilibria.ue_solved
    for start in range(1, 5):
        for option in ("shut", "days"):
            other = Priced.of(run, {"A": start, "B": 2}, {"A": option})
            change = priced.change("A", start, option)
            assert change.extra_delay == pytest.approx(other.delay - priced.delay, abs=1e-6)
            assert list(change.rules) == other.verdict.broken
            assert bool(change.rules) == (start > 2)
    assert run.equilibria.ue_solved == solved  # every question had the same two equilibria


def test_errors_carry_their_facts(run):
    with pytest.raises(NoStartError) as no_start:
        Priced.of(run)
    assert no_start.value.works == ("B",)
    for asked, fact in ((("Z",), ("work", "Z")), (("A", 1, "nights"), ("option", "nights"))):
        with pytest.raises(NotFoundError) as missing:
            Priced.of(run, {"B": 1}).change(*asked)
        assert (missing.value.kind, missing.value.name) == fact
