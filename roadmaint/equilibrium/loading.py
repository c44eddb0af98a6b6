"""Putting trips on their shortest routes: a cold start, or the way round a closure."""

import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Curves, Roads, Traffic, Trees
from roadmaint.equilibrium.link_cost import set_flow
from roadmaint.equilibrium.origin_flows import add_flow, bit_of, uses
from roadmaint.equilibrium.trees import block_of, grow_trees
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Flags


@entry
def load_trips(
    roads: Roads, curves: Curves, traffic: Traffic, trees: Trees, origins: Flags, factor: float
) -> None:
    """Put the marked origins' trips on their shortest routes, in place of the flow they had."""
    for link in range(len(traffic.flow)):
        set_flow(curves, traffic, link, traffic.flow[link])
    for block in range(len(trees.order)):
        grown = False
        for origin in block_of(roads, block):
            if origins[origin]:
                if not grown:
                    grow_trees(roads, traffic.cost, trees, block)
                    grown = True
                _unload(curves, traffic, origin)
                _load(roads, curves, traffic, trees, origin, factor)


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
