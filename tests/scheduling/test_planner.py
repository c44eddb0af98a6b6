"""Every way of choosing a schedule, against brute force."""

import random
from dataclasses import replace

import pytest

from roadmaint.deadline import Deadline
from roadmaint.errors import InputError, NoScheduleError
from roadmaint.model.limits import CalendarRow, Limits
from roadmaint.scheduling import planner
from roadmaint.scheduling.feasibility import any_schedule
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.proof.lower_bound import lower_bound
from roadmaint.scheduling.proof.set_selection import select
from roadmaint.scheduling.stage_sets import sets_among
from support.networks import braess, work
from support.programmes import Case, random_case, random_table

CASES = [
    *((seed, True, True) for seed in range(120)),
    *((seed, False, True) for seed in range(200, 260)),
    *((seed, True, False) for seed in range(300, 320)),
    *((seed, False, False) for seed in range(400, 430)),
]


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize(("seed", "table", "rules"), CASES)
def test_every_method_equals_brute_force(seed, table, rules, monkeypatch):
    case = random_case(seed, table=table, rules=rules)
    if not case.has_schedule():
        with pytest.raises(NoScheduleError):
            case.plan()
        return
    best, costs = min(case.values.values()), case.costs()
    schedules = [case.plan(costs=costs), case.plan("stage-graph")]
    assert all(schedule.route.graph.complete for schedule in schedules)

    # Again by the models alone: no first fit to begin with, and no whole graph to end with.
    monkeypatch.setattr(any_schedule, "likely_orders", lambda _: [])
    monkeypatch.setattr(planner, "whole_graph", lambda *_: None)
    monkeypatch.setattr(planner, "search", lambda *_: [])
    schedules.append(case.plan(costs=costs))
    programme = schedules[-1].programme
    model = "set-partitioning" if programme.interchangeable else "time-indexed"
    assert schedules[-1].method == model

    for schedule in schedules:
        assert schedule.status == "optimal"
        assert case.values[schedule.route.starts] == close(best)
        assert schedule.lower_bound == close(best)
        assert schedule.route.graph.states[0].cost_to_go == close(best)
        if in_order := schedule.file_order:
            assert (in_order.starts in case.values) != in_order.late
    if case.objective == "delay":
        assert programme.horizon == case.horizon
    bound = lower_bound(Weights(programme, costs), Deadline())
    assert (bound is None) == (table or case.penalty is not None)
    assert bound is None or bound <= best + 1e-6


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("objective", ["delay", "total"])
def test_both_models_agree_with_the_whole_graph_on_a_few_sets_at_a_time(
    seed, objective, monkeypatch
):
    monkeypatch.setattr("roadmaint.scheduling.proof.set_selection._FIRST_CORE", 2)
    works = [work(f"W{number}", 0) for number in range(7)]
    case = Case(works, Limits(3, 4), objective, random_table(random.Random(seed), works, 3))
    whole = case.plan()
    for interchangeable in (True, False):
        programme, costs = case.programme(), case.costs()
        vars(programme)["interchangeable"] = interchangeable
        sets = sets_among(programme, costs.known)
        chosen = select(Weights(programme, costs), sets, whole.file_order.starts, Deadline())
        assert chosen.proved
        assert case.value(chosen.starts) == close(whole.lower_bound)


def test_a_jammed_first_schedule_does_not_blunt_the_proof(monkeypatch):
    works = [work(f"W{number}", 0) for number in range(8)]
    table = random_table(random.Random(1), works, 2) | {frozenset(["W0", "W1"]): 1e11}
    case = Case(works, Limits(2), table=table)
    best = case.plan().lower_bound
    monkeypatch.setattr(planner, "whole_graph", lambda *_: None)
    assert case.value(case.plan().route.starts) == close(best)


@pytest.mark.parametrize("seed", range(60))
def test_costs_over_a_wide_range_blunt_no_proof(seed, monkeypatch):
    rng = random.Random(seed)
    case = random_case(seed, table=True, rules=seed % 2)
    scale = rng.choice([1e-6, 1.0, 1e6])
    for ids in sorted(case.table, key=sorted):
        jammed = len(ids) > 1 and rng.random() < 0.3
        case.table[ids] = 10.0 ** rng.randint(9, 30) if jammed else scale * case.table[ids]
    if not case.has_schedule():
        with pytest.raises(NoScheduleError):
            case.plan()
        return
    schedules = [case.plan()]
    monkeypatch.setattr(planner, "whole_graph", lambda *_: None)
    monkeypatch.setattr(planner, "search", lambda *_: [])
    best = pytest.approx(min(case.values.values()), rel=2e-6, abs=1e-4 * scale)
    for schedule in (*schedules, case.plan()):
        assert (schedule.status, case.values[schedule.route.starts]) == ("optimal", best)


@pytest.mark.parametrize("seed", range(12))
def test_the_model_loses_nothing_by_leaving_out_long_idle_spells(seed, monkeypatch):
    rng = random.Random(seed)
    case = random_case(seed, table=False, rules=False)
    first, second, third = case.works[:3]
    case.works = [
        replace(first, duration=2, earliest_start=rng.choice([None, 30, 110])),
        replace(second, after=rng.choice([(), ("A",)])),
        replace(third, duration=2, starts_with=rng.choice([(), ("B",)])),
    ]
    case.limits = Limits(3, 120, calendar={rng.randint(40, 90): CalendarRow(0.3)})
    assert len(case.programme().useful_stages) < 40
    try:
        whole = case.plan()
    except NoScheduleError:
        assert not case.varied(limits=Limits(3, 6), works=case.works[1:]).has_schedule()
        return
    monkeypatch.setattr(planner, "whole_graph", lambda *_: None)
    monkeypatch.setattr(planner, "search", lambda *_: [])
    starts = case.plan().route.starts
    assert whole.route.graph.complete
    assert case.lawful(starts)
    assert case.value(starts) == close(whole.lower_bound)


def test_closing_a_braess_link_is_a_gain():
    case = Case([work("A", 3, duration=2)], Limits(1, 3), network=braess())
    assert case.plan().lower_bound == close(2 * (498 - 552))


def test_fewest_stages_where_first_fit_needs_one_more():
    works = [work(f"W{n}", 0, cost=cost) for n, cost in enumerate([4, 4, 3, 3, 3, 3])]
    case = Case(works, Limits(6, budget=10), table=random_table(random.Random(0), works, 3))
    schedule = case.plan()
    assert (schedule.programme.horizon, schedule.status) == (2, "optimal")


def test_the_recurrence_is_greedy_and_claims_no_proof():
    costs = {"AB": 1, "CD": 10, "AC": 2, "BD": 2}
    table = {frozenset(ids): cost for ids, cost in costs.items()}
    case = Case([work(name, 0) for name in "ABCD"], Limits(2), "total", table)
    greedy = case.plan("recurrence")
    assert (case.value(greedy.route.starts), greedy.status) == (11, "feasible")
    assert case.plan().lower_bound == 4


def test_a_start_too_far_off_is_refused():
    case = Case([work("A", 3, earliest_start=20270301)], Limits(1), network=braess())
    with pytest.raises(InputError, match="stage 20,270,301"):
        case.plan()
