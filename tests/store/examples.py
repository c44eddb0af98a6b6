"""Plans built from given stage costs, and a way to look into the server behind the store's back."""

import itertools
import math
from contextlib import contextmanager

import neo4j

from roadmaint.model.plan import FlowChange, Plan, Stage
from roadmaint.model.stage_graph import StageGraph, State, Step
from roadmaint.store import Store
from support.networks import grid, work


@contextmanager
def empty_store(address):
    with Store(address) as store:
        for network in store.networks():
            store.delete_network(network["name"])
        yield store


@contextmanager
def plain_cypher(address):
    with neo4j.GraphDatabase.driver(
        address.uri, auth=(address.username, address.password), notifications_min_severity="OFF"
    ) as driver:
        yield lambda text, **values: [
            list(record)
            for record in driver.execute_query(text, values, database_=address.database).records
        ]


def load(store, name="city", ids="ABCD", **options):
    works = [work(key, link, capacity_factor=0.5) for link, key in enumerate(ids)]
    store.save_network(name, grid(1), works, **options)
    return store.pull(name)


def stage_graph(ids, sizes, weigh, *, stages=None):
    """Every schedule in sets of the given sizes. Without `stages`, paths differ in length."""
    start = (0, tuple(ids))
    arcs, seen, queue = [], {start}, [start]
    for number, left in queue:
        for size in sizes if stages is None or number < stages else ():
            for works in itertools.combinations(left, size):
                rest = tuple(key for key in left if key not in works)
                target = (number + 1 if stages else len(ids) - len(rest), rest)
                if stages and len(rest) > (stages - number - 1) * max(sizes):
                    continue
                arcs.append(((number, left), target, works, weigh(number + 1, works)))
                if target not in seen:
                    seen.add(target)
                    queue.append(target)
    return _priced(sorted(seen), sorted(arcs))


def _priced(keys, arcs):
    so_far, to_go = dict.fromkeys(keys, math.inf), dict.fromkeys(keys, math.inf)
    so_far[keys[0]] = to_go[keys[-1]] = 0.0
    for source, target, _, weight in arcs:
        so_far[target] = min(so_far[target], so_far[source] + weight)
    for source, target, _, weight in reversed(arcs):
        to_go[source] = min(to_go[source], weight + to_go[target])
    position = {key: index for index, key in enumerate(keys)}
    steps, reached = [], keys[0]
    for source, target, works, weight in arcs:
        slack = weight + to_go[target] - to_go[source]
        chosen = source == reached and slack == 0
        reached = target if chosen else reached
        steps.append(Step(position[source], position[target], works, weight, slack, chosen))
    states = tuple(State(*key, so_far[key], to_go[key]) for key in keys)
    return StageGraph(states, tuple(steps), complete=True)


def plan_of(graph, name="p", network="city"):
    shifts = (FlowChange("7", 12.5), FlowChange("2", -30.0), FlowChange("5", 20.0))
    stages = tuple(
        Stage(number, step.works, 100 + step.weight, step.weight, shifts)
        for number, step in enumerate((step for step in graph.steps if step.optimal), 1)
    )
    return Plan(
        name=name,
        network=network,
        status="optimal",
        objective="delay",
        method="stage-graph",
        max_concurrent=2,
        time_unit="minutes",
        stages=stages,
        baseline_cost=100.0,
        total_cost=sum(stage.cost for stage in stages),
        total_delay=sum(stage.delay for stage in stages),
        lower_bound=graph.states[0].cost_to_go,
        file_order_cost=None,
        file_order_delay=None,
        relative_gap=1e-8,
        graph_complete=True,
        ue_solved=7,
        so_solved=0,
        seconds=0.5,
    )


def save_plan(store, stored, name="p", **options):
    ids = [item.id for item in stored.works]
    graph = stage_graph(ids, [2], lambda _, works: float(math.prod(map(ids.index, works))))
    plan = plan_of(graph, name, stored.name)
    store.save_plan(plan, graph, stored, **options)
    return plan
