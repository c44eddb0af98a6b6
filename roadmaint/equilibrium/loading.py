"""Putting trips on their shortest routes: a cold start, or the way round a closure."""

import numpy as np

from roadmaint.equilibrium.layout import Curves, Roads, Traffic, Tree
from roadmaint.equilibrium.link_cost import set_flow
from roadmaint.equilibrium.origin_flows import add_flow, bit_of, uses
from roadmaint.equilibrium.trees import grow_tree
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Flags


@entry
def load_trips(
    roads: Roads, curves: Curves, traffic: Traffic, tree: Tree, origins: Flags, factor: float
) -> None:
    """Put the marked origins' trips on their shortest routes, in place of the flow they had."""
    for link in range(len(traffic.flow)):
        set_flow(curves, traffic, link, traffic.flow[link])
    for origin in range(len(origins)):
        if origins[origin]:
            grow_tree(roads, traffic.cost, tree, origin, True)
            _unload(curves, traffic, origin)
            _load(roads, curves, traffic, tree, origin, factor)


@inner
def _unload(curves: Curves, traffic: Traffic, origin: int) -> None:
    for link in range(len(traffic.flow)):
        if uses(traffic, origin, link):
            traffic.used[origin >> 6, link] &= ~bit_of(origin)
            set_flow(curves, traffic, link, traffic.flow[link] - traffic.origin_flow[link, origin])


@inner
def _load(
    roads: Roads, curves: Curves, traffic: Traffic, tree: Tree, origin: int, factor: float
) -> None:
    traffic.stranded[origin] = 0.0
    for pair in range(roads.pair_start[origin], roads.pair_start[origin + 1]):
        node = roads.destination[pair]
        if tree.label[node] < np.inf:
            tree.load[node] += factor * roads.trips[pair]
        else:
            traffic.stranded[origin] += factor * roads.trips[pair]
    order, root = tree.order[origin], roads.root[origin]
    for rank in range(len(tree.load) - 1, -1, -1):  # dead ends first, then the farthest
        node = order[rank] if rank < len(order) else rank
        load = tree.load[node]
        if load > 0.0 and node != root:
            link = tree.parent[node]
            tree.load[node] = 0.0
            tree.load[roads.tail[link]] += load
            add_flow(traffic, origin, link, load)
            set_flow(curves, traffic, link, traffic.flow[link] + load)
    tree.load[root] = 0.0
