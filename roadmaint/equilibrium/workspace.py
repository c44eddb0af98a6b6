"""Allocating the kernel's arrays, once for each solver."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Index, Pairs, Traffic, Trees
from roadmaint.equilibrium.subgraph import Subgraph

# A full pool is emptied and refilled, so these two affect speed alone.
_PAIRS_PER_LINK = 4
_LINKS_PER_PAIR = 64
_CACHE_LINE = 64

Number = TypeVar("Number", np.float64, np.uint32)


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


def new_trees(subgraph: Subgraph) -> Trees:
    nodes, blocks = subgraph.node_count, -(-len(subgraph.roads.root) // LANES)
    order = np.unique(subgraph.roads.tail)
    words = -(-len(order) // 64)
    rank = np.full(nodes, 64 * words, dtype=np.uint32)
    rank[order] = np.arange(len(order))
    return Trees(
        order=np.tile(order, (blocks, 1)),
        rank=np.tile(rank, (blocks, 1)),
        usual_scans=np.zeros(blocks),
        cost=np.zeros(len(subgraph.links)),
        label=_by_lane(nodes, np.float64),
        parent=_by_lane(nodes, np.uint32),
        waiting=np.zeros(words + 1, dtype=np.uint64),
        distance=np.zeros(nodes),
        bucket=_index(nodes + 1),
        children=_index(nodes),
        load=np.zeros(nodes),
        route=_index(nodes + 1),
        mark=np.zeros(nodes, dtype=np.int64),
    )


def new_pairs(subgraph: Subgraph) -> Pairs:
    most = 1 << (_PAIRS_PER_LINK * max(len(subgraph.links), 64)).bit_length()
    return Pairs(
        size=np.zeros(1, dtype=np.int64),
        start=_index(most + 1),
        middle=_index(most),
        key=np.zeros(most, dtype=np.uint64),
        word=_index(most),
        idle=_index(most),
        links=_index(_LINKS_PER_PAIR * most + 4 * subgraph.node_count),
        table=_index(2 * most),
        owed=np.zeros(most),
        credit=np.zeros((most, 2)),
        due=_index(most),
        active=_index(most),
        free=_index(most),
        vectors=np.zeros((6, most)),
        by_link=np.zeros(len(subgraph.links)),
    )


def solver_bytes(subgraph: Subgraph) -> int:
    """Roughly the memory that one solver takes."""
    return 8 * len(subgraph.roads.root) * len(subgraph.links)


def _index(size: int) -> Index:
    return np.zeros(size, dtype=np.uint32)


def _by_lane(nodes: int, kind: type[Number]) -> NDArray[Number]:
    """Each row starts on a cache line, or every vector would straddle two."""
    spare = np.zeros((nodes + 1) * LANES, dtype=kind)
    first = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[first : first + nodes * LANES].reshape(nodes, LANES)
