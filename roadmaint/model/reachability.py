"""The network as an igraph graph: what trips can use, and which closures cut trips off."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property

import igraph
import numpy as np
from numpy.typing import NDArray

from roadmaint.model.arrays import Flags, Ints, Masks
from roadmaint.model.junctions import edges_of
from roadmaint.model.network import EVERYONE, Network
from roadmaint.model.works import Restriction
from roadmaint.wording import counted


class RoadGraph:
    """A directed graph of the network's `edges`."""

    def __init__(self, network: Network, possible: Iterable[Restriction] = ()) -> None:
        """Only the turns that `possible` restrictions ban can be banned later."""
        self._network = network
        junctions = {int(network.links.head[each.link]) for each in possible if each.banned_turns}
        self.edges = edges = edges_of(network, junctions)
        self.tail, self.head, self.arrival = edges.tail, edges.head, edges.arrival
        self.graph = igraph.Graph(
            n=len(edges.node), edges=np.column_stack([self.tail, self.head]).tolist(), directed=True
        )

    def usable_links(self) -> Flags:
        """Mark the edges that may lie on some route from an origin to a destination."""
        demand = self._network.demand
        from_origin = self._reached(np.unique(demand.origin), "out")
        to_destination = self._reached(self.arrival[np.unique(demand.destination)], "in")
        lawful = (self.tail != self.head) & (self.edges.barred != EVERYONE)
        return np.asarray(from_origin[self.tail] & to_destination[self.head] & lawful)

    def barred(self, restrictions: Iterable[Restriction]) -> Masks:
        """By edge: the classes that can't use it."""
        barred, turns = self.edges.barred.copy(), self.edges.turns
        for each in restrictions:
            some = self._network.mask(each.closed_to)
            barred[each.link] |= some if each.capacity_factor else EVERYONE
            for onward in each.banned_turns:
                barred[turns[each.link, onward]] = EVERYONE
        return barred

    def alike(self, masks: Masks) -> Ints:
        """By class: the first class that none of these masks tells from it."""
        distinct, first = np.unique(masks[masks > 0]), dict[bytes, int]()
        columns = ((distinct >> at & 1).tobytes() for at in range(len(self._network.pce)))
        return np.array([first.setdefault(own, at) for at, own in enumerate(columns)], np.int32)

    def cut_off(self, restrictions: Iterable[Restriction] = ()) -> Flags:
        """Mark the demand's entries that have no route under these restrictions."""
        barred, vehicle = self.barred(restrictions), self._network.demand.vehicle
        if vehicle is None:
            return self._without(np.flatnonzero(barred))
        lost, alike = np.zeros(len(vehicle), dtype=np.bool_), self.alike(barred)
        for first in np.unique(alike).tolist():
            lost |= (alike == first)[vehicle] & self._without(np.flatnonzero(barred >> first & 1))
        return lost

    def _without(self, edges: NDArray[np.intp]) -> Flags:
        graph = self.graph.copy()
        graph.delete_edges(edges.tolist())
        # Nearly every origin lies in, or leads straight into, one great strong component. So a few
        # searches of the small graph of components answer for them all.
        component = np.array(graph.connected_components("strong").membership, dtype=np.int32)
        sizes = np.bincount(component)
        graph.contract_vertices(component.tolist())
        graph.simplify()

        @cache
        def beyond(vertex: int) -> Flags:
            marks = np.zeros(graph.vcount(), dtype=np.bool_)
            marks[graph.subcomponent(vertex, "out")] = True
            return marks

        origins, row = self._origins
        reached = np.zeros((len(origins), graph.vcount()), dtype=np.bool_)
        for position, start in enumerate(component[origins].tolist()):
            reached[position, start] = True
            for vertex in graph.successors(start) if sizes[start] == 1 else [start]:
                reached[position] |= beyond(vertex)
        return np.asarray(~reached[row, component[self.arrival[self._network.demand.destination]]])

    def cutting(self, closures: Sequence[Collection[Restriction]]) -> Iterator[int]:
        """The places of those closures that cut trips off alone. Most cities have none."""
        halves = [[place for place, links in enumerate(closures) if links]]
        while halves:
            some = halves.pop()
            if not some or not self.cut_off({link for at in some for link in closures[at]}).any():
                continue
            if len(some) == 1:
                yield some[0]
            else:
                halves += some[len(some) // 2 :], some[: len(some) // 2]

    def describe(self, pairs: Flags, *, most: int = 5) -> str:
        """Name the marked demand pairs and their trips, the largest first."""
        demand, ids = self._network.demand, self._network.nodes.ids
        marked = np.flatnonzero(pairs)
        largest = marked[np.argsort(-demand.trips[marked], kind="stable")[:most]]
        classes, vehicle = self._network.classes, demand.vehicle
        named = ", ".join(
            f"{ids[demand.origin[pair]]} → {ids[demand.destination[pair]]} "
            f"({counted(float(f'{demand.trips[pair]:.6g}'), 'trip')}"
            f"{'' if vehicle is None else f' by {classes[vehicle[pair]].name}'})"
            for pair in largest
        )
        rest = f" and {len(marked) - most:,} more" if len(marked) > most else ""
        noun = "pair" if len(marked) == 1 else "pairs"
        return f"{demand.trips[marked].sum():,.8g} trips in {len(marked):,} {noun}: {named}{rest}"

    @cached_property
    def _origins(self) -> tuple[Ints, NDArray[np.intp]]:
        """The distinct origins, and each demand pair's place among them."""
        return np.unique(self._network.demand.origin, return_inverse=True)

    def _reached(self, vertices: Ints, mode: str) -> Flags:
        graph = self.graph.copy()
        hub = graph.add_vertex().index
        graph.add_edges([(hub, v) if mode == "out" else (v, hub) for v in vertices.tolist()])
        reached = np.zeros(graph.vcount(), dtype=np.bool_)
        reached[graph.subcomponent(hub, mode)] = True
        return reached
