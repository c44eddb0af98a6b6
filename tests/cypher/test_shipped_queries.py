import itertools
import random
import re
from functools import cache
from pathlib import Path

import pytest
from store.examples import empty_store, load, plain_cypher, plan_of, save_plan, stage_graph

from roadmaint.store import shipped_queries
from support.networks import grid, work

IDS = "EDCBA"
SHAPES = {
    "empty stages": {"sizes": [0, 1, 2], "stages": 4},
    "paths of any length": {"sizes": [1, 2, 3]},
    "weights vary by stage": {"sizes": [1, 2], "stages": 3},
}


@pytest.fixture(scope="module")
def store(neo4j_address):
    with empty_store(neo4j_address) as store:
        yield store


@pytest.fixture(scope="module", params=SHAPES)
def graph(request, store):
    """A stored plan `p` with random weights, some of them negative."""
    rng = random.Random(request.param)
    cost = cache(lambda works: rng.uniform(-2, 20) * len(works))
    factor = cache(lambda number: rng.uniform(1, 2) if "vary" in request.param else 1)
    graph = stage_graph(
        IDS, weigh=lambda n, works: factor(n) * cost(works), **SHAPES[request.param]
    )
    store.save_plan(plan_of(graph), graph, load(store, ids=IDS, replace=True), replace=True)
    return graph


def paths(graph, source=0):
    if source == len(graph.states) - 1:
        return [()]
    onward = [step for step in graph.steps if step.source == source]
    return [(step, *rest) for step in onward for rest in paths(graph, step.target)]


def cost_of(path):
    return sum(step.weight for step in path)


def stages_of(path):
    return [list(step.works) for step in path]


def identity(stages, cost):
    return tuple(sorted(map(tuple, stages))), round(cost, 6)


def test_the_optimal_schedule_is_the_stored_plan(store, graph):
    rows = store.query("optimal-schedule", {"plan": "p"})
    assert [(r["stage"], tuple(r["works"]), r["cost"], r["delay"]) for r in rows] == [
        (s.number, s.works, s.cost, s.delay) for s in store.read_plan("p").stages
    ]
    assert sum(row["weight"] for row in rows) == pytest.approx(min(map(cost_of, paths(graph))))


def test_the_check_passes_on_a_shortest_path(store, graph):
    (row,) = store.query("check-optimal", {"plan": "p"})
    assert (row["optimal"], row["steps"]) == (True, len(graph.steps))


@pytest.mark.parametrize("percent", [0, 40, 100_000])
def test_alternatives_match_brute_force(store, graph, percent):
    ranked = sorted(paths(graph), key=cost_of)
    best = cost_of(ranked[0])
    through = [next(path for path in ranked if step in path) for step in graph.steps]
    expected = {
        identity(stages_of(path), cost_of(path))
        for path in through
        if cost_of(path) <= best + abs(best) * percent / 100
    } - {identity(stages_of(ranked[0]), best)}
    rows = store.query("alternatives", {"plan": "p", "percent": str(percent)})
    assert sorted(identity(row["stages"], row["cost"]) for row in rows) == sorted(expected)
    extras = [row["extra"] for row in rows]
    assert extras == pytest.approx(sorted(cost - best for _, cost in expected), abs=1e-5)


def test_prices_match_brute_force(store, graph):
    every = paths(graph)
    best = min(map(cost_of, every))
    for pair in itertools.combinations(IDS, 2):
        together = [path for path in every if any(set(pair) <= set(s.works) for s in path)]
        (row,) = store.query("price-together", {"plan": "p", "work_a": pair[0], "work_b": pair[1]})
        assert row["price"] == pytest.approx(min(map(cost_of, together)) - best, abs=1e-9)
        assert set(pair) <= set(row["stages"][row["stage"] - 1])
        (shown,) = [path for path in together if stages_of(path) == row["stages"]]
        assert cost_of(shown) == pytest.approx(row["cost"])


@pytest.mark.parametrize(
    "damage",
    [
        "WHERE NOT s.optimal WITH s LIMIT 1 SET s.weight = -1000",
        "WHERE s.optimal WITH s LIMIT 1 SET s.weight = s.weight + 1",
        "WHERE s.optimal WITH s LIMIT 1 SET s.optimal = false",
    ],
)
def test_the_check_fails_on_a_damaged_graph(store, neo4j_address, damage):
    save_plan(store, load(store, "town", replace=True), "q", replace=True)
    with plain_cypher(neo4j_address) as cypher:
        cypher(f"MATCH (:State {{plan: 'q'}})-[s:STEP]->() {damage}")
    assert store.query("check-optimal", {"plan": "q"})[0]["optimal"] is False


def test_an_equally_good_schedule_is_an_alternative_but_a_new_order_is_not(store):
    tied = stage_graph("ABCD", [2], lambda number, works: 0.0)
    stored = load(store, "town", replace=True)
    store.save_plan(plan_of(tied, "q", "town"), tied, stored, replace=True)
    rows = store.query("alternatives", {"plan": "q", "percent": 0})
    assert sorted("".join(min(row["stages"])) for row in rows) == ["AC", "AD"]


def test_works_that_never_meet_have_no_price(store):
    apart = stage_graph("ABCD", [1], lambda number, works: 1.0)
    stored = load(store, "town", replace=True)
    store.save_plan(plan_of(apart, "q", "town"), apart, stored, replace=True)
    (row,) = store.query("price-together", {"plan": "q", "work_a": "A", "work_b": "B"})
    assert (row["possible"], row["price"], row["stages"]) == (False, None, None)


def test_restrictions_and_gains_by_stage(store):
    works = [work("A", 0, capacity_factor=0.5), work("B", 0, 1, capacity_factor=1, extra_time=3)]
    store.save_network("town", grid(1), works, replace=True)
    save_plan(store, store.pull("town"), "q", replace=True)
    for link in (1, "1"):
        assert store.query("link-restricted", {"plan": "q", "link": link}) == [
            {"stage": 1, "works": ["A", "B"], "capacity_factor": 0.5, "extra_time": 3}
            | {"closed_to": [], "banned_turns": []}
        ]
    assert store.query("link-restricted", {"plan": "q", "link": 3}) == []
    gains = store.query("traffic-gains", {"plan": "q", "stage": "1"})
    assert [(row["link"], row["flow_change"]) for row in gains] == [(5, 20), (7, 12.5)]
    assert (gains[0]["from_node"], gains[0]["to_node"]) == (1, 2)
    assert store.query("traffic-gains", {"plan": "q", "stage": 1, "limit": 1}) == gains[:1]


@pytest.mark.parametrize("query", shipped_queries(), ids=lambda query: query.name)
def test_each_query_declares_its_parameters_and_is_documented(query):
    code = re.sub(r"//.*", "", query.cypher)
    assert {p.name for p in query.parameters} == set(re.findall(r"\$(\w+)", code))
    manual = Path(__file__).parents[2] / "docs" / "graph.md"
    assert f"`{query.name}`" in manual.read_text(encoding="utf-8")
