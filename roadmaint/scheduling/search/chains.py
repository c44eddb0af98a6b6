"""Searching where the sets are too many to cost.

A few annealing chains cool as the time runs down, on true delays where they are known and estimates
elsewhere. In each round a copy of each is quenched, and the most promising of those schedules have
their stages truly costed, which both judges them and improves the estimates where they matter.
Now and then the worst chain gives way to a copy of the best.
"""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from roadmaint import clock
from roadmaint.costing.interface import StageCosts
from roadmaint.costing.threads import usable_cores
from roadmaint.deadline import Deadline
from roadmaint.jit import compiling
from roadmaint.model.sets import StageKey, members
from roadmaint.progress import Progress
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Starts
from roadmaint.scheduling.search.annealing import Cooling, anneal
from roadmaint.scheduling.search.estimates import Estimates
from roadmaint.scheduling.search.flat_arrays import FlatArrays, Longs
from roadmaint.scheduling.search.occupancy import empty_occupancy

_HOT, _COLD = 1.5, 0.01  # temperatures, as multiples of the mean delay of a work alone
_CHAINS = 6
_FEWEST_JUDGED = 2  # schedules costed in a round; more while that takes under half of it
_CULLS = 16  # over the whole search
_ROUNDS = 400  # aimed for; time that their costing leaves goes into annealing
_FEWEST_MOVES, _MOST_MOVES = 3_000, 300_000  # for a chain in a round
# How far estimates are shaken, to try pairs that little is known of: while costing is what holds
# the search up, and while it is not.
_CAUTIOUS, _DARING = 0.3, 1.0
_MOVES_A_SECOND = 200_000  # for each chain, until the first round has been timed
_KEPT = 40


@dataclass
class _Chain:
    start: Longs  # the groups' starts, and their ways
    dice: Longs
    fine: float = 1.0  # for a broken rule, as a multiple of the mean delay of a work
    proposal: Starts | None = None
    value: float = math.inf  # the proposal's, partly estimated
    record: float = math.inf  # the least `value` since the last cull


def search(
    weights: Weights, start: Starts, deadline: Deadline, progress: Progress, seed: int
) -> list[Starts]:
    """Improve on a costed schedule until the deadline. Returns the best found, all costed."""
    if deadline.passed:
        return []
    return _Search(weights, start, deadline, seed).run(progress)


def seconds_a_schedule(weights: Weights, starts: Starts) -> float:
    """How long it takes to cost a schedule like this one."""
    return weights.costs.seconds_for(len({k for k in weights.programme.keys(starts) if k[0]}))


