"""The pool of paired alternative segments: finding, keeping and dropping them."""

import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Index, Pairs, Roads, Traffic, Trees
from roadmaint.equilibrium.origin_flows import uses
from roadmaint.jit import inner

NONE = -1
_ON_TREE = -1


@inner
def has_room(pairs: Pairs, node_count: int) -> bool:
    count = pairs.size[0]
    return bool(count < len(pairs.key) and pairs.start[count] + 2 * node_count < len(pairs.links))


@inner
def find_pair(
    roads: Roads, traffic: Traffic, trees: Trees, pairs: Pairs, origin: int, link: int
) -> int:
    """The pair that lets an origin's flow leave `link` for the tree's route to the same node.

    The flow is followed backwards, along its largest stream, until it meets that route. If it
    meets itself first, the pair is that loop and an empty segment. NONE: the flow has no source,
    so it is rounding error.
    """
    root, merge = roads.root[origin], roads.head[link]
    parent = trees.parent[:, origin % LANES]
    _mark_route(roads, trees, parent, root, merge, _ON_TREE)
    first = np.int64(pairs.start[pairs.size[0]])
    middle = first
    node = merge
    while link != NONE:
        pairs.links[middle] = link
        middle += 1
        node = roads.tail[link]
        if trees.mark[node]:
            break
        trees.mark[node] = middle
        link = largest_inflow(roads, traffic, origin, node)
    met = trees.mark[node]
    for place in range(first, middle):
        trees.mark[roads.tail[pairs.links[place]]] = 0
    _mark_route(roads, trees, parent, root, merge, 0)
    if link == NONE:
        return NONE
    if met != _ON_TREE:
        for place in range(met, middle):
            pairs.links[first + place - met] = pairs.links[place]
        middle -= met - first
        merge = node
    end = middle
    while merge != node:
        pairs.links[end] = parent[merge]
        end += 1
        merge = roads.tail[parent[merge]]
    pair = _keep(roads, pairs, first, middle, end)  # type: ignore[arg-type]
    pairs.word[pair] = origin >> 6
    return pair


@inner
def _mark_route(roads: Roads, trees: Trees, parent: Index, root: int, node: int, mark: int) -> None:
    trees.mark[root] = mark
    while node != root:
        trees.mark[node] = mark
        node = roads.tail[parent[node]]


@inner
def largest_inflow(roads: Roads, traffic: Traffic, origin: int, node: int) -> int:
    best = NONE
    for place in range(roads.in_start[node], roads.in_start[node + 1]):
        link = roads.in_link[place]
        if uses(traffic, origin, link) and (
            best == NONE or traffic.origin_flow[link, origin] > traffic.origin_flow[best, origin]
        ):
            best = link
    return best


@inner
def _keep(roads: Roads, pairs: Pairs, first: int, middle: int, end: int) -> int:
    """Add the pair just written past the pool's end, unless the pool already has it."""
    key = np.uint64(0)
    for place in range(first, middle):
        key += roads.link_key[pairs.links[place]]
    for place in range(middle, end):
        key -= roads.link_key[pairs.links[place]]
    key = min(key, np.uint64(0) - key)
    slot = _slot(pairs, key)
    if not pairs.table[slot]:
        pair = pairs.size[0]
        pairs.middle[pair] = middle
        pairs.start[pair + 1] = end
        pairs.key[pair] = key
        pairs.idle[pair] = 0
        pairs.table[slot] = pair + 1
        pairs.size[0] = pair + 1
    return np.int64(pairs.table[slot]) - 1  # type: ignore[return-value]


@inner
def _slot(pairs: Pairs, key: np.uint64) -> int:
    mask = len(pairs.table) - 1
    slot = np.int64(key) & mask
    while pairs.table[slot] and pairs.key[pairs.table[slot] - 1] != key:
        slot = (slot + 1) & mask
    return slot  # type: ignore[return-value]


@inner
def drop_idle(pairs: Pairs, most_idle: int) -> None:
    """Keep only the pairs that moved flow lately, and count another round for them."""
    for slot in range(len(pairs.table)):
        pairs.table[slot] = 0
    kept, written, end = 0, 0, 0
    for pair in range(pairs.size[0]):
        first, end = end, pairs.start[pair + 1]
        if pairs.idle[pair] > most_idle:
            continue
        pairs.middle[kept] = pairs.middle[pair] - first + written
        for place in range(first, end):
            pairs.links[written] = pairs.links[place]
            written += 1
        pairs.key[kept], pairs.word[kept] = pairs.key[pair], pairs.word[pair]
        pairs.idle[kept] = pairs.idle[pair] + 1
        pairs.table[_slot(pairs, pairs.key[kept])] = kept + 1
        kept += 1
        pairs.start[kept] = written
    pairs.size[0] = kept
