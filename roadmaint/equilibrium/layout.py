"""The flat arrays that the kernel works on. Each says what indexes it.

Indices are unsigned, which spares numba its test for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roadmaint.model.arrays import Flags, Floats

Index = NDArray[np.uint32]
Words = NDArray[np.uint64]


class Roads(NamedTuple):
    """The usable subgraph and its demand. Never changes, so threads share it.

    Links are sorted by tail. Nodes that routes may pass through come first.
    """

    tail: Index  # by link
    head: Index  # by link
    out_start: Index  # by node, and one more: its first link
    in_start: Index  # by node, and one more: its first entry of in_link
    in_link: Index
    link_key: Words  # by link: random bits, summed to hash a segment
    root: Index  # by origin: its node
    pair_start: Index  # by origin, and one more: its first pair
    destination: Index  # by pair: a node
    trips: Floats  # by pair


class Curves(NamedTuple):
    """By link: cost = base + scale · (flow · per_capacity)^power. Base is infinite if closed."""

    base: Floats
    scale: Floats
    per_capacity: Floats
    power: Floats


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
    links: Index
    table: Index  # by hash slot: pair + 1, or 0 for none
    active: Index  # scratch: the pairs that a round still visits


class Tree(NamedTuple):
    """Scratch for one origin's shortest routes, and the hints that make them quick to find."""

    order: Index  # by origin and rank: through nodes, roughly nearest first when last seen
    ordered: Flags  # by origin: whether its row of `order` has been filled
    label: Floats  # by node: distance from the origin
    parent: Index  # by node: the last link of its shortest route
    scanned: Flags  # by node
    heap_node: Index
    heap_label: Floats
    bucket: Index  # by node, and one more
    nodes: Index  # by rank
    stack: Index
    load: Floats  # by node
    mark: NDArray[np.int64]  # by node: 0, or its place in the walk that is looking for a pair
    suspects: Index  # links that carry the origin's flow off its tree
