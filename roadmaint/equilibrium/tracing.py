"""Whose traffic is on a link.

The kernel knows only each origin's flow. Those who pass a node are taken to have reached it by each
link in proportion to that flow, wherever they are going and whatever their class.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.arrays import Flags, Floats

_TOLL = 1e-4  # of a mean trip's cost: routes that differ by less are as quick
_TRACE = 1e-9


def vehicles_by_class(subgraph: Subgraph, solver: Solver, factor: float) -> Floats:
    """By class and edge, in the last solve."""
    network, roads = subgraph.network, subgraph.roads
    demand, pce = network.demand, network.pce
    if demand.vehicle is None or len(pce) == 1:
        return np.array([solver.by_edge()[0] / pce[0]])
    found, order = np.zeros((len(pce), len(subgraph.links))), np.argsort(subgraph.origin)
    starts = np.searchsorted(subgraph.origin[order], np.arange(1, len(roads.root)))
    for origin, rows in enumerate(np.split(order, starts)):
        flow, classes = solver.origin_flows(origin), np.unique(demand.vehicle[rows])
        if len(classes) == 1:
            found[classes[0]] += flow / pce[classes[0]]
        elif len(classes):
            share, system = _shares(subgraph, flow)
            ending = np.zeros((subgraph.node_count, len(pce)))
            cells = roads.destination[subgraph.pair[rows]], demand.vehicle[rows]
            ending[cells] = factor * demand.trips[rows]
            found += share * system.solve(ending, "T")[roads.head].T
    return np.array([subgraph.by_edge(own) for own in found])


def users_of(subgraph: Subgraph, solver: Solver, link: int) -> tuple[Floats, Flags]:
    """By entry of the demand: the share that uses the link, and whether it could be no other."""
    roads, at = subgraph.roads, subgraph.position[link]
    shares, toll = np.zeros(len(roads.trips)), np.zeros(len(subgraph.links))
    if at >= 0:
        for origin in solver.origins_on(at):
            share, system = _shares(subgraph, solver.origin_flows(origin))
            passed = np.zeros(subgraph.node_count)
            passed[roads.head[at]] = share[at]
            pairs = slice(roads.pair_start[origin], roads.pair_start[origin + 1])
            shares[pairs] = system.solve(passed)[roads.destination[pairs]]
    cost = solver.trip_costs()
    toll[at] = _TOLL * cost.mean() or _TOLL
    bound = solver.trip_costs_with(toll) - cost > 0.99 * toll[at]
    return np.where(shares > _TRACE, shares, 0.0)[subgraph.pair], bound


def _shares(subgraph: Subgraph, flow: Floats) -> tuple[Floats, SuperLU]:
    """By link, its share of the flow into its head; and the system that carries shares onwards."""
    roads, used, count = subgraph.roads, flow > 0, subgraph.node_count
    inflow = np.bincount(roads.head, flow, count)[roads.head]
    share = np.divide(flow, inflow, out=np.zeros(len(flow)), where=used)
    ends = roads.head[used].astype(np.int32), roads.tail[used].astype(np.int32)
    # A hair under 1, so that a trace of flow in a circle can't make it singular.
    onward = sparse.csc_array((share[used] * (1 - 1e-14), ends), (count, count))
    return share, splu(sparse.csc_array(sparse.eye_array(count) - onward))
