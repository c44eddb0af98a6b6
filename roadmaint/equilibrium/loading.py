"""Putting trips on their shortest routes: from nothing, or where a closure makes that necessary."""

import numpy as np

from roadmaint.equilibrium.diverting import divert
from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Curves, Index, Roads, Traffic, Trees
from roadmaint.equilibrium.link_cost import set_flow
from roadmaint.equilibrium.origin_flows import add_flow, bit_of, uses
from roadmaint.equilibrium.trees import block_of, grow_trees
from roadmaint.jit import entry, inner

KEEP, MEND, LOAD = range(3)  # what an origin needs


@entry
def load_trips(
    roads: Roads,
    curves: Curves,
    traffic: Traffic,
    trees: Trees,
    needs: Index,
    closed: Index,
    factor: float,
) -> None:
    """Give each origin a flow that uses no closed link, and holds every trip that has a route."""
    for link in range(len(traffic.flow)):
        set_flow(curves, traffic, link, traffic.flow[link])
    for block in range(len(trees.order)):
        grown = False
        for origin in block_of(roads, block):
            if needs[origin] == KEEP:
                continue
            if not grown:
                grow_trees(roads, curves, traffic.cost, trees, block)
                grown = True
            if not (
                needs[origin] == MEND
                and _strands_as_many(roads, traffic, trees, origin, factor)
                and divert(roads, curves, traffic, trees, closed, origin)
            ):
                _unload(curves, traffic, origin)
                _load(roads, curves, traffic, trees, origin, factor)


@inner
def _strands_as_many(
    roads: Roads, traffic: Traffic, trees: Trees, origin: int, factor: float
) -> bool:
    stranded = 0.0
    for pair in range(roads.pair_start[origin], roads.pair_start[origin + 1]):
        if trees.label[roads.destination[pair], origin % LANES] == np.inf:
            stranded += factor * roads.trips[pair]
    return bool(abs(stranded - traffic.stranded[origin]) <= 1e-13 * stranded)


@inner
def _unload(curves: Curves, traffic: Traffic, origin: int) -> None:
    for link in range(len(traffic.flow)):
        if uses(traffic, origin, link):
            traffic.used[origin >> 6, link] &= ~bit_of(origin)
            set_flow(curves, traffic, link, traffic.flow[link] - traffic.origin_flow[link, origin])


@inner
def _load(
    roads: Roads, curves: Curves, traffic: Traffic, trees: Trees, origin: int, factor: float
) -> None:
    label, parent = trees.label[:, origin % LANES], trees.parent[:, origin % LANES]
    traffic.stranded[origin] = 0.0
    for pair in range(roads.pair_start[origin], roads.pair_start[origin + 1]):
        node = roads.destination[pair]
        if label[node] < np.inf:
            trees.load[node] += factor * roads.trips[pair]
        else:
            traffic.stranded[origin] += factor * roads.trips[pair]
    root = roads.root[origin]
    for node in range(len(trees.load)):
        if label[node] < np.inf and node != root:
            trees.children[roads.tail[parent[node]]] += 1
    # From each leaf, go towards the root for as long as a node has heard from all its children.
    for leaf in range(len(trees.load)):
        node = leaf
        while node <= leaf and node != root and not trees.children[node] and label[node] < np.inf:
            link, load = parent[node], trees.load[node]
            trees.load[node] = 0.0
            node = roads.tail[link]
            trees.children[node] -= 1
            if load > 0.0:
                trees.load[node] += load
                add_flow(traffic, origin, link, load)
                set_flow(curves, traffic, link, traffic.flow[link] + load)
    trees.load[root] = 0.0
