"""Numbering origins so that a block of lanes holds neighbours, and nodes so that memory does."""

import igraph
import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.model.arrays import Floats, Ints
from roadmaint.model.network import Network

_LANDMARKS = 6
_FEW_NODES = 2000  # so few stay in the processor's cache, however they are numbered


def by_neighbourhood(network: Network) -> tuple[Ints, Ints]:
    """Each origin once, and every node. Distances from landmarks stand in for coordinates."""
    origins, nodes = np.unique(network.demand.origin), np.arange(len(network.nodes), dtype=np.int32)
    if len(origins) <= LANES:
        return origins, nodes
    links = network.links
    graph = igraph.Graph(len(network.nodes), np.column_stack([links.tail, links.head]).tolist())
    weights = (links.free_flow_time + network.fixed_cost).tolist()
    columns: list[Floats] = []
    for _ in range(_LANDMARKS):
        farthest = np.argmax(np.min(columns, axis=0)[origins]) if columns else 0
        found = np.array(graph.distances(int(origins[farthest]), weights=weights)[0])
        columns.append(np.where(np.isfinite(found), found, 0.0))
    points = np.column_stack(columns)
    return _halved(points, origins), _halved(points, nodes) if len(nodes) > _FEW_NODES else nodes


def _halved(points: Floats, chosen: Ints) -> Ints:
    """Split across the longest axis, at a whole number of blocks, again and again."""
    if len(chosen) <= LANES:
        return chosen
    centred = points[chosen] - points[chosen].mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    along = chosen[np.argsort(centred @ axis, kind="stable")]
    half = LANES * ((len(chosen) + LANES) // (2 * LANES))
    return np.concatenate([_halved(points, along[:half]), _halved(points, along[half:])])
