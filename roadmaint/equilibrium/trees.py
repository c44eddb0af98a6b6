"""Shortest-route trees, grown for a block of neighbouring origins at once, one in each lane.

Seen from neighbouring origins, the nodes lie in nearly the same order, and that order changes
little from one set of works to the next. Scanning nodes in the order last seen therefore needs no
heap and settles most at the first visit; a node that improves later is scanned again. The order is
only a hint: the trees are exact whatever it holds.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from roadmaint.equilibrium.lanes import LANES, relax
from roadmaint.equilibrium.layout import Curves, Index, Roads, Trees, Words
from roadmaint.jit import entry, inner, seldom
from roadmaint.model.arrays import Floats

_ONE = np.uint64(1)
_STALE = 1.15  # an order is sorted again once it takes this many times the scans it took at first
_PATIENCE = 4  # scans for each node


@inner
def block_of(roads: Roads, block: int) -> range:
    """The origins in a block. An origin's lane is its number modulo LANES."""
    return range(block * LANES, min((block + 1) * LANES, len(roads.root)))


@inner
def grow_trees(roads: Roads, curves: Curves, cost: Floats, trees: Trees, block: int) -> None:
    """Fill `trees.label` and `trees.parent`."""
    rank = trees.rank[block]
    if len(curves.barred):
        for link in range(len(cost)):
            trees.cost[link] = np.inf if curves.barred[link] & curves.vehicle[block] else cost[link]
    for node in range(len(trees.label)):
        for lane in range(LANES):
            trees.label[node, lane] = np.inf
    for origin in block_of(roads, block):
        root = roads.root[origin]
        trees.label[root, origin % LANES] = 0.0
        trees.parent[root, origin % LANES] = len(cost)  # no link
        trees.waiting[rank[root] >> 6] |= _ONE << np.uint64(rank[root] & 63)
    scans = _scan(roads, trees.cost if len(curves.barred) else cost, curves.forbidden, trees, block)
    if trees.usual_scans[block] == np.inf:
        trees.usual_scans[block] = scans
    elif scans > _STALE * trees.usual_scans[block]:
        _sort(roads, trees, block)
        trees.usual_scans[block] = np.inf


@inner
def _scan(roads: Roads, cost: Floats, forbidden: Words, trees: Trees, block: int) -> int:
    """Scan the waiting nodes until there are none, and return the number of scans."""
    order, rank, waiting = trees.order[block], trees.rank[block], trees.waiting
    words = len(waiting) - 1  # the last word is for nodes that no link leaves
    # Going back at once keeps a wrong distance from spreading, but only whole sweeps are sure to
    # end soon, so they take over if it goes on too long.
    patience = _PATIENCE * len(order) if trees.usual_scans[block] else 0
    scans, word, back = 0, 0, words
    first = block * LANES
    while word < words:
        bits = waiting[word]
        waiting[word] = 0
        while bits:
            node = order[64 * word + np.int64(trailing_zeros(bits))]
            bits &= bits - _ONE
            scans += 1
            for link in range(roads.out_start[node], roads.out_start[node + 1]):
                head = roads.head[link]
                if len(forbidden) and forbidden[first >> 6, link]:
                    lanes = ~forbidden[first >> 6, link] >> np.uint64(first & 63)
                    fell = _relax_some(
                        trees.label, trees.parent, node, head, cost[link], link, lanes
                    )
                else:
                    fell = relax(trees.label, trees.parent, node, head, cost[link], link)
                place = np.int64(rank[head])
                waiting[place >> 6] |= np.uint64(fell) << np.uint64(place & 63)
                back = min(back, int(place >> 6) if fell else words)
            bits, waiting[word] = bits | waiting[word], 0
        word += 1
        if back < word and (scans < patience or word == words):
            word, back = back, words
    return scans


@seldom
def _relax_some(
    label: Floats, parent: Index, tail: int, head: int, cost: float, link: int, lanes: np.uint64
) -> bool:
    """Like `relax`, but only in the lanes whose bits are set."""
    fell = False
    for lane in range(LANES):
        if lanes >> np.uint64(lane) & _ONE and label[tail, lane] + cost < label[head, lane]:
            label[head, lane] = label[tail, lane] + cost
            parent[head, lane] = link
            fell = True
    return fell


@inner
def _sort(roads: Roads, trees: Trees, block: int) -> None:
    """Order the nodes by their mean distance, to the nearest of as many buckets as nodes."""
    count = len(trees.label)
    farthest = 1e-300
    for node in range(count):
        total, reached = 0.0, 0
        for distance in trees.label[node]:
            if distance < np.inf:
                total += distance
                reached += 1
        trees.distance[node] = total / reached if reached else np.inf
        farthest = max(farthest, trees.distance[node] if reached else 0.0)
        trees.bucket[node + 1] = 0
    order, rank = trees.order[block], trees.rank[block]
    trees.bucket[0] = 0
    for node in order:
        rank[node] = int(min(trees.distance[node] / farthest, 1.0) * (count - 1))
        trees.bucket[rank[node] + 1] += 1
    for bucket in range(count):
        trees.bucket[bucket + 1] += trees.bucket[bucket]
    for node in order:
        bucket = rank[node]
        rank[node] = trees.bucket[bucket]
        trees.bucket[bucket] += 1
    for node in range(count):
        if rank[node] < len(order):
            order[rank[node]] = node


@entry
def price_trips(roads: Roads, curves: Curves, cost: Floats, trees: Trees, price: Floats) -> None:
    """Fill `price`, by pair, with the cost of its shortest route."""
    for block in range(len(trees.order)):
        grow_trees(roads, curves, cost, trees, block)
        for origin in block_of(roads, block):
            for pair in range(roads.pair_start[origin], roads.pair_start[origin + 1]):
                price[pair] = trees.label[roads.destination[pair], origin % LANES]
