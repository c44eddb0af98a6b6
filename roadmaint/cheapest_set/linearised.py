"""The paper's [MINLP], (5) to (11), with each link's cost made piecewise linear as in (9a).

At equilibrium Σ x·t equals Σ trips·π, which is linear, so that is the objective.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from roadmaint import mip
from roadmaint.cheapest_set.paths import Path
from roadmaint.deadline import Deadline
from roadmaint.mip import Terms
from roadmaint.model.arrays import Floats
from roadmaint.model.network import Network
from roadmaint.model.sets import members, set_of
from roadmaint.model.works import Restriction, Work

# Chords lie above a convex curve, so the model overprices a set that is just at the ceiling.
_HEADROOM = 1.05
# Each set has one equilibrium, which rounding heuristics almost never hit: branching finds it.
_OPTIONS = {
    "mip_rel_gap": 1e-4,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}


class Choice(NamedTuple):
    works: int
    estimate: float  # its cost in the model


class _Link(NamedTuple):
    time: int  # column
    longest: float  # the most that its time can be
    closed: int | None  # column, where a work can close it


class LinearisedModel:
    """Chooses sets of `size` works, among those whose cost is not far above `ceiling`.

    The ceiling limits every flow and time. That keeps the segments short and each big M small.
    """

    def __init__(
        self,
        network: Network,
        works: Sequence[Work],
        paths: Sequence[Sequence[Path]],
        *,
        size: int,
        segments: int,
        ceiling: float,
        cut_off_penalty: float | None = None,
    ) -> None:
        self._size, self._segments, self._penalty = size, segments, cut_off_penalty
        self._roads, self._model = network.links, mip.Builder()
        self._chosen = [self._model.column(upper=1, integer=True) for _ in works]
        self._model.row([(column, 1) for column in self._chosen], lower=size, upper=size)  # (8)
        self._restrictions: defaultdict[int, list[tuple[int, Restriction]]] = defaultdict(list)
        for column, work in zip(self._chosen, works, strict=True):
            for restriction in work.restrictions:
                self._restrictions[restriction.link].append((column, restriction))

        roads = network.links
        scale = roads.free_flow_time * roads.b
        self._base = roads.free_flow_time + network.fixed_cost + scale * (roads.power == 0)
        self._scale = scale * (roads.power > 0)
        # Flows are shares of all trips, which keeps the coefficients near 1.
        self._trips = float(network.demand.trips.sum())
        shares = (network.demand.trips / self._trips).tolist()
        pairs = list(zip(shares, paths, strict=True))
        self._queueing = _HEADROOM * ceiling / self._trips  # the most that all queues can cost
        if cut_off_penalty is None:
            self._queueing -= sum(d * min(self._base[list(p)].sum() for p in ps) for d, ps in pairs)
        self._least_total: Terms = []  # never above Σ x·t
        self._add_traffic(pairs)

    def best(self, deadline: Deadline, *, below: float = np.inf) -> Choice | None:
        """None: no set is left with an estimate `below`, or time ran out before one was found."""
        options = _OPTIONS | {"objective_bound": below / self._trips}
        outcome = mip.solve(self._model.build(), deadline, start=None, **options)
        if outcome.values is None or outcome.objective * self._trips > below:
            return None
        works = set_of(np.flatnonzero(outcome.values[self._chosen] > 0.5).tolist())
        return Choice(works, outcome.objective * self._trips)

    def exclude(self, works: int) -> None:
        """The cut (22)."""
        self._model.row([(self._chosen[w], 1) for w in members(works)], upper=self._size - 1)

    def _add_traffic(self, pairs: Sequence[tuple[float, Sequence[Path]]]) -> None:
        model = self._model
        flows = [[model.column(upper=share) for _ in paths] for share, paths in pairs]
        users: defaultdict[int, Terms] = defaultdict(list)
        reach: defaultdict[int, float] = defaultdict(float)  # the trips that could use each link
        for (share, paths), columns in zip(pairs, flows, strict=True):
            for path, column in zip(paths, columns, strict=True):
                for link in path:
                    users[link].append((column, 1))
            for link in set().union(*paths):
                reach[link] += share
        links: dict[int, _Link] = {}
        for link, terms in users.items():
            most = min(reach[link], self._most_load(link, 1.0))
            flow = model.column(upper=most)
            model.row([*terms, (flow, -1)], lower=0, upper=0)  # (11)
            links[link] = self._add_link(link, flow, most)
            self._least_total.append((flow, self._base[link]))
        total = [
            (self._add_pair(share, paths, columns, links), share)
            for (share, paths), columns in zip(pairs, flows, strict=True)
        ]
        model.row([*total, *_negated(self._least_total)], lower=0)

    def _add_pair(
        self, share: float, paths: Sequence[Path], flows: list[int], links: dict[int, _Link]
    ) -> int:
        """Wardrop's condition (10), which a closed path is spared. Returns the column of π."""
        model = self._model
        longest = [sum(links[link].longest for link in path) for path in paths]
        shortest = [float(self._base[list(path)].sum()) for path in paths]
        dearest = min(max(longest), min(shortest) + max(self._queueing, 0.0) / share)
        price = model.column(share, upper=dearest)
        served: Terms = [(flow, 1) for flow in flows]
        lost = None
        if self._penalty is not None:
            lost = model.column(share * self._penalty, upper=1, integer=True)
            served.append((lost, share))
        model.row(served, lower=share, upper=share)
        for path, flow, least, most in zip(paths, flows, shortest, longest, strict=True):
            unused = model.column(upper=1, integer=True)  # σ
            excess: Terms = [*((links[link].time, 1) for link in path), (price, -1)]
            closures = [column for link in path if (column := links[link].closed) is not None]
            model.row([(flow, 1), (unused, share)], upper=share)
            model.row([*excess, (unused, -most)], upper=0)
            spared = max(dearest - least, 0.0)
            model.row([*excess, *((closed, spared) for closed in closures)], lower=0)
            if lost is not None:  # trips are lost only when all their paths are closed
                model.row([(lost, 1), *((closed, -1) for closed in closures)], upper=0)
        return price

    def _add_link(self, link: int, flow: int, most: float) -> _Link:
        """(9): of several works on the link, the lowest factor and the highest extra time hold."""
        model, closed = self._model, None
        restrictions = [restriction for _, restriction in self._restrictions[link]]
        if any(not r.capacity_factor for r in restrictions):
            closed = self._any_chosen(link, lambda r: not r.capacity_factor)
            model.row([(flow, 1), (closed, most)], upper=most)
        extras = sorted({0.0, *(r.extra_time for r in restrictions)})
        terms = [(self._adding(link, high), high - low) for low, high in pairwise(extras)]
        longest = self._base[link] + extras[-1]
        if self._scale[link]:
            factors = sorted({1.0, *(r.capacity_factor for r in restrictions)} - {0.0})
            top = max(min(most / factor, self._most_load(link, factor)) for factor in factors)
            points = self._breakpoints(link, top)
            delays = np.array([self._delay(link, point) for point in points])
            queue = self._queue(self._load(link, flow, most), points, delays)
            self._underprice(flow, queue, points, delays, factors[0])
            terms.append((queue, 1))
            longest += delays[-1]
        time = model.column(upper=longest)
        model.row([(time, 1), *_negated(terms)], lower=self._base[link], upper=self._base[link])
        return _Link(time, float(longest), closed)

    def _load(self, link: int, flow: int, most: float) -> Terms:
        """Flow over capacity factor: the flow that would congest the whole road as much."""
        model = self._model
        factors = {r.capacity_factor for _, r in self._restrictions[link]} - {0.0}
        load: Terms = [(flow, 1)]
        previous = 1.0
        for factor in sorted(factors - {1.0}, reverse=True):
            narrowed = self._narrowing(link, factor)
            product = model.column(upper=most)  # flow × narrowed
            model.row([(product, 1), (narrowed, -most)], upper=0)
            model.row([(product, 1), (flow, -1)], upper=0)
            model.row([(product, 1), (flow, -1), (narrowed, -most)], lower=-most)
            load.append((product, 1 / factor - 1 / previous))
            previous = factor
        return load

    def _breakpoints(self, link: int, top: float) -> Floats:
        """Spaced so that each chord has about the same error."""
        power = float(self._roads.power[link])
        return top * np.linspace(0, 1, 2 if power == 1 else self._segments + 1) ** (2 / power)

    def _queue(self, load: Terms, points: Floats, delays: Floats) -> int:
        """(9a): a column for the queueing time, on the chord between two adjacent breakpoints.

        The binaries ζ spell the segment's number in Gray code, so n segments need only log n.
        """
        model, segments = self._model, len(points) - 1
        weights = [model.column(upper=1) for _ in points]
        model.row([(weight, 1) for weight in weights], lower=1, upper=1)
        codes = [segment ^ segment >> 1 for segment in range(segments)]
        for bit in range((segments - 1).bit_length()):
            digit = model.column(upper=1, integer=True)
            needs: tuple[Terms, Terms] = [], []  # the breakpoints that need a 0, and a 1
            for point, weight in enumerate(weights):
                digits = {code >> bit & 1 for code in codes[max(point - 1, 0) : point + 1]}
                if len(digits) == 1:
                    needs[digits.pop()].append((weight, 1))
            model.row([*needs[0], (digit, 1)], upper=1)
            model.row([*needs[1], (digit, -1)], upper=0)
        queue = model.column(upper=delays[-1])
        model.row([*zip(weights, -points, strict=True), *load], lower=0, upper=0)
        model.row([*zip(weights, -delays, strict=True), (queue, 1)], lower=0, upper=0)
        return queue

    def _underprice(
        self, flow: int, queue: int, points: Floats, delays: Floats, least_factor: float
    ) -> None:
        """Add tangents under flow × queueing time, which is the areas under and beside the curve.

        They follow from the other rows, but only once the binaries are whole. Stated outright, they
        hold the relaxation close to equilibrium, as in the duality of (15).
        """
        model = self._model
        areas = np.cumsum(np.diff(points) * (delays[:-1] + delays[1:]) / 2)
        under, beside = model.column(), model.column()
        for point, delay, area in zip(points[1:], delays[1:], areas, strict=True):
            model.row([(under, 1), (flow, -delay)], lower=area - delay * point)
            model.row([(beside, 1), (queue, -point)], lower=-area)
        self._least_total += [(under, 1), (beside, least_factor)]

    def _delay(self, link: int, load: float) -> float:
        saturation = load * self._trips / self._roads.capacity[link]
        return float(self._scale[link] * saturation ** self._roads.power[link])

    def _most_load(self, link: int, factor: float) -> float:
        """The load at which this link's queue alone would take a set over the ceiling."""
        if not self._scale[link]:
            return np.inf
        room = max(self._queueing, 0.0) / (factor * self._delay(link, 1.0))
        return float(room ** (1 / (self._roads.power[link] + 1)))

    def _adding(self, link: int, time: float) -> int:
        return self._any_chosen(link, lambda r: r.extra_time >= time)

    def _narrowing(self, link: int, factor: float) -> int:
        return self._any_chosen(link, lambda r: 0 < r.capacity_factor <= factor)

    def _any_chosen(self, link: int, test: Callable[[Restriction], bool]) -> int:
        """A column that is 1 just when a chosen work restricts the link in such a way."""
        works = [column for column, restriction in self._restrictions[link] if test(restriction)]
        if len(works) == 1:
            return works[0]
        some = self._model.column(upper=1)
        for work in works:
            self._model.row([(some, 1), (work, -1)], lower=0)
        self._model.row([(some, 1), *((work, -1) for work in works)], upper=0)
        return some


def _negated(terms: Terms) -> Terms:
    return [(column, -value) for column, value in terms]
