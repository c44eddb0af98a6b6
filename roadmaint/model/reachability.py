"""The network as an igraph graph: what trips can use, and which closures cut trips off."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property

import igraph
import numpy as np
from numpy.typing import NDArray

from roadmaint.model.arrays import Flags, Ints
from roadmaint.model.network import Network


class RoadGraph:
    """A directed graph with one edge for each link, in link order.

    A centroid becomes two vertices, one that links leave and one that they enter, so that no path
    can pass through it. So does a dead end, which no route without a loop passes through either.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        count = len(network.nodes)
        closed = ~network.nodes.through | _dead_ends(network)
        self.arrival: Ints = np.arange(count, dtype=np.int32)  # by node: the vertex links enter
        self.arrival[closed] = count + np.arange(closed.sum())
        self.tail: Ints = network.links.tail
        self.head: Ints = self.arrival[network.links.head]
        self.graph = igraph.Graph(
            n=count + int(closed.sum()),
            edges=np.column_stack([self.tail, self.head]).tolist(),
            directed=True,
        )

    def usable_links(self) -> Flags:
        """Mark the links that lie on some way from an origin to a destination."""
        demand = self._network.demand
        from_origin = self._reached(np.unique(demand.origin), "out")
        to_destination = self._reached(self.arrival[np.unique(demand.destination)], "in")
        return np.asarray(
            from_origin[self.tail] & to_destination[self.head] & (self.tail != self.head)
        )

    def cut_off(self, closed_links: Collection[int] = ()) -> Flags:
        """Mark the demand pairs that have no route while the given links are closed."""
        graph = self.graph.copy()
        graph.delete_edges(list(closed_links))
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

    def cutting(self, closures: Sequence[Collection[int]]) -> Iterator[int]:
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
        named = ", ".join(
            f"{ids[demand.origin[pair]]} → {ids[demand.destination[pair]]} "
            f"({demand.trips[pair]:,.6g} trips)"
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


def _dead_ends(network: Network) -> Flags:
    """Mark the nodes that have a single neighbour."""
    links, count = network.links, len(network.nodes)
    ends = np.concatenate([links.tail, links.head]).astype(np.int64)
    others = np.concatenate([links.head, links.tail])
    neighbours = np.bincount(np.unique(ends * count + others) // count, minlength=count)
    return np.asarray(neighbours == 1)
