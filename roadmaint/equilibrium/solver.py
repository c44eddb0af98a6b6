"""One equilibrium at a time, from nothing or from an earlier solution."""

from dataclasses import dataclass

import numpy as np

from roadmaint.equilibrium import workspace
from roadmaint.equilibrium.kernel import equilibrate
from roadmaint.equilibrium.layout import Index, Words
from roadmaint.equilibrium.link_cost import marginal, totals
from roadmaint.equilibrium.loading import KEEP, LOAD, MEND, load_trips
from roadmaint.equilibrium.origin_flows import pack, unpack
from roadmaint.equilibrium.passing import Closures, passage_through
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.equilibrium.trees import price_trips
from roadmaint.errors import ConvergenceError
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.works import Restriction

_FAR_PAST = 2.0  # times its capacity


class StrandedError(Exception):
    """Some trips have no route, and the caller did not allow for that."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Link flows with their totals. Stranded trips are in them only if they passed closures."""

    flow: Floats  # by link of the network, in passenger cars
    total_cost: float  # of vehicles
    beckmann: float
    relative_gap: float
    absolute_gap: float  # no flow does better than this on the objective that was minimised
    stranded_trips: float
    rounds: int
    by_class: tuple[float, ...] = ()  # as in `CostedSet`; a system optimum has none


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A solution packed small, to start other solves from. Any solver of its subgraph can."""

    factor: float
    used: Words
    flows: Floats
    stranded: Floats  # by origin
    pair_start: Index
    pair_middle: Index
    pair_key: Words
    pair_word: Index
    pair_links: Index

    @property
    def nbytes(self) -> int:
        return (
            self.used.nbytes + self.flows.nbytes + self.pair_links.nbytes + 16 * len(self.pair_key)
        )


class Solver:
    """Holds one solution and its scratch space, so each thread needs its own."""

    def __init__(self, subgraph: Subgraph) -> None:
        self._subgraph = subgraph
        self._traffic = workspace.new_traffic(subgraph)
        self._trees = workspace.new_trees(subgraph)
        self._pairs = workspace.new_pairs(subgraph)
        self._factor, self._curves = 1.0, subgraph.open
        self._cost = np.zeros(len(subgraph.links))
        self._prices: Floats | None = None

    def solve(
        self,
        restrictions: tuple[Restriction, ...] = (),
        *,
        gap: float,
        demand_factor: float = 1.0,
        system_optimum: bool = False,
        start: Snapshot | None = None,
        may_strand: bool = False,
        passable: Closures | None = None,
        must_converge: bool = True,
    ) -> Equilibrium:
        """Solve to a relative gap, or raise ConvergenceError. Restrictions must be combined.

        With `may_strand`, the trips that have no route are left out. With `passable`, they are
        assigned as if they could pass those closures, and `restrictions` only slow links.
        """
        roads, traffic = self._subgraph.roads, self._traffic
        passage = None
        if passable is None:
            curves = self._subgraph.curves(restrictions)
        else:
            passage = passage_through(self._subgraph, passable)
            curves = self._subgraph.curves_by_origin(restrictions, passage.forbidden)
        self._curves = curves
        seen = marginal(curves) if system_optimum else curves
        self._factor, self._prices = float(demand_factor), None
        closed = self._closed_to_any()
        needs = self._restore(start, closed) if start and start.factor else self._clear()
        load_trips(roads, seen, traffic, self._trees, needs, closed, self._factor)
        stranded = float(traffic.stranded.sum())
        if stranded and not may_strand:
            raise StrandedError
        reached, scale, rounds = equilibrate(
            roads, seen, traffic, self._trees, self._pairs, self._factor, gap
        )
        if not reached <= (gap if must_converge else 1.0):
            raise ConvergenceError(
                f"The equilibrium stopped at a relative gap of {reached:.2g} after {rounds} "
                f"rounds, short of the {gap:.2g} asked for. Ask for a wider --gap."
            )
        total, beckmann = totals(curves, traffic.measured_flow, self._cost)
        by_class, network = np.zeros((2, 0)), self._subgraph.network
        if network.classes and not system_optimum:
            by_class = self._by_class(passage.cut_off if passage else np.isinf(self.trip_costs()))
            total, stranded = by_class.sum(axis=1).tolist()
        elif passage:
            stranded = self._factor * float(network.demand.trips[passage.cut_off].sum())
        return Equilibrium(
            self._subgraph.by_network_link(traffic.measured_flow),
            total,
            beckmann,
            relative_gap=reached,
            absolute_gap=reached * scale,
            stranded_trips=stranded,
            rounds=rounds,
            by_class=tuple(by_class.ravel().tolist()),
        )

    def forget(self) -> None:
        """Drop the hints from earlier solves, on which the last digits of the next would hang."""
        self._trees = workspace.new_trees(self._subgraph)

    def slowings(self) -> Floats:
        """By link far past its capacity: its last cost, as a multiple of that with no traffic."""
        curves, slowing = self._curves, np.ones(len(self._cost))
        over = self._traffic.measured_flow * curves.per_capacity > _FAR_PAST
        np.divide(self._cost, curves.base, out=slowing, where=over & (curves.base > 0))
        return self._subgraph.by_network_link(slowing)

    def by_edge(self) -> tuple[Floats, Floats]:
        """The last solve's flows and costs."""
        spread = self._subgraph.by_edge
        return spread(self._traffic.measured_flow), spread(self._cost)

    def origin_flows(self, origin: int) -> Floats:
        """By kernel link."""
        used = self._traffic.used[origin >> 6] >> np.uint64(origin & 63) & np.uint64(1)
        return np.where(used, self._traffic.origin_flow[:, origin], 0.0)

    def origins_on(self, link: int) -> list[int]:
        words = self._traffic.used[:, link].astype("<u8").view(np.uint8)
        return list(np.flatnonzero(np.unpackbits(words, bitorder="little")).tolist())

    def trip_costs(self) -> Floats:
        """By entry of the demand: one trip's cost in the last solve; infinite without a route."""
        if self._prices is None:
            self._prices = self.trip_costs_with(np.zeros(len(self._cost)))
        return self._prices

    def trip_costs_with(self, toll: Floats) -> Floats:
        """The same, had each kernel link cost this much more and no flow moved."""
        roads = self._subgraph.roads
        price = np.empty(len(roads.trips))
        price_trips(roads, self._curves, self._cost + toll, self._trees, price)
        return np.asarray(price[self._subgraph.pair])

    def _closed_to_any(self) -> Index:
        """The links that the works close to everyone, to a class or to an origin."""
        curves = self._curves
        shut = np.isinf(curves.base)
        if len(curves.barred):
            shut |= curves.barred != self._subgraph.open.barred
        if len(curves.forbidden):
            shut |= curves.forbidden.any(axis=0)
        return np.flatnonzero(shut).astype(np.uint32)

    def _by_class(self, cut_off: Flags) -> Floats:
        """In equilibrium, a trip costs the same by any route that it takes."""
        network, price = self._subgraph.network, self.trip_costs()
        trips = self._factor * network.demand.trips
        sums = trips * np.where(np.isinf(price), 0.0, price), np.where(cut_off, trips, 0.0)
        return np.array([network.demand.by_class(each, len(network.classes)) for each in sums])

    def snapshot(self) -> Snapshot:
        """The last solution."""
        traffic, pairs = self._traffic, self._pairs
        flows = np.empty(int(np.bitwise_count(traffic.used).sum()))
        pack(traffic, flows)
        count = int(pairs.size[0])
        return Snapshot(
            self._factor,
            traffic.used.copy(),
            flows,
            traffic.stranded.copy(),
            pairs.start[: count + 1].copy(),
            pairs.middle[:count].copy(),
            pairs.key[:count].copy(),
            pairs.word[:count].copy(),
            pairs.links[: pairs.start[count]].copy(),
        )

    def _clear(self) -> Index:
        self._traffic.used[:] = 0
        self._traffic.flow[:] = 0
        self._pairs.size[0] = 0
        return np.full(len(self._traffic.stranded), LOAD, dtype=np.uint32)

    def _restore(self, start: Snapshot, closed: Index) -> Index:
        """Take up a snapshot, and say what each origin needs."""
        traffic, pairs = self._traffic, self._pairs
        traffic.used[:] = start.used
        traffic.stranded[:] = start.stranded * self._factor / start.factor
        unpack(traffic, start.flows, self._factor / start.factor)
        count = pairs.size[0] = len(start.pair_key)
        pairs.start[: count + 1] = start.pair_start
        pairs.middle[:count] = start.pair_middle
        pairs.key[:count] = start.pair_key
        pairs.word[:count] = start.pair_word
        pairs.idle[:count] = 0
        pairs.links[: len(start.pair_links)] = start.pair_links
        trespassing = start.used[:, closed]
        if len(self._curves.forbidden):
            trespassing &= self._curves.forbidden[:, closed]
        on_closed = np.bitwise_or.reduce(trespassing, axis=1)
        bits = np.unpackbits(on_closed.astype("<u8").view(np.uint8), bitorder="little")
        return np.where(bits[: len(start.stranded)] + start.stranded > 0, MEND, KEEP).astype(
            np.uint32
        )
