"""The part of a network that trips can use, laid out for the kernel."""

from collections.abc import Sequence

import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Curves, Index, Roads, Words
from roadmaint.equilibrium.link_cost import HYPERBOLA, totals
from roadmaint.equilibrium.neighbourhoods import by_neighbourhood
from roadmaint.model.arrays import Floats, Ints, Masks
from roadmaint.model.network import Network
from roadmaint.model.reachability import RoadGraph
from roadmaint.model.works import Restriction

_LEAST_BEND = 1e-20  # without any, a hyperbola has a corner


class Subgraph:
    """Read-only, so that every thread's solver shares one. Its links are the graph's edges."""

    def __init__(self, network: Network, possible: Sequence[Restriction] = ()) -> None:
        """`possible` must hold every restriction that will bar a class or ban a turn."""
        self.network = network
        self.graph = graph = RoadGraph(network, possible)
        usable, demand = np.flatnonzero(graph.usable_links()), network.demand
        tail, head = graph.tail[usable], graph.head[usable]
        destination = graph.arrival[demand.destination]

        origins, nodes = by_neighbourhood(network)
        needed = np.zeros(graph.graph.vcount(), dtype=np.bool_)
        needed[tail] = needed[head] = needed[origins] = needed[destination] = True
        vertices = np.flatnonzero(needed)
        place = np.argsort(nodes)[graph.edges.node]
        vertices = vertices[np.argsort(place[vertices], kind="stable")]
        number = np.zeros(len(needed), dtype=np.uint32)
        number[vertices] = np.arange(len(vertices))
        self.node_count = len(vertices)
        self.junction = graph.edges.node[vertices]  # by kernel node: its node in the network

        by_tail = np.argsort(number[tail], kind="stable")
        self.links = usable[by_tail]  # by kernel link: its edge
        self.position = np.full(len(graph.tail), -1)  # by edge; -1: no trip can use it
        self.position[self.links] = np.arange(len(self.links))
        barring = np.array([network.mask(each.closed_to) for each in possible], dtype=np.int64)
        self.alike = graph.alike(np.concatenate([graph.edges.barred[usable], barring]))
        roots, self.origin, vehicle = self._origins(origins)  # by entry: its kernel origin
        pairs, self.pair = np.unique(  # by entry: its kernel pair
            self.origin.astype(np.int64) * len(vertices) + number[destination], return_inverse=True
        )
        self.roads = Roads(
            tail=number[tail][by_tail],
            head=number[head][by_tail],
            out_start=_starts(number[tail], self.node_count),
            in_start=_starts(number[head], self.node_count),
            in_link=np.argsort(number[head][by_tail], kind="stable").astype(np.uint32),
            link_key=np.random.default_rng(0).integers(2**64, size=len(usable), dtype=np.uint64),
            root=number[roots],
            pair_start=_starts((pairs // len(vertices)).astype(np.uint32), len(roots)),
            destination=(pairs % len(vertices)).astype(np.uint32),
            trips=np.bincount(self.pair, network.load).astype(np.float64),
        )
        self.open = self._open_curves(vehicle)

    def curves(self, restrictions: Sequence[Restriction]) -> Curves:
        """The links' cost curves under restrictions, of which each link has at most one."""
        curves = self._slowed(restrictions)
        barred, everyone = self.graph.barred(restrictions)[self.links], 2 ** len(self.alike) - 1
        curves.base[barred & everyone == everyone] = np.inf
        return curves._replace(barred=barred[: len(self.open.barred)])

    def curves_by_origin(self, restrictions: Sequence[Restriction], forbidden: Words) -> Curves:
        """The same, but the restrictions only slow links, and `forbidden` says who keeps off."""
        return self._slowed(restrictions)._replace(forbidden=forbidden)

    def queueing(self, flow: Floats, restrictions: Sequence[Restriction] = ()) -> Floats:
        """By link of the network: the time that this flow adds to the empty link's."""
        curves = self.curves(restrictions) if restrictions else self.open
        by_edge, cost = np.zeros(len(self.position)), np.empty(len(self.links))
        by_edge[: len(flow)] = flow
        totals(curves._replace(base=np.zeros(len(cost))), by_edge[self.links], cost)
        return self.by_network_link(cost)

    def by_edge(self, values: Floats) -> Floats:
        """Reorder values by kernel link, with 0 for unusable edges."""
        spread = np.zeros(len(self.position))
        spread[self.links] = values
        return spread

    def by_network_link(self, values: Floats) -> Floats:
        return self.by_edge(values)[: len(self.network.links)]

    def _slowed(self, restrictions: Sequence[Restriction]) -> Curves:
        base, per_capacity = self.open.base.copy(), self.open.per_capacity.copy()
        for restriction in restrictions:
            if (link := self.position[restriction.link]) >= 0 and restriction.capacity_factor:
                base[link] += restriction.extra_time
                per_capacity[link] /= restriction.capacity_factor
        return self.open._replace(base=base, per_capacity=per_capacity)

    def _origins(self, nodes: Ints) -> tuple[Ints, Ints, Masks]:
        """Classes that route alike share origins, and the others start a block of their own.

        Returns each origin's node, each entry's origin, and each block's class.
        """
        demand, roots, vehicle = self.network.demand, list[int](), list[int]()
        origin, number = np.zeros_like(demand.origin), np.zeros(len(self.network.nodes), np.int32)
        for first in np.unique(self.alike).tolist():
            rows = slice(None) if demand.vehicle is None else (self.alike == first)[demand.vehicle]
            own = nodes[np.isin(nodes, demand.origin[rows])]
            roots += roots[-1:] * (-len(roots) % LANES)
            number[own] = len(roots) + np.arange(len(own))
            origin[rows] = number[demand.origin[rows]]
            roots += own.tolist()
            vehicle += [1 << first] * -(-len(own) // LANES)
        return np.array(roots, np.int32), origin, np.array(vehicle + [0] * 4, np.int64)

    def _open_curves(self, vehicle: Masks) -> Curves:
        links, edges = self.network.links, self.graph.edges
        vdfs = np.array(links.vdfs or ["bpr"])
        conical, akcelik = ((vdfs == name) & (links.b > 0) for name in ("conical", "akcelik"))
        time, alpha, second = links.free_flow_time, links.b, links.power
        scale = np.where(akcelik, alpha, time * alpha)
        flat = (scale == 0) | ((second == 0) & ~conical & ~akcelik)
        bend = np.divide(second, alpha, out=np.zeros(len(links)), where=conical) ** 2
        classes_route_apart = self.alike.any()

        def laid_out(values: Floats, elsewhere: float = 0.0) -> Floats:
            return np.append(values, np.full(len(edges.tail) - len(links), elsewhere))[self.links]

        return Curves(
            base=laid_out(links.time_at_rest + self.network.fixed_cost) + edges.penalty[self.links],
            scale=laid_out(np.where(flat, 0.0, scale)),
            per_capacity=laid_out(
                np.divide(1.0, links.capacity, out=np.zeros(len(links)), where=~flat)
            ),
            # Where it is flat any power would do, and 4 is the quickest.
            power=laid_out(
                np.where(flat, 4.0, np.where(conical | akcelik, HYPERBOLA, second)), 4.0
            ),
            tau=laid_out(np.where(akcelik, second, 0.0)),
            bend=laid_out(bend.clip(_LEAST_BEND)),
            barred=edges.barred[self.links] if classes_route_apart else np.zeros(0, np.int64),
            vehicle=vehicle,
            forbidden=np.zeros((0, 0), np.uint64),
        )


def _starts(owners: Index, count: int) -> Index:
    return np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))]).astype(np.uint32)
