"""The part of a network that trips can use, laid out for the kernel."""

import numpy as np

from roadmaint.equilibrium.layout import Curves, Index, Roads
from roadmaint.equilibrium.neighbourhoods import by_neighbourhood
from roadmaint.model.arrays import Floats
from roadmaint.model.network import Network
from roadmaint.model.reachability import RoadGraph
from roadmaint.model.works import Restriction


class Subgraph:
    """Read-only, so that every thread's solver shares one."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.graph = RoadGraph(network)
        usable = np.flatnonzero(self.graph.usable_links())
        demand = network.demand
        size = self.graph.graph.vcount()
        tail, head = self.graph.tail[usable], self.graph.head[usable]
        destination = self.graph.arrival[demand.destination]

        vertices = np.unique(np.concatenate([tail, head, demand.origin, destination]))
        origins, nodes = by_neighbourhood(network)
        place = np.zeros(size)
        place[nodes] = place[self.graph.arrival[nodes]] = np.arange(len(nodes))
        vertices = vertices[np.argsort(place[vertices], kind="stable")]
        number = np.zeros(size, dtype=np.uint32)
        number[vertices] = np.arange(len(vertices))
        self.node_count = len(vertices)

        by_tail = np.argsort(number[tail], kind="stable")
        self.links = usable[by_tail]  # by kernel link: its position in the network
        self.position = np.full(len(network.links), -1)  # by network link; -1: no trip can use it
        self.position[self.links] = np.arange(len(self.links))
        origin_number = np.zeros(size, dtype=np.uint32)
        origin_number[origins] = np.arange(len(origins))
        origin = origin_number[demand.origin]
        self.pairs = np.argsort(origin, kind="stable")  # by kernel pair: its position
        self.roads = Roads(
            tail=number[tail][by_tail],
            head=number[head][by_tail],
            out_start=_starts(number[tail], self.node_count),
            in_start=_starts(number[head], self.node_count),
            in_link=np.argsort(number[head][by_tail], kind="stable").astype(np.uint32),
            link_key=np.random.default_rng(0).integers(2**64, size=len(usable), dtype=np.uint64),
            root=number[origins],
            pair_start=_starts(origin, len(origins)),
            destination=number[destination][self.pairs],
            trips=np.array(demand.trips[self.pairs], dtype=np.float64),
        )
        self._open = self._open_curves()

    def curves(self, restrictions: tuple[Restriction, ...]) -> Curves:
        """The links' cost curves under restrictions, of which each link has at most one."""
        base, per_capacity = self._open.base.copy(), self._open.per_capacity.copy()
        for restriction in restrictions:
            link = self.position[restriction.link]
            if link >= 0 and restriction.capacity_factor == 0:
                base[link] = np.inf
            elif link >= 0:
                base[link] += restriction.extra_time
                per_capacity[link] /= restriction.capacity_factor
        return Curves(base, self._open.scale, per_capacity, self._open.power)

    def by_network_link(self, values: Floats) -> Floats:
        """Reorder values by kernel link into the network's order, with 0 for unusable links."""
        spread = np.zeros(len(self.position))
        spread[self.links] = values
        return spread

    def _open_curves(self) -> Curves:
        links = self.network.links
        scale = links.free_flow_time * links.b
        flat = (links.power == 0) | (scale == 0)
        curves = Curves(
            base=links.free_flow_time + self.network.fixed_cost + np.where(flat, scale, 0.0),
            scale=np.where(flat, 0.0, scale),
            per_capacity=np.divide(1.0, links.capacity, out=np.zeros(len(links)), where=~flat),
            power=np.where(flat, 4.0, links.power),  # any would do, and 4 is the quickest
        )
        return Curves(*(values[self.links] for values in curves))


def _starts(owners: Index, count: int) -> Index:
    return np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))]).astype(np.uint32)
