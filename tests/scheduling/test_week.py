"""Periods, working hours and options, against a brute force that goes hour by hour."""

import math
import random
from itertools import product

import pytest

from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError
from roadmaint.progress import SILENT
from roadmaint.scheduling import planner
from roadmaint.scheduling.checker import check
from roadmaint.scheduling.feasibility import any_schedule
from roadmaint.scheduling.feasibility.horizon import settle_horizon
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.search.chains import search
from support.weeks import random_weekly


def least(case):
    return min(map(case.value, case.schedules), default=math.inf)


@pytest.mark.parametrize("seed", range(60))
def test_every_method_finds_the_best_start_and_option(seed, monkeypatch):
    case = random_weekly(seed)
    if least(case) == math.inf:
        with pytest.raises(NoScheduleError):
            case.plan()
        return
    best, costs = pytest.approx(least(case), rel=1e-5, abs=1e-2), case.costs()
    found = [case.plan(costs=costs)]
    monkeypatch.setattr(any_schedule, "likely_orders", lambda _: [])
    monkeypatch.setattr(planner, "whole_graph", lambda *_: None)
    monkeypatch.setattr(planner, "search", lambda *_: [])
    found.append(case.plan(costs=costs))
    for schedule in found:
        chosen = case.schedule_of(schedule.programme, schedule.route.starts)
        assert chosen in case.schedules
        assert (schedule.status, case.value(chosen)) == ("optimal", best)
        assert schedule.route.graph.states[0].cost_to_go == best


def test_the_checker_agrees_with_brute_force():
    rng, verdicts = random.Random(0), []
    for case in map(random_weekly, range(40)):
        places = (product(one.jobs, range(1, case.limits.stages + 1)) for one in case.works)
        every = [dict(zip("ABC", each, strict=True)) for each in product(*places)]
        for schedule in [*rng.sample(every, 15), *case.schedules[:5]]:
            starts = {name: start for name, (_, start) in schedule.items()}
            options = {name: way.option for name, (way, _) in schedule.items()}
            verdicts.append(not check(case.works, case.limits, starts, options).broken)
            assert verdicts[-1] == (schedule in case.schedules)
    assert 100 < sum(verdicts) < len(verdicts) - 100


def test_a_search_finds_the_best_of_small_cases():
    cases = [case for case in map(random_weekly, range(100, 120)) if least(case) < math.inf]
    found = 0
    for case in cases:
        costs = case.costs()
        programme, first, _ = settle_horizon(case.programme(), costs, Deadline(), SILENT)
        weights = Weights(programme, costs)
        costs.cost(programme.keys(first))
        starts = search(weights, first, Deadline(0.3), SILENT, 0)[0]
        schedule = case.schedule_of(programme, starts)
        assert schedule in case.schedules
        assert weights.objective(starts) == pytest.approx(case.value(schedule), rel=1e-5, abs=1e-2)
        found += case.value(schedule) == pytest.approx(least(case), rel=1e-3, abs=1e-2)
    assert found >= 0.8 * len(cases) > 8
