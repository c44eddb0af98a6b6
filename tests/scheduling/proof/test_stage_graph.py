import math

import pytest

from roadmaint.model.limits import Limits
from support.networks import work
from support.programmes import Case, random_case


def paths(graph, state=0):
    if state == len(graph.states) - 1:
        yield []
    for step in graph.steps:
        if step.source == state:
            yield from ([step, *rest] for rest in paths(graph, step.target))


def starts_of(case, path):
    return tuple(
        next(number for number, step in enumerate(path, 1) if one.id in step.works)
        for one in case.works
    )


def small_cases():
    for seed in range(500, 600):
        case = random_case(seed, table=seed % 3 > 0, rules=seed % 5 > 0)
        case.limits = Limits(**vars(case.limits) | {"stages": 4})
        if case.has_schedule():
            yield case


def test_the_whole_graph_holds_every_schedule_and_prices_it():
    cases = list(small_cases())
    assert len(cases) > 30
    for case in cases:
        schedule = case.plan("stage-graph")
        graph, wanted = schedule.route.graph, case.values
        if case.objective == "total" and schedule.programme.interchangeable:
            wanted = {s: value for s, value in wanted.items() if all(case.stages(s))}
        every = list(paths(graph))
        assert sorted(starts_of(case, path) for path in every) == sorted(wanted)
        assert {step for path in every for step in path} == set(graph.steps)
        for path in every:
            value = wanted[starts_of(case, path)]
            assert sum(step.weight for step in path) == pytest.approx(value, abs=1e-3)
        check_distances(graph, every)
        chosen = [step for step in graph.steps if step.optimal]
        assert chosen in every
        assert starts_of(case, chosen) == schedule.route.starts
        assert not any(step.slack for step in chosen)


def check_distances(graph, every):
    so_far, to_go = {0: 0.0}, {len(graph.states) - 1: 0.0}
    for path in every:
        weights = [step.weight for step in path]
        for n, step in enumerate(path):
            so_far[step.target] = min(so_far.get(step.target, math.inf), sum(weights[: n + 1]))
            to_go[step.source] = min(to_go.get(step.source, math.inf), sum(weights[n:]))
    for n, state in enumerate(graph.states):
        assert (state.cost_so_far, state.cost_to_go) == pytest.approx((so_far[n], to_go[n]))
    for step in graph.steps:
        slack = step.weight + to_go[step.target] - to_go[step.source]
        assert step.slack >= 0
        assert step.slack == pytest.approx(slack, abs=1e-6)


def test_six_works_in_pairs_are_figure_1():
    table = {frozenset([a, b]): 1.0 for a in "ABCDEF" for b in "ABCDEF"}
    graph = Case([work(name, 0) for name in "ABCDEF"], Limits(2), table=table).plan().route.graph
    assert (len(graph.states), len(graph.steps)) == (32, 120)


def test_a_state_holds_the_works_under_way():
    case = Case([work("A", 0, duration=3)], Limits(1), table={frozenset("A"): 1.0})
    states = case.plan().route.graph.states
    assert [state.time_left for state in states] == [(), (2,), (1,), ()]
    assert [state.remaining for state in states] == [("A",), ("A",), ("A",), ()]
