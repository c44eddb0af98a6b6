"""Awkward random networks, and a check of an equilibrium that shares no code with the kernel."""

from dataclasses import replace

import igraph
import numpy as np
import pytest

from roadmaint.model.works import Restriction, combine
from support.networks import grid, make_network


def awkward_tables(rng):
    """A ring with chords: parallel, flat and free links, odd powers, and two centroids."""
    size = int(rng.integers(4, 10))
    ends = [(node, (node + 1) % size) for node in range(size)]
    ends += [tuple(rng.choice(size, 2, replace=False).tolist()) for _ in range(2 * size)]
    centroids = (size, size + 1)
    for centroid in centroids:
        for node in rng.choice(size, 2, replace=False).tolist():
            ends += [(centroid, node), (node, centroid)]
    links = [
        (
            *pair,
            rng.uniform(40, 150),
            0.0 if rng.random() < 0.15 else rng.uniform(1, 10),
            rng.choice([0.0, 0.15, 0.15, 1.0]),
            rng.choice([0.0, 1.0, 1.5, 3.0, 4.0, 4.446, 5.0]),
        )
        for pair in ends
    ]
    pairs = {tuple(rng.choice(size + 2, 2, replace=False).tolist()) for _ in range(2 * size)}
    return links, [(*pair, rng.uniform(5, 120)) for pair in sorted(pairs)], centroids


def awkward_network(rng):
    links, demand, centroids = awkward_tables(rng)
    return make_network(links, demand, centroids=centroids)


def harsh_network(rng):
    """Capacities that differ a hundredfold, steep curves, and free links."""
    side, pairs = int(rng.integers(4, 8)), int(rng.integers(10, 60))
    network = grid(int(rng.integers(10**6)), side=side, pairs=pairs)
    links, count = network.links, len(network.links)
    links = replace(
        links,
        capacity=links.capacity * 10 ** rng.uniform(-1, 1, count),
        power=rng.choice([1.0, 2, 4, 6], count),
        b=rng.choice([0, 0.15, 1, 1], count),
        free_flow_time=links.free_flow_time * (rng.random(count) > 0.1),
    )
    return replace(network, links=links)


def random_restrictions(rng, network):
    count = len(network.links)
    return combine(
        Restriction(link, float(rng.choice([0, 0, 0.4, 1])), float(rng.choice([0, 3])))
        for link in rng.choice(count, rng.integers(count // 2), replace=False).tolist()
    )


def link_costs(network, flow, restrictions=(), *, marginal=False):
    links = network.links
    capacity, extra = links.capacity.copy(), np.zeros(len(links))
    for restriction in restrictions:
        capacity[restriction.link] *= restriction.capacity_factor or 1
        extra[restriction.link] = restriction.extra_time if restriction.capacity_factor else np.inf
    congestion = links.b * (np.maximum(flow, 0) / capacity) ** links.power
    if marginal:
        congestion *= links.power + 1
    return links.free_flow_time * (1 + congestion) + network.fixed_cost + extra


def shortest_trips(network, costs):
    """By demand pair: the cheapest route that passes no centroid; infinite if there is none."""
    links, demand = network.links, network.demand
    cheapest = np.empty(len(demand))
    for origin in np.unique(demand.origin).tolist():
        usable = np.isfinite(costs) & (network.nodes.through[links.tail] | (links.tail == origin))
        edges = np.column_stack([links.tail, links.head])[usable].tolist()
        graph = igraph.Graph(len(network.nodes), edges, directed=True)
        distances = np.array(graph.distances(origin, weights=costs[usable].tolist())[0])
        cheapest[demand.origin == origin] = distances[demand.destination[demand.origin == origin]]
    return cheapest


def assert_equilibrium(network, solution, restrictions=(), *, factor=1.0, marginal=False):
    """Flow is conserved, and all of it together costs no more than on the cheapest routes."""
    links, demand, flow = network.links, network.demand, solution.flow
    costs = link_costs(network, flow, restrictions, marginal=marginal)
    cheapest, is_open = shortest_trips(network, costs), np.isfinite(costs)
    routed = np.isfinite(cheapest)
    trips = factor * demand.trips * routed
    assert solution.stranded_trips == pytest.approx(factor * demand.trips[~routed].sum())
    assert flow.min() >= -1e-9
    assert flow[~is_open] == pytest.approx(0, abs=1e-9)

    def by_node(nodes, values):
        return np.bincount(nodes, values, minlength=len(network.nodes))

    passing = by_node(links.tail, flow) - by_node(demand.origin, trips)
    arriving = by_node(links.head, flow) - by_node(demand.destination, trips)
    assert passing == pytest.approx(arriving, abs=1e-6)
    assert passing[~network.nodes.through] == pytest.approx(0, abs=1e-6)
    spent = flow[is_open] @ costs[is_open]
    assert spent == pytest.approx(trips[routed] @ cheapest[routed], rel=1e-9, abs=1e-9)
    paid = flow[is_open] @ link_costs(network, flow, restrictions)[is_open]
    assert solution.total_cost == pytest.approx(paid, rel=1e-10, abs=1e-9)
