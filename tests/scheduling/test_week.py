"""Periods, working hours, options and phases, against a brute force that goes hour by hour."""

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


@pytest.mark.parametrize("seed", range(80))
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
    for case in map(random_weekly, range(24)):
        places = [
            [(one.jobs[0], case.booked_stage(one))]
            if case.is_stuck(one)
            else list(product(one.jobs, range(1, case.limits.stages + 1)))
            for one in case.works
        ]
        drawn = [dict(zip("ABC", map(rng.choice, places), strict=True)) for _ in range(15)]
        for schedule in [*drawn, *case.schedules[:: len(case.schedules) // 8 + 1]]:
            options = {name: job.option for name, (job, _) in schedule.items()}
            verdict = check(case.works, case.limits, case.first_stages(schedule), options)
            verdicts.append(not verdict.broken)
            assert verdicts[-1] == (schedule in case.schedules)
    assert 60 < sum(verdicts) < len(verdicts) - 60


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
