"""Leading an origin's flow round closed links, which leaves the rest of it in equilibrium."""

import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Curves, Index, Roads, Traffic, Trees
from roadmaint.equilibrium.link_cost import set_flow
from roadmaint.equilibrium.origin_flows import add_flow, bit_of, take_flow, uses
from roadmaint.equilibrium.pairs import NONE, largest_inflow
from roadmaint.jit import inner

_MOST_STREAMS = 30


@inner
def divert(
    roads: Roads, curves: Curves, traffic: Traffic, trees: Trees, closed: Index, origin: int
) -> bool:
    """Each stream takes the tree's route to the first node beyond that the origin still reaches.

    False if some flow could not be moved, as when its trips have no route.
    """
    parent, root = trees.parent[:, origin % LANES], roads.root[origin]
    for shut in closed:
        if not _must_keep_off(curves, origin, shut):
            continue
        for _ in range(_MOST_STREAMS):
            if not uses(traffic, origin, shut):
                break
            size, node = _stream(roads, traffic, trees, origin, shut)
            if not size:
                return False
            amount = np.inf
            for link in trees.route[:size]:
                amount = min(amount, traffic.origin_flow[link, origin])
            for link in trees.route[:size]:
                take_flow(traffic, origin, link, amount)
                set_flow(curves, traffic, link, traffic.flow[link] - amount)
            while node != root:
                link = parent[node]
                add_flow(traffic, origin, link, amount)
                set_flow(curves, traffic, link, traffic.flow[link] + amount)
                node = roads.tail[link]
        if uses(traffic, origin, shut):
            return False
    return True


@inner
def _must_keep_off(curves: Curves, origin: int, shut: int) -> bool:
    """Whether a link that is closed to some is closed to this origin."""
    if len(curves.forbidden):
        return bool(curves.forbidden[origin >> 6, shut] & bit_of(origin))
    if len(curves.barred):
        return bool(curves.barred[shut] & curves.vehicle[origin // LANES])
    return True


@inner
def _stream(
    roads: Roads, traffic: Traffic, trees: Trees, origin: int, shut: int
) -> tuple[int, int]:
    """Put its links in `trees.route`. Returns their number, or 0, and the node where it ends."""
    trees.route[0], size = shut, 1
    first, last = np.int64(roads.tail[shut]), np.int64(roads.head[shut])
    trees.mark[first] = trees.mark[last] = 1
    whole = True
    while whole and (first != roads.root[origin] or trees.label[last, origin % LANES] == np.inf):
        if first != roads.root[origin]:
            link = largest_inflow(roads, traffic, origin, first)  # type: ignore[arg-type]
            node = first = np.int64(roads.tail[link])
        else:
            link = _largest_outflow(roads, traffic, origin, last)  # type: ignore[arg-type]
            node = last = np.int64(roads.head[link])
        whole = link != NONE and not trees.mark[node]  # else it ends here, or goes in a circle
        if whole:
            trees.route[size], trees.mark[node] = link, 1
            size += 1
    for each in trees.route[:size]:
        trees.mark[roads.tail[each]] = trees.mark[roads.head[each]] = 0
    if not whole:
        size = 0
    return size, last  # type: ignore[return-value]


@inner
def _largest_outflow(roads: Roads, traffic: Traffic, origin: int, node: int) -> int:
    best, most = NONE, 0.0
    for link in range(roads.out_start[node], roads.out_start[node + 1]):
        if uses(traffic, origin, link) and traffic.origin_flow[link, origin] > most:
            best, most = np.int64(link), traffic.origin_flow[link, origin]  # type: ignore[assignment]
    return best
