"""Letting trips that are cut off, and no others, pass the closures that cut them off.

Seen from one origin, the network falls into rings. The first holds all that open roads lead to.
Each further ring holds what lies behind one more closure, and all that open roads lead to from
there. A route may pass a closure only into a new ring, and may never return to an earlier one.

So a trip that has a lawful route stays in the first ring, and passes nothing. One that is cut off
passes as few closures as it can, and goes round all those that have a detour. As this needs only a
list of forbidden links for each origin, the kernel solves it like any other set of works.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Index, Roads, Words
from roadmaint.equilibrium.spreading import spread
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.arrays import Flags
from roadmaint.model.works import Restriction

_WORD = 64  # bits


class Closures(NamedTuple):
    """A cut-off trip passes a movable work's closure only if passing held ones is not enough."""

    held: tuple[Restriction, ...]  # of works that can't move
    movable: tuple[Restriction, ...]


class Passage(NamedTuple):
    """Who may go where."""

    forbidden: Words  # as in `Curves`
    cut_off: Flags  # by entry of the demand: whether it has no route but through a closure


def passage_through(subgraph: Subgraph, closures: Closures) -> Passage:
    roads, graph = subgraph.roads, subgraph.graph
    always, by_held, by_movable = (
        graph.barred(some)[subgraph.links] for some in ((), closures.held, closures.movable)
    )
    origins = np.arange(len(roads.root))
    first_ring = _no_bits(len(origins), subgraph.node_count)
    forbidden = _no_bits(len(origins), len(subgraph.links))
    class_bits = subgraph.open.vehicle[origins // LANES]
    for class_bit in np.unique(class_bits):
        lawful = always & class_bit == 0
        movable = lawful & (by_movable & class_bit != 0)
        held = lawful & (by_held & class_bit != 0) & ~movable
        is_open = lawful & ~held & ~movable
        own = origins[class_bits == class_bit]
        starts = _no_bits(len(origins), subgraph.node_count)
        _set_bits(starts, own, roads.root[own])
        reached = _spread(roads, is_open, starts)
        first_ring |= reached
        forbidden |= _beyond(subgraph, reached, is_open, [held, movable])
    destinations = roads.destination[subgraph.pair]
    has_route = first_ring[subgraph.origin // _WORD, destinations] & _bits_of(subgraph.origin)
    return Passage(forbidden, has_route == 0)


def _beyond(
    subgraph: Subgraph, first_ring: Words, is_open: Flags, by_preference: Sequence[Flags]
) -> Words:
    """Add rings for as long as closures lead to any. Returns the links that are then forbidden."""
    roads, reached = subgraph.roads, first_ring
    is_closed = np.any(by_preference, axis=0)
    inside = _inside_closures(subgraph, is_open, is_closed)[roads.tail]
    is_road = subgraph.links < len(subgraph.network.links)  # and not a turn
    forbidden = np.zeros((len(reached), len(is_open)), dtype=np.uint64)
    forbidden[:, is_closed] = ~np.uint64(0)
    while step := _next_step(roads, reached, by_preference):
        closed, entered = step
        # A street that is closed along several links is one closure, however long it is.
        goes_on = inside & (is_open | (closed & is_road))
        passed = _spread(roads, goes_on, entered) & ~reached
        ring = _spread(roads, is_open, reached | passed) & ~reached
        for link in np.flatnonzero(closed):
            tail, head = roads.tail[link], roads.head[link]
            arriving = reached[:, tail] | passed[:, tail] if goes_on[link] else reached[:, tail]
            forbidden[:, link] &= ~(arriving & ring[:, head])
        in_ring = np.asarray(ring.any(axis=0))
        leaving = np.flatnonzero(is_open & in_ring[roads.tail])
        forbidden[:, leaving] |= ring[:, roads.tail[leaving]] & reached[:, roads.head[leaving]]
        reached = reached | ring
    # Only these origins are of this class, and only they can come to the link.
    forbidden[:, is_closed] &= reached[:, roads.tail[is_closed]]
    return forbidden


def _next_step(
    roads: Roads, reached: Words, by_preference: Sequence[Flags]
) -> tuple[Flags, Words] | None:
    """The first kind of closure that leads anywhere new, and the nodes just behind those."""
    for closed in by_preference:
        entered = np.zeros_like(reached)
        for tail, head in zip(roads.tail[closed], roads.head[closed], strict=True):
            entered[:, head] |= reached[:, tail] & ~reached[:, head]
        if entered.any():
            return closed, entered
    return None


def _inside_closures(subgraph: Subgraph, is_open: Flags, is_closed: Flags) -> Flags:
    """Mark the nodes where a closure ends, and from which no open road leads to another's end.

    A closure that begins at such a node has no detour, so it is part of the one that ends there.
    """
    roads, junction = subgraph.roads, subgraph.junction
    junctions = np.unique(junction[roads.head[is_closed]])  # one with turn rules has several nodes
    nodes = np.flatnonzero(np.isin(junction, junctions))
    own = _no_bits(len(junctions), subgraph.node_count)
    place = np.searchsorted(junctions, junction[nodes])
    _set_bits(own, place, nodes.astype(np.uint32))
    from_others = _spread(roads, is_open, own)[:, nodes] & ~own[:, nodes]
    leads_on = np.bitwise_or.reduce(from_others, axis=1)
    inside = np.zeros(subgraph.node_count, dtype=np.bool_)
    inside[nodes] = leads_on[place // _WORD] & _bits_of(place) == 0
    return inside


def _spread(roads: Roads, passable: Flags, starts: Words) -> Words:
    reached, count = starts.copy(), starts.shape[1]
    queue, queued = np.zeros(count, dtype=np.uint32), np.zeros(count, dtype=np.bool_)
    for word in reached:
        spread(roads, passable, word, queue, queued)
    return reached


def _no_bits(places: int, columns: int) -> Words:
    """Room for a bit for each place, by place // 64 and column."""
    return np.zeros((-(-places // _WORD), columns), dtype=np.uint64)


def _set_bits(words: Words, places: np.ndarray, columns: Index) -> None:
    np.bitwise_or.at(words, (places // _WORD, columns), _bits_of(places))


def _bits_of(places: np.ndarray) -> Words:
    return np.asarray(np.uint64(1) << (places % _WORD).astype(np.uint64))