class _Search:
    def __init__(self, weights: Weights, start: Starts, deadline: Deadline, seed: int) -> None:
        programme, costs = weights.programme, weights.costs
        self._weights, self._programme, self._costs = weights, programme, costs
        self._deadline, self._rng = deadline, np.random.default_rng(seed)
        weights.set_tie(start)
        self._found = {start: weights.total(start)}
        # Better estimates are no use without the time left to cost a schedule.
        spare = deadline.remaining - clock.TRACING * seconds_a_schedule(weights, start)
        self._estimates = Estimates(weights, deadline.within(spare))
        self._costing_seconds = seconds_a_schedule(weights, start)  # in the last round
        alone = np.abs(self._estimates.alone)
        self._work_delay = float(alone.mean()) or 1.0
        mildest = np.mean([alone[members(own)].min() for own in programme.pieces_of])
        self._cold = _COLD * max(float(mildest), self._work_delay / 1000)
        self._arrays = FlatArrays(weights)
        self._ways = [way for ways in programme.ways for way in ways]
        self._doubtful: list[tuple[StageCosts, Iterator[StageKey]]] = [
            (self._estimates.costs, self._estimates.doubtful())
        ]
        if programme.constraints.most_moves < math.inf:
            self._doubtful.insert(0, (costs, _without_each(weights, start)))
        self._learnt, self._fitting_seconds = 0, 0.0
        self._chains = [
            _Chain(self._by_group(start), self._rng.integers(2**62, size=1)) for _ in range(_CHAINS)
        ]

    def run(self, progress: Progress) -> list[Starts]:
        with compiling("search", progress):
            self._advance(self._chains[0], moves=4, heat=self._work_delay)
        seconds, culls = self._deadline.remaining, 0
        a_round = seconds / _ROUNDS
        moves = _bounded(clock.LEAST_ANNEALING * self._costing_seconds * _MOVES_A_SECOND)
        with ThreadPoolExecutor(usable_cores()) as pool:
            while remaining := self._deadline.remaining:
                done = 1 - remaining / seconds
                progress.step("Searching", int(done * seconds), math.ceil(seconds))
                self._learn()
                if self._fitting_seconds <= clock.FITTING * done * seconds:
                    daring = _DARING if self._costing_seconds < a_round / 2 else _CAUTIOUS
                    self._fit(daring=daring * (1 - done))
                hot = _HOT * self._work_delay
                heat = hot * (self._cold / hot) ** done
                began = time.perf_counter()
                list(pool.map(partial(self._advance, moves=moves, heat=heat), self._chains))
                annealed = time.perf_counter()
                soon = Deadline(a_round / 2)
                self._judge(soon)
                self._explore(soon)
                costing = self._costing_seconds = time.perf_counter() - annealed
                wanted = max(a_round - costing, clock.LEAST_ANNEALING * costing)
                growth = min(max(wanted / (annealed - began), 0.5), 4.0)
                moves = _bounded(moves * growth)
                if int(done * _CULLS) > culls:
                    culls = int(done * _CULLS)
                    self._cull()
        progress.step("Searching", math.ceil(seconds), math.ceil(seconds))
        return list(self._found)

    def _learn(self) -> None:
        known = self._costs.known
        latest = islice(reversed(known), len(known) - self._learnt)
        new = [key for key in latest if key[1] in self._weights.offset][::-1]
        self._learnt = len(known)
        delays = {key: known[key] - known[0, key[1]] for key in new}
        self._estimates.learn()
        self._arrays.learn(delays)
        barred = (key for key, delay in delays.items() if delay == math.inf)
        self._arrays.forbid({self._costs.obstacle(*key) for key in barred} - {0})

    def _fit(self, *, daring: float) -> None:
        began = time.perf_counter()
        self._arrays.estimate_by(self._estimates.fit(self._rng, daring=daring))
        self._fitting_seconds += time.perf_counter() - began

    def _advance(self, chain: _Chain, *, moves: int, heat: float) -> None:
        """Move a chain on at a steady heat, and see what a quenched copy settles into."""
        arrays, best = self._arrays, chain.start.copy()
        fine = chain.fine * self._work_delay
        state = empty_occupancy(arrays.rules, arrays.clashes, *chain.start)
        steady = Cooling(moves, heat, heat, fine)
        _, lawful = anneal(
            arrays.rules, arrays.clashes, arrays.prices, state, steady, chain.dice, best
        )
        chain.start = np.array([state.start, state.way])
        # Breaking rules part of the time lets a chain through gaps that it could not pass lawfully.
        chain.fine = min(max(chain.fine * (1.5 if lawful < 0.4 else 0.9), 1e-3), 1e4)
        state = empty_occupancy(arrays.rules, arrays.clashes, *chain.start)
        quench = Cooling(moves // 2, heat, self._cold / 20, 5 * fine)
        value, _ = anneal(
            arrays.rules, arrays.clashes, arrays.prices, state, quench, chain.dice, best
        )
        chain.proposal = self._by_work(best) if value < math.inf else None
        chain.value, chain.record = value, min(chain.record, value)

    def _judge(self, soon: Deadline) -> None:
        ranked = (chain.proposal for chain in sorted(self._chains, key=lambda chain: chain.value))
        unseen = [starts for starts in ranked if starts and starts not in self._found]
        for judged, starts in enumerate(unseen):
            if judged >= _FEWEST_JUDGED and soon.passed:
                break
            self._costs.cost(self._programme.keys(starts), deadline=self._deadline)
            if (value := self._weights.total(starts)) < math.inf:
                self._found[starts] = value
        self._found = dict(sorted(self._found.items(), key=lambda item: item[1])[:_KEPT])

    def _explore(self, soon: Deadline) -> None:
        """Spend spare time on pairs. Chains that trust the estimates would never test most."""
        for costs, keys in self._doubtful:
            if not soon.passed and (each := costs.seconds_for(1)):
                count = max(int(soon.remaining / each), usable_cores())
                unknown = (key for key in keys if key not in costs.known)
                costs.cost(list(islice(unknown, count)), deadline=self._deadline)

    def _cull(self) -> None:
        self._chains.sort(key=lambda chain: chain.record)
        self._chains[-1].start = self._chains[0].start.copy()
        for chain in self._chains:
            chain.record = math.inf

    def _by_group(self, starts: Starts) -> Longs:
        taken = [
            (starts[w.jobs[0]] - 1, at)
            for at, w in enumerate(self._ways)
            if all(starts[j] for j in w.jobs)
        ]
        return np.array(taken, dtype=np.int64).T.copy()

    def _by_work(self, placed: Longs) -> Starts:
        starts = [0] * len(self._programme.jobs)
        for stage, way in placed.T.tolist():
            for job in self._ways[way].jobs:
                starts[job] = stage + 1
        return self._programme.tidy(tuple(starts))


def _without_each(weights: Weights, starts: Starts) -> Iterator[StageKey]:
    """What each work's leaving would save: where few may move, that tells most. The worst first."""
    programme = weights.programme
    for pieces, traffic in sorted(set(programme.keys(starts)), key=weights.of, reverse=True):
        for piece in members(pieces):
            if not programme.pieces[piece].work.held:
                yield pieces & ~(1 << piece), traffic


def _bounded(moves: float) -> int:
    return min(max(int(moves), _FEWEST_MOVES), _MOST_MOVES)
