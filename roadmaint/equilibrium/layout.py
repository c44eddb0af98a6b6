"""The flat arrays that the kernel works on. Each says what indexes it.

Indices are unsigned, which spares numba its test for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roadmaint.model.arrays import Floats, Masks

Index = NDArray[np.uint32]
Words = NDArray[np.uint64]


class Roads(NamedTuple):
    """The usable subgraph and its demand. Never changes, so threads share it.

    Links are sorted by tail.
    """

    tail: Index  # by link
    head: Index  # by link
    out_start: Index  # by node, and one more: its first link
    in_start: Index  # by node, and one more: its first entry of in_link
    in_link: Index
    link_key: Words  # by link: random bits, summed to hash a segment
    root: Index  # by origin: its node. Classes that route apart have origins of their own
    pair_start: Index  # by origin, and one more: its first pair
    destination: Index  # by pair: a node
    trips: Floats  # by pair


class Curves(NamedTuple):
    """What links cost, as `link_cost.py` reads it, and who may use them."""

    base: Floats  # by link: at no flow; infinite if it is closed to all
    scale: Floats  # by link
    per_capacity: Floats  # by link
    power: Floats  # by link; negative where the curve is a hyperbola
    tau: Floats  # by link, for a hyperbola
    bend: Floats  # by link, for a hyperbola
    barred: Masks  # by link; empty where all classes route alike
    vehicle: Masks  # by block: the bit of its origins' class
    # By origin // 64 and link: one bit for each origin that must keep off it. It is empty unless
    # trips that are cut off pass closures: see `passing.py`.
    forbidden: Words


class Traffic(NamedTuple):
    """The solution being improved."""

    flow: Floats  # by link
    cost: Floats  # by link
    slope: Floats  # by link: the cost's derivative
    measured_flow: Floats  # by link: the flow whose gap was last measured, which is the answer
    measured_cost: Floats  # by link
    origin_flow: Floats  # by link and origin; meaningless where the bit in `used` is clear
    used: Words  # by origin // 64 and link: one bit for each origin with flow on the link
    stranded: Floats  # by origin: trips left unloaded for want of a route


class Pairs(NamedTuple):
    """Paired alternative segments: two routes between the same two nodes, sharing no link."""

    size: NDArray[np.int64]  # one element: the number of pairs
    start: Index  # by pair, and one more: where its first segment begins in `links`
    middle: Index  # by pair: where its second segment begins
    key: Words  # by pair: its hash, the same whichever segment comes first
    idle: Index  # by pair: rounds since it last moved flow
    word: Index  # by pair: where in `used` to look first for its origins. Any will do
    links: Index
    table: Index  # by hash slot: pair + 1, or 0 for none
    owed: Floats  # by pair: a shift off its first segment, made on links but not yet by origin
    credit: Floats  # by pair and segment: the most that it may owe. Both are 0 outside `level_pool`
    due: Index  # scratch, by pair: the first sweep to look at it again
    active: Index  # scratch: the pairs that a round still visits
    free: Index  # scratch: those with flow on both segments
    vectors: Floats  # scratch, by vector and entry of `free`: see `newton.py`
    by_link: Floats  # scratch


class Trees(NamedTuple):
    """Scratch for the shortest routes of a block of origins, and the hints that speed them."""

    order: Index  # by block and rank: the nodes that links leave, roughly nearest first
    rank: Index  # by block and node; a node that no link leaves ranks in `waiting`'s last word
    usual_scans: Floats  # by block: 0 before its first sort, and infinite just after a sort
    cost: Floats  # by link: as the block's class sees it
    label: Floats  # by node and lane: distance from the origin
    parent: Index  # by node and lane: the last link of the shortest route
    waiting: Words  # by rank // 64: a bit for each node that is due a scan
    distance: Floats  # by node: the mean over the lanes
    bucket: Index  # by node, and one more
    children: Index  # by node: those whose trips it has yet to take on
    load: Floats  # by node
    route: Index  # the links of one
    mark: NDArray[np.int64]  # by node: 0, or its place in the walk that is looking for a pair
