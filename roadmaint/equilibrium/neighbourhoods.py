"""Numbering origins so that those in one block of lanes are neighbours."""

import igraph
import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.model.arrays import Floats, Ints
from roadmaint.model.network import Network

_LANDMARKS = 6


def origins_by_neighbourhood(network: Network) -> Ints:
    """Each origin once. Coordinates may be missing, so distances from landmarks stand in."""
    origins = np.unique(network.demand.origin)
    if len(origins) <= LANES:
        return origins
    links = network.links
    graph = igraph.Graph(len(network.nodes), np.column_stack([links.tail, links.head]).tolist())
    weights = (links.free_flow_time + network.fixed_cost).tolist()
    columns: list[Floats] = []
    for _ in range(_LANDMARKS):
        farthest = np.argmax(np.min(columns, axis=0)) if columns else 0
        found = np.array(graph.distances(int(origins[farthest]), origins.tolist(), weights)[0])
        columns.append(np.where(np.isfinite(found), found, 0.0))
    return origins[_halved(np.column_stack(columns), np.arange(len(origins), dtype=np.int32))]


def _halved(points: Floats, chosen: Ints) -> Ints:
    """Split across the longest axis, at a whole number of blocks, again and again."""
    if len(chosen) <= LANES:
        return chosen
    centred = points[chosen] - points[chosen].mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    along = chosen[np.argsort(centred @ axis, kind="stable")]
    half = LANES * ((len(chosen) + LANES) // (2 * LANES))
    return np.concatenate([_halved(points, along[:half]), _halved(points, along[half:])])
