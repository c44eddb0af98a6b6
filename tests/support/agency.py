"""Random classes, turns and delay functions, and a check that shares no code with the kernel."""

from dataclasses import replace

import igraph
import numpy as np
import pytest

from roadmaint.equilibrium.tracing import vehicles_by_class
from roadmaint.model.network import Demand, Turns, VehicleClass
from roadmaint.model.works import Restriction, combine


def every_turn(network):
    links = network.links
    return [
        (one, int(other))
        for one in range(len(links))
        if network.nodes.through[links.head[one]]
        for other in np.flatnonzero(links.tail == links.head[one])
    ]


def with_agency(rng, network):
    links, demand, count = network.links, network.demand, len(network.links)
    classes = tuple(
        VehicleClass(name, float(rng.choice([1, 1, 0.4, 2.5]))) for name in "abc"[: rng.integers(4)]
    )
    masks = [0] * 8 + list(range(1, 2 ** len(classes) - 1))
    vdfs = rng.choice(["bpr", "conical", "akcelik"], count)
    alpha = rng.uniform(1.5, 9, count)
    second = np.where(
        vdfs == "conical", (2 * alpha - 1) / (2 * alpha - 2), rng.choice([0.1, 8], count)
    )
    links = replace(
        links,
        vdfs=tuple(vdfs.tolist()),
        b=np.where(vdfs == "bpr", links.b, alpha),
        power=np.where(vdfs == "bpr", links.power, second),
        barred=rng.choice(masks, count) if classes else None,
    )
    if classes:
        rows = np.tile(np.arange(len(demand)), len(classes))
        trips = demand.trips[rows] * rng.uniform(0.1, 0.7, len(rows))
        vehicle = np.arange(len(classes), dtype=np.int32).repeat(len(demand))
        demand = Demand(demand.origin[rows], demand.destination[rows], trips, vehicle)
        demand = demand.only(rng.random(len(rows)) < 0.8)
    share = rng.choice([0, 0.05, 0.4])
    turns = Turns.of(
        (*turn, float(rng.choice([0, 0.5, 4])), int(rng.choice([-1] * 4 + masks)))
        for turn in every_turn(network)
        if rng.random() < share
    )
    return replace(network, links=links, demand=demand, classes=classes, turns=turns)


def random_bans(rng, network):
    turns, names = every_turn(network), [each.name for each in network.classes]
    found = [
        Restriction(turns[at][0], 1.0, banned_turns=(turns[at][1],))
        for at in rng.choice(len(turns), rng.integers(3))
    ]
    for link in rng.choice(len(network.links), 4).tolist():
        left, extra = float(rng.choice([0, 0.4, 1, 1])), float(rng.choice([0, 2]))
        found.append(Restriction(link, left, extra, tuple(n for n in names if rng.random() < 0.4)))
    return combine(found)


def times(network, flow, restrictions=()):
    """By the published formulas."""
    links = network.links
    t0, a, b, c, extra = links.free_flow_time, links.b, links.power, links.capacity.copy(), 0 * flow
    for each in restrictions:
        c[each.link] *= each.capacity_factor or 1
        extra[each.link] = each.extra_time
    x, vdfs = np.maximum(flow, 0) / c, np.array(links.vdfs or ["bpr"])
    z = x - 1
    conical = t0 * (2 + np.sqrt(a**2 * z**2 + b**2) + a * z - b)
    akcelik = t0 + a * (z + np.sqrt(z**2 + b * x / c))
    time = np.select(
        [vdfs == "conical", vdfs == "akcelik"], [conical, akcelik], t0 * (1 + a * x**b)
    )
    return time + network.fixed_cost + extra


def rules_for(network, restrictions, at):
    """The links that a class may use, and the penalty of each turn that it may make."""
    links, turns = network.links, network.turns
    name = network.classes[at].name if network.classes else None
    allowed = np.ones(len(links), bool) if links.barred is None else links.barred >> at & 1 == 0
    penalties = dict.fromkeys(every_turn(network), 0.0)
    for one, other, penalty, mask in zip(*vars(turns).values(), strict=True):
        penalties[one, other] = np.inf if mask >> at & 1 else penalty
    for each in restrictions:
        allowed[each.link] &= bool(each.capacity_factor) and name not in each.closed_to
        penalties |= {(each.link, other): np.inf for other in each.banned_turns}
    return allowed, penalties


