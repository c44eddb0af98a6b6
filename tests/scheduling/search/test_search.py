import pytest

from roadmaint.deadline import Deadline
from roadmaint.errors import InputError
from roadmaint.model.limits import CalendarRow, Limits
from roadmaint.progress import SILENT
from roadmaint.scheduling.feasibility.horizon import settle_horizon
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.search.chains import search
from support.networks import braess, grid, work
from support.programmes import Case, random_case


def halved(count, **rules):
    return [work(f"W{n}", n % 24, capacity_factor=0.5, **rules) for n in range(count)]


DEGENERATE = {
    "one work": Case(halved(1), Limits(1), network=grid(0)),
    "one stage": Case(halved(3), Limits(9, 1), network=grid(0)),
    "no delay": Case(
        [work(name, 0, capacity_factor=1.0) for name in "ABC"], Limits(2), network=grid(0)
    ),
    "no crews": Case(halved(4, crews=0), Limits(2, crews=0, budget=0), network=grid(0)),
    "no demand": Case(halved(3), Limits(2, calendar={1: CalendarRow(0.0)}), network=grid(0)),
    "a gain": Case([work("A", 3), work("B", 3)], Limits(2, 3), network=braess()),
    "past 64 works": Case(halved(70, duration=2), Limits(5), network=grid(0)),
}


def check_search(case, seconds):
    costs = case.costs()
    programme, first, _ = settle_horizon(case.programme(), costs, Deadline(), SILENT)
    weights = Weights(programme, costs)
    costs.cost(programme.keys(first))
    found = search(weights, first, Deadline(seconds), SILENT, 0)
    for starts in found[:5]:
        assert case.lawful(starts)
        assert programme.last_stage(starts) <= programme.horizon
        assert weights.total(starts) == pytest.approx(case.value(starts), rel=1e-6, abs=1e-2)
    assert min(map(weights.total, found)) <= weights.total(first)


def test_search_returns_only_lawful_and_truly_costed_schedules():
    cases = [random_case(seed, table=seed % 2 > 0) for seed in range(900, 950)]
    cases = [case for case in cases if case.has_schedule()]
    assert len(cases) > 15
    for case in cases:
        check_search(case, 0.1)


@pytest.mark.parametrize("name", DEGENERATE)
def test_search_survives_the_degenerate(name):
    check_search(DEGENERATE[name], 0.2)


@pytest.mark.parametrize("name", DEGENERATE)
def test_a_deadline_already_passed_still_gives_a_whole_schedule(name):
    case = DEGENERATE[name]
    schedule = case.plan(seconds=0)
    value = case.value(schedule.route.starts)
    assert case.lawful(schedule.route.starts)
    assert schedule.route.graph.states[0].cost_to_go == pytest.approx(value, rel=1e-6, abs=1e-2)


def test_too_many_sets_are_searched_or_refused():
    case = Case(halved(80), Limits(8), network=grid(0))
    schedule = case.plan(seconds=1)
    assert (schedule.method, schedule.status) == ("search", "feasible")
    assert case.lawful(schedule.route.starts)
    assert schedule.lower_bound <= case.value(schedule.route.starts)
    with pytest.raises(InputError, match="Leave --method out"):
        case.plan("stage-graph", seconds=0.2)
