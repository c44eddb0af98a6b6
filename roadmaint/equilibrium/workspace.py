"""Allocating the kernel's arrays, once for each solver."""

import numpy as np

from roadmaint.equilibrium.layout import Index, Pairs, Traffic, Tree
from roadmaint.equilibrium.subgraph import Subgraph

# A full pool is emptied and refilled, so these two affect speed alone.
_PAIRS_PER_LINK = 4
_LINKS_PER_PAIR = 64


def new_traffic(subgraph: Subgraph) -> Traffic:
    links, origins = len(subgraph.links), len(subgraph.roads.root)
    return Traffic(
        flow=np.zeros(links),
        cost=np.zeros(links),
        slope=np.zeros(links),
        measured_flow=np.zeros(links),
        measured_cost=np.zeros(links),
        origin_flow=np.zeros((links, origins)),
        used=np.zeros((-(-origins // 64), links), dtype=np.uint64),
        stranded=np.zeros(origins),
    )


def new_tree(subgraph: Subgraph) -> Tree:
    links, origins, nodes = len(subgraph.links), len(subgraph.roads.root), subgraph.node_count
    return Tree(
        order=np.tile(np.arange(subgraph.through_count, dtype=np.uint32), (origins, 1)),
        ordered=np.zeros(origins, dtype=np.bool_),
        label=np.zeros(nodes),
        parent=_index(nodes),
        scanned=np.zeros(nodes, dtype=np.bool_),
        heap_node=_index(2 * links + nodes + 1),
        heap_label=np.zeros(2 * links + nodes + 1),
        bucket=_index(nodes + 1),
        nodes=_index(subgraph.through_count),
        stack=_index(nodes),
        load=np.zeros(nodes),
        mark=np.zeros(nodes, dtype=np.int64),
        suspects=_index(links + 1),
    )


def new_pairs(subgraph: Subgraph) -> Pairs:
    most = 1 << (_PAIRS_PER_LINK * max(len(subgraph.links), 64)).bit_length()
    return Pairs(
        size=np.zeros(1, dtype=np.int64),
        start=_index(most + 1),
        middle=_index(most),
        key=np.zeros(most, dtype=np.uint64),
        idle=_index(most),
        links=_index(_LINKS_PER_PAIR * most + 4 * subgraph.node_count),
        table=_index(2 * most),
        active=_index(most),
    )


def solver_bytes(subgraph: Subgraph) -> int:
    """Roughly the memory that one solver takes."""
    return len(subgraph.roads.root) * (8 * len(subgraph.links) + 4 * subgraph.through_count)


def _index(size: int) -> Index:
    return np.zeros(size, dtype=np.uint32)