def cheapest_trips(network, cost, restrictions=()):
    """By entry of the demand, on a graph whose vertices are the links."""
    links, demand, count = network.links, network.demand, len(network.links)
    vehicle = np.zeros(len(demand), int) if demand.vehicle is None else demand.vehicle
    cheapest, nodes = np.empty(len(demand)), len(network.nodes)
    for at in np.unique(vehicle):
        allowed, penalties = rules_for(network, restrictions, at)
        edges = {turn: p + cost[turn[1]] for turn, p in penalties.items() if p < np.inf}
        edges |= {(count + links.tail[a], a): cost[a] for a in range(count)}
        edges = {edge: weight for edge, weight in edges.items() if allowed[edge[1]]}
        edges |= {(a, count + nodes + links.head[a]): 0.0 for a in range(count)}
        graph = igraph.Graph(count + 2 * nodes, list(edges), directed=True)
        for origin in np.unique(demand.origin[vehicle == at]):
            far = np.array(graph.distances(count + origin, weights=list(edges.values()))[0])
            rows = (vehicle == at) & (demand.origin == origin)
            cheapest[rows] = far[count + nodes + demand.destination[rows]]
    return cheapest


def assert_wardrop(subgraph, solver, solution, restrictions=(), *, marginal=False):
    """Each class's flow is lawful and whole, and costs no more than on its cheapest routes."""
    network, turns = subgraph.network, subgraph.graph.edges.turns
    links, demand, flow = network.links, network.demand, solution.flow
    cost = times(network, flow, restrictions)
    if marginal:
        more, less = (times(network, flow * (1 + d), restrictions) for d in (1e-6, -1e-6))
        cost += (more - less) / 2e-6
    cheapest = cheapest_trips(network, cost, restrictions)
    routed = np.isfinite(cheapest)
    assert solution.stranded_trips == pytest.approx(demand.trips[~routed].sum())
    assert subgraph.graph.cut_off(restrictions).tolist() == (~routed).tolist()
    vehicles, least = vehicles_by_class(subgraph, solver, 1.0), []
    assert network.pce @ vehicles[:, : len(links)] == pytest.approx(flow, abs=1e-6)
    for at, own in enumerate(vehicles):
        allowed, penalties = rules_for(network, restrictions, at)
        on_links, count = own[: len(links)], len(network.nodes)
        trips = demand.trips * routed * (demand.vehicle is None or demand.vehicle == at)
        assert on_links[~allowed] == pytest.approx(0, abs=1e-7)
        passing = np.bincount(links.tail, on_links, count) - np.bincount(
            demand.origin, trips, count
        )
        ending = np.bincount(demand.destination, trips, count)
        assert passing == pytest.approx(np.bincount(links.head, on_links, count) - ending, abs=1e-5)
        spent, turning, into, out_of = on_links @ cost, np.zeros(count), 0 * flow, 0 * flow
        for (one, other), edge in turns.items():
            lawful = penalties[one, other] < np.inf
            assert lawful or abs(own[edge]) < 1e-9
            spent += own[edge] * penalties[one, other] if lawful else 0
            turning[links.head[one]] += own[edge]
            out_of[one] += own[edge]
            into[other] += own[edge]
        ruled = [links.head[one] for (one, _), penalty in penalties.items() if penalty]
        assert turning[ruled] == pytest.approx(passing[ruled], abs=1e-5)
        assert (np.maximum(into, out_of) <= on_links + 1e-6).all()
        least.append(trips[routed] @ cheapest[routed])
        assert spent == pytest.approx(least[-1], rel=1e-7, abs=1e-5)
    if not marginal:
        assert solution.total_cost == pytest.approx(sum(least), rel=1e-7, abs=1e-9)
        assert solution.by_class[: len(least)] == pytest.approx(least[: len(network.classes)])
