"""Cold solves by roadmaint and its peers, each on one thread.

roadmaint's time includes laying the network out for its kernel. The peers' times leave out building
their graphs. Neither peer has a fixed cost for a link, so it is folded into the BPR curve, which
gives the same costs.
"""

import logging
import os
import time
import warnings
from typing import NamedTuple

import numpy as np

from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.arrays import Floats
from roadmaint.model.network import Network
from roadmaint.progress import SILENT


class Solve(NamedTuple):
    seconds: float
    gap: float
    total_cost: float  # of passenger cars


def roadmaint(network: Network, gap: float) -> Solve:
    compile_kernel(SILENT)
    began = time.perf_counter()
    solution = Solver(Subgraph(network)).solve(gap=gap)
    return Solve(
        time.perf_counter() - began, solution.relative_gap, _total_cost(network, solution.flow)
    )


def pytraf(network: Network, gap: float) -> Solve:
    import pytraf as peer

    links, demand = network.links, network.demand
    time_at_rest, b = _folded(network)
    table = {"from_node": links.tail, "to_node": links.head, "capacity": links.capacity}
    table |= {"free_flow_time": time_at_rest, "b": b, "power": links.power}
    roads = peer.Network.from_tables(table, is_centroid=~network.nodes.through)
    pairs = {"origin": demand.origin, "destination": demand.destination, "flow": demand.trips}
    trips = peer.Demand.from_table(roads, pairs)
    began = time.perf_counter()
    result = roads.assign(trips, gap=gap, max_iter=2000, threads=1)
    seconds = time.perf_counter() - began
    return Solve(seconds, result.relative_gap, _total_cost(network, result.links.volume))


def aequilibrae(network: Network, gap: float) -> Solve:
    """Its quickest method, bi-conjugate Frank-Wolfe."""
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    warnings.simplefilter("ignore")
    import pandas as pd
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass

    logging.disable(logging.CRITICAL)
    links, demand = network.links, network.demand
    time_at_rest, b = _folded(network)
    ids = np.arange(1, len(links) + 1)
    table = pd.DataFrame(
        {"link_id": ids, "id": ids, "a_node": links.tail + 1, "b_node": links.head + 1}
        | {"direction": 1, "capacity": links.capacity, "time": time_at_rest}
        | {"alpha": b, "beta": links.power}
    )
    zones, classes = np.union1d(demand.origin, demand.destination), []
    for at, pce in enumerate(network.pce.tolist()):
        graph = Graph()
        graph.network = table.copy()
        if links.barred is not None:  # its own way to bar a mode: the link leads nowhere
            graph.network.loc[links.barred >> at & 1 > 0, "b_node"] = table["a_node"]
        graph.prepare_graph(zones.astype(np.int64) + 1)
        graph.set_graph("time")
        graph.set_blocked_centroid_flows(not network.nodes.through.all())

        own = demand if demand.vehicle is None else demand.only(demand.vehicle == at)
        matrix = AequilibraeMatrix()
        matrix.create_empty(zones=len(zones), matrix_names=[f"trips{at}"], memory_only=True)
        matrix.index[:] = zones + 1
        matrix.matrices[:] = 0
        cells = np.searchsorted(zones, own.origin), np.searchsorted(zones, own.destination)
        matrix.matrices[*cells, 0] = own.trips
        matrix.computational_view([f"trips{at}"])
        classes.append(TrafficClass(f"class{at}", graph, matrix))
        classes[-1].set_pce(pce)

    assignment = TrafficAssignment()
    assignment.set_classes(classes)
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "alpha", "beta": "beta"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.set_algorithm("bfw")
    assignment.set_cores(1)
    assignment.max_iter, assignment.rgap_target = 2000, gap
    began = time.perf_counter()
    assignment.execute()
    seconds = time.perf_counter() - began
    flow = assignment.results()["PCE_AB"].reindex(ids).fillna(0).to_numpy()
    return Solve(seconds, assignment.assignment.rgap, _total_cost(network, flow))


def _folded(network: Network) -> tuple[Floats, Floats]:
    links = network.links
    time_at_rest = np.maximum(links.free_flow_time + network.fixed_cost, 1e-9)
    return time_at_rest, links.b * links.free_flow_time / time_at_rest


def _total_cost(network: Network, flow: Floats) -> float:
    time_at_rest, b = _folded(network)
    links = network.links
    return float(flow @ (time_at_rest * (1 + b * (flow / links.capacity) ** links.power)))
