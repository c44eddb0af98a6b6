"""Shortest-route trees, repaired from the order in which an origin last reached the nodes.

Scanning nodes nearest first settles each at once, with no heap. Costs change little between two
visits to an origin, so the old order is nearly right: the few nodes that improve after their turn
are put right on the spot. The order is only a hint, and the tree is exact whatever it holds.
"""

import numpy as np

from roadmaint.equilibrium.layout import Index, Roads, Tree
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats

# The order is sorted again once more than one node in this many needs a second scan.
RESORT_SHARE = 24


@inner
def grow_tree(roads: Roads, cost: Floats, tree: Tree, origin: int, sort: bool) -> None:
    """Fill `tree.label` and `tree.parent`. With `sort`, parents precede children in the order."""
    order = tree.order[origin]
    root = roads.root[origin]
    rescans = _scan(roads, cost, tree, root, order, tree.ordered[origin])
    if sort or rescans * RESORT_SHARE > len(order):
        _sort(roads, tree, root, order)
        tree.ordered[origin] = True


@inner
def _scan(roads: Roads, cost: Floats, tree: Tree, root: int, order: Index, hinted: bool) -> int:
    """Scan each node in order, and return how many scans that took beyond one each."""
    label, parent, scanned = tree.label, tree.parent, tree.scanned
    for node in range(len(label)):
        label[node] = np.inf
        scanned[node] = False
    label[root] = 0.0
    parent[root] = len(cost)  # no link
    rescans = 0 if hinted else len(order) + 1
    waiting = 0
    for rank in range(len(order) + 1):
        node = order[rank - 1] if rank else root
        scanned[node] = True
        here = label[node]
        for link in range(roads.out_start[node], roads.out_start[node + 1]):
            head = roads.head[link]
            there = here + cost[link]
            better = there < label[head]
            parent[head] = link if better else parent[head]
            label[head] = min(there, label[head])
            if better & scanned[head]:
                waiting = _push(tree, waiting, head, there)
        if waiting:
            rescans += _settle(roads, cost, tree, waiting)
            waiting = 0
        if rescans > len(order):  # the hint is no use: finish as Dijkstra would
            for later in range(rank, len(order)):
                node = order[later]
                scanned[node] = True
                if label[node] < np.inf:
                    waiting = _push(tree, waiting, node, label[node])
            return rescans + _settle(roads, cost, tree, waiting)
    return rescans


@inner
def _settle(roads: Roads, cost: Floats, tree: Tree, waiting: int) -> int:
    """Dijkstra's algorithm among the nodes marked as scanned. Returns the number of scans."""
    scans = 0
    while waiting:
        node, here = tree.heap_node[0], tree.heap_label[0]
        waiting = _pop(tree, waiting)
        if here > tree.label[node]:
            continue
        scans += 1
        for link in range(roads.out_start[node], roads.out_start[node + 1]):
            head = roads.head[link]
            there = here + cost[link]
            if there < tree.label[head]:
                tree.label[head] = there
                tree.parent[head] = link
                if tree.scanned[head]:
                    waiting = _push(tree, waiting, head, there)
    return scans


@inner
def _push(tree: Tree, size: int, node: int, label: float) -> int:
    place = size
    while place and tree.heap_label[(place - 1) >> 1] > label:
        above = (place - 1) >> 1
        tree.heap_node[place] = tree.heap_node[above]
        tree.heap_label[place] = tree.heap_label[above]
        place = above
    tree.heap_node[place] = node
    tree.heap_label[place] = label
    return size + 1


@inner
def _pop(tree: Tree, size: int) -> int:
    size -= 1
    node, label = tree.heap_node[size], tree.heap_label[size]
    place, below = 0, 1
    while below < size:
        below += tree.heap_label[below + 1] < tree.heap_label[below]
        if tree.heap_label[below] >= label:
            break
        tree.heap_node[place] = tree.heap_node[below]
        tree.heap_label[place] = tree.heap_label[below]
        place, below = below, 2 * below + 1
    tree.heap_node[place] = node
    tree.heap_label[place] = label
    return size


@inner
def _sort(roads: Roads, tree: Tree, root: int, order: Index) -> None:
    """Sort by distance into buckets, then move each node's ancestors ahead of it."""
    _fill_buckets(tree, order)
    placed = 0
    unplaced = tree.scanned  # set for every node in the order, once a scan is over
    unplaced[root] = False
    if root < len(order):
        order[0] = root
        placed = 1
    for node in tree.nodes:
        depth = 0
        while unplaced[node]:
            unplaced[node] = False
            tree.stack[depth] = node
            depth += 1
            if tree.label[node] < np.inf:
                node = roads.tail[tree.parent[node]]
        while depth:
            depth -= 1
            order[placed] = tree.stack[depth]
            placed += 1


@inner
def _fill_buckets(tree: Tree, order: Index) -> None:
    count = len(order)
    farthest = 1e-300
    for node in range(count):
        tree.bucket[node] = 0
        if tree.label[node] < np.inf:
            farthest = max(farthest, tree.label[node])
    tree.bucket[count] = 0
    last = count - 1.0
    for node in range(count):
        tree.stack[node] = int(min(tree.label[node] / farthest, 1.0) * last)
        tree.bucket[tree.stack[node] + 1] += 1
    for bucket in range(count):
        tree.bucket[bucket + 1] += tree.bucket[bucket]
    for node in range(count):
        tree.nodes[tree.bucket[tree.stack[node]]] = node
        tree.bucket[tree.stack[node]] += 1


@entry
def price_trips(roads: Roads, cost: Floats, tree: Tree, price: Floats) -> None:
    """Fill `price`, by pair, with the cost of its shortest route."""
    for origin in range(len(roads.root)):
        grow_tree(roads, cost, tree, origin, False)
        for pair in range(roads.pair_start[origin], roads.pair_start[origin + 1]):
            price[pair] = tree.label[roads.destination[pair]]
