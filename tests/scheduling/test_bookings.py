"""Bookings and every limit on moving them, against brute force."""

import random
from dataclasses import replace
from itertools import product

import pytest

from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError
from roadmaint.model.limits import Limits
from roadmaint.progress import SILENT
from roadmaint.scheduling import planner
from roadmaint.scheduling.checker import check
from roadmaint.scheduling.feasibility import any_schedule
from roadmaint.scheduling.feasibility.horizon import settle_horizon
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.search.chains import search
from roadmaint.scheduling.stage_sets import stage_sets
from support.bookings import DAY, Booked, random_booked
from support.networks import work
from support.programmes import MONDAY, random_table


@pytest.mark.parametrize("seed", range(200))
def test_every_method_finds_the_best_with_the_fewest_moves(seed, monkeypatch):
    case = random_booked(seed)
    if not case.schedules:
        with pytest.raises(NoScheduleError, match="These rules clash"):
            case.plan()
        return
    best = pytest.approx(min(map(case.value, case.schedules)), abs=1e-6)
    fewest = min(case.moves(each) for each in case.schedules if case.value(each) == best)
    found = [case.plan()]
    monkeypatch.setattr(any_schedule, "likely_orders", lambda _: [])
    monkeypatch.setattr(planner, "whole_graph", lambda *_: None)
    monkeypatch.setattr(planner, "search", lambda *_: [])
    found.append(case.plan())
    assert found[0].route.graph.complete
    for schedule in found:
        chosen = case.schedule_of(schedule.programme, schedule.route.starts)
        assert chosen in case.schedules
        assert (schedule.status, case.value(chosen), case.moves(chosen)) == (
            "optimal",
            best,
            fewest,
        )
        graph = schedule.route.graph
        assert sum(step.weight for step in graph.steps if step.optimal) == best
        assert graph.states[0].cost_to_go == best


def test_a_proof_lists_every_set_that_a_schedule_has():
    for case in filter(lambda case: case.schedules, map(random_booked, range(200))):
        programme = case.programme()
        listed = stage_sets(programme, Deadline())
        for schedule in case.schedules:
            starts = tuple(case.first_stages(schedule).values())
            assert all(key[0] in listed[s] for s, key in enumerate(programme.keys(starts), 1))


def test_the_checker_agrees_with_brute_force():
    rng, lawful = random.Random(0), 0
    for case in map(random_booked, range(150)):
        allowed = {tuple(case.first_stages(each).values()) for each in case.schedules}
        every = list(product(range(1, case.limits.stages + 1), repeat=len(case.inside)))
        for starts in [*rng.sample(every, min(len(every), 20)), *sorted(allowed)[:10]]:
            given = {one.id: start for one, start in zip(case.inside, starts, strict=True)}
            assert (not check(case.works, case.limits, given).broken) == (starts in allowed)
            lawful += starts in allowed
    assert lawful > 300


def test_a_search_keeps_every_limit_and_finds_the_best_of_a_small_case():
    cases = [case for case in map(random_booked, range(300, 450)) if len(case.schedules) > 3]
    assert len(cases) > 15
    for case in cases:
        costs = case.costs()
        programme, first, _ = settle_horizon(case.programme(), costs, Deadline(), SILENT)
        found = search(Weights(programme, costs), first, Deadline(0.1), SILENT, 0)
        schedules = [case.schedule_of(programme, starts) for starts in found]
        assert all(each in case.schedules for each in schedules)
        assert case.value(schedules[0]) == pytest.approx(min(map(case.value, case.schedules)))


def booked(name, first, last, **rules):
    return work(name, 0, start=MONDAY + first * DAY, end=MONDAY + last * DAY, **rules)


def case_of(works, limits):
    return Booked(works, replace(limits, start=MONDAY), random_table(random.Random(0), works, 4))


def test_the_advice_raises_limits_and_moves_nothing_that_cannot_move():
    works = [booked("A", 0, 15), booked("gas", 15, 16, external=True)]
    works.append(booked("B", 14, 18, not_with=("gas",)))
    limits = Limits(2, 4, as_of=MONDAY + 8 * DAY, max_moves=0)
    with pytest.raises(NoScheduleError) as raised:
        case_of(works, limits).plan()
    facts, advice = str(raised.value).split("gives a schedule:")
    assert "gas is someone else's work, and takes 2027-03-16 to 2027-03-17 (stage 3)" in facts
    assert advice.split("\n  - ")[1:] == [
        "Raise --max-moves to 1.",
        "Let B and gas run together (not_with).",
    ]


def test_without_stages_the_horizon_holds_the_bookings_and_no_more_than_it_must():
    works = [booked("A", 0, 4), booked("B", 21, 22)]
    assert case_of(works, Limits(None)).plan().programme.horizon == 4
    assert case_of([*works, work("C", 0, duration=3)], Limits(1)).plan().programme.horizon == 5


def test_a_move_that_saves_next_to_nothing_is_not_made():
    works = [booked("A", 0, 4), booked("B", 0, 4)]
    table = {frozenset(): 0, frozenset("A"): 500, frozenset("B"): 500, frozenset("AB"): 1000.0001}
    schedule = Booked(works, Limits(2, 3, start=MONDAY), table).plan()
    graph = schedule.route.graph
    assert schedule.route.starts == (1, 1)
    assert sum(step.weight for step in graph.steps if step.optimal) == graph.states[0].cost_to_go


def test_sets_that_are_plainly_too_many_are_not_listed(monkeypatch):
    works = [booked(f"W{n}", 7 * n, 7 * n + 4) for n in range(12)]
    programme = Booked(works, Limits(None, 12, start=MONDAY, max_moves=3)).programme()
    assert len(stage_sets(programme, Deadline())[1]) > 165  # three of the other eleven may join
    monkeypatch.setattr("roadmaint.scheduling.stage_sets.MOST_SETS", 164)
    monkeypatch.setattr("roadmaint.scheduling.stage_sets._sets", None)
    assert stage_sets(programme, Deadline()) is None
