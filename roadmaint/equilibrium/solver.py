"""One equilibrium at a time, from nothing or from an earlier solution."""

from dataclasses import dataclass

import numpy as np

from roadmaint.equilibrium import workspace
from roadmaint.equilibrium.kernel import equilibrate
from roadmaint.equilibrium.layout import Index, Words
from roadmaint.equilibrium.link_cost import totals
from roadmaint.equilibrium.loading import KEEP, LOAD, MEND, load_trips
from roadmaint.equilibrium.origin_flows import pack, unpack
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.equilibrium.trees import price_trips
from roadmaint.errors import ConvergenceError
from roadmaint.model.arrays import Floats
from roadmaint.model.works import Restriction


class StrandedError(Exception):
    """Some trips have no route, and the caller did not allow for that."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Link flows with their totals, which leave out the trips that have no route."""

    flow: Floats  # by link of the network
    total_cost: float
    beckmann: float
    relative_gap: float
    absolute_gap: float  # no flow does better than this on the objective that was minimised
    stranded_trips: float
    rounds: int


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
        self._factor, self._base = 1.0, np.zeros(0)

    def solve(
        self,
        restrictions: tuple[Restriction, ...] = (),
        *,
        gap: float,
        demand_factor: float = 1.0,
        system_optimum: bool = False,
        start: Snapshot | None = None,
        may_strand: bool = False,
        must_converge: bool = True,
    ) -> Equilibrium:
        """Solve to a relative gap, or raise ConvergenceError. Restrictions must be combined."""
        roads, traffic = self._subgraph.roads, self._traffic
        curves = seen = self._subgraph.curves(restrictions)
        if system_optimum:  # the equilibrium under marginal costs
            seen = curves._replace(scale=curves.scale * (curves.power + 1))
        self._factor, self._base = float(demand_factor), curves.base
        closed = np.flatnonzero(np.isinf(curves.base)).astype(np.uint32)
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
        return Equilibrium(
            self._subgraph.by_network_link(traffic.measured_flow),
            *totals(curves, traffic.measured_flow),
            relative_gap=reached,
            absolute_gap=reached * scale,
            stranded_trips=stranded,
            rounds=rounds,
        )

    def forget(self) -> None:
        """Drop the hints from earlier solves, on which the last digits of the next would hang."""
        self._trees = workspace.new_trees(self._subgraph)

    def slowings(self) -> Floats:
        """By link: its cost in the last solve, as a multiple of that with no traffic."""
        base, slowing = self._base, np.ones(len(self._base))
        np.divide(
            self._traffic.measured_cost, base, out=slowing, where=(base > 0) & (base < np.inf)
        )
        return self._subgraph.by_network_link(slowing)

    def trip_costs(self) -> Floats:
        """By demand pair: what one trip cost in the last solve; infinite without a route."""
        price = np.empty(len(self._subgraph.pairs))
        price_trips(self._subgraph.roads, self._traffic.measured_cost, self._trees, price)
        costs = np.empty_like(price)
        costs[self._subgraph.pairs] = price
        return costs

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
        on_closed = np.bitwise_or.reduce(start.used[:, closed], axis=1)
        bits = np.unpackbits(on_closed.astype("<u8").view(np.uint8), bitorder="little")
        return np.where(bits[: len(start.stranded)] + start.stranded > 0, MEND, KEEP).astype(
            np.uint32
        )
