"""A network's links as the edges of a graph on which any path is a lawful route."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from roadmaint.model.arrays import Flags, Floats, Ints, Masks
from roadmaint.model.network import Network


class Edges(NamedTuple):
    """First the links, in order; then the turns; then the ways in and out of expanded junctions."""

    tail: Ints
    head: Ints
    penalty: Floats
    barred: Masks
    turns: dict[tuple[int, int], int]  # by inbound and outbound link: its edge
    arrival: Ints  # by node: the vertex where trips end. They start at the node's own number
    node: Ints  # by vertex


def edges_of(network: Network, also: Collection[int] = ()) -> Edges:
    """Junctions with turn rules are expanded, and `also` these: each link's end is a vertex.

    A centroid is one vertex that links leave and one that they enter, so no path passes through.
    So is a dead end, unless a rule could make it worth turning round there.
    """
    links, rules, count = network.links, network.turns, len(network.nodes)
    expanded = np.zeros(count, dtype=np.bool_)
    expanded[[*links.head[rules.inbound].tolist(), *also]] = True
    split = ~network.nodes.through | (expanded if expanded.any() else _dead_ends(network))
    expanded &= network.nodes.through
    entering, leaving = np.flatnonzero(expanded[links.head]), np.flatnonzero(expanded[links.tail])
    parts = np.arange(count), np.flatnonzero(split), links.head[entering], links.tail[leaving]
    firsts = np.cumsum([len(part) for part in parts])
    arrival = np.arange(count, dtype=np.int32)
    arrival[split] = np.arange(firsts[0], firsts[1])
    tail, head = links.tail.copy(), arrival[links.head]
    head[entering], tail[leaving] = np.arange(firsts[1], firsts[2]), np.arange(firsts[2], firsts[3])

    links_out = defaultdict(list)
    for link, node in zip(leaving.tolist(), links.tail[leaving].tolist(), strict=True):
        links_out[node].append(link)
    ends = zip(entering.tolist(), links.head[entering].tolist(), strict=True)
    pairs = [(link, onward) for link, node in ends for onward in links_out[node]]
    turns = {pair: len(links) + at for at, pair in enumerate(pairs)}
    inbound, outbound = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
    tails = np.concatenate([tail, head[inbound], links.tail[leaving], head[entering]])
    heads = np.concatenate([head, tail[outbound], tail[leaving], arrival[links.head[entering]]])
    penalty, barred = np.zeros(len(tails)), np.zeros(len(tails), dtype=np.int64)
    barred[: len(links)] = 0 if links.barred is None else links.barred
    for at, pair in enumerate(zip(rules.inbound.tolist(), rules.outbound.tolist(), strict=True)):
        if pair in turns:
            penalty[turns[pair]], barred[turns[pair]] = rules.penalty[at], rules.barred[at]
    return Edges(
        tails, heads, penalty, barred, turns, arrival, np.concatenate(parts, dtype=np.int32)
    )


def _dead_ends(network: Network) -> Flags:
    """Mark the nodes that have a single neighbour."""
    links, count = network.links, len(network.nodes)
    ends = np.concatenate([links.tail, links.head]).astype(np.int64)
    others = np.concatenate([links.head, links.tail])
    neighbours = np.bincount(np.unique(ends * count + others) // count, minlength=count)
    return np.asarray(neighbours == 1)
