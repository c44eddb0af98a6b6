"""Searching where the sets are too many to cost.

A few annealing chains cool as the time runs down, on true delays where they are known and estimates
elsewhere. In each round a copy of each is quenched, and the most promising of those schedules have
their stages truly costed, which both judges them and improves the estimates where they matter.
Now and then the worst chain gives way to a copy of the best. A whole search cools several times.
"""

import math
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
from roadmaint.scheduling.search.closeness import Closeness
from roadmaint.scheduling.search.estimates import Estimates
from roadmaint.scheduling.search.flat_arrays import FlatArrays, Longs, Prices, estimate_of
from roadmaint.scheduling.search.occupancy import empty_occupancy
from roadmaint.scheduling.search.roster import Roster

_HOT, _COLD = 1.5, 0.01  # temperatures, as multiples of the mean delay of a work alone
_CHAINS = 6
_FEWEST_JUDGED = 2  # schedules costed in a round; more while that takes under half of it
_CULLS = 16  # over the whole search
_ROUNDS = 400  # aimed for; time that their costing leaves goes into annealing
_FEWEST_MOVES, _MOST_MOVES = 1_000, 300_000  # for a chain in a round
# How far estimates are shaken, to try pairs that little is known of: while costing is what holds
# the search up, and while it is not.
_CAUTIOUS, _DARING = 0.3, 1.0
_COUNTED_MOVES = 20_000  # in a round, where the clock counts equilibria
_SHORTEST_ROUND = 0.02
_REHEATED = 0.2
_MOST_TELLING = 300
_KEPT = 40
_EXPLORING = 0.4  # at least, of the time spent on schedules: one untried pair can hide a large gain


@dataclass
class _Chain:
    start: Longs  # the groups' starts, and their modes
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
    return Search(weights, start, deadline, seed).run(progress)


def seconds_a_schedule(weights: Weights, starts: Starts) -> float:
    """How long it takes to cost a schedule like this one."""
    return weights.costs.seconds_for(len({k for k in weights.programme.keys(starts) if k[0]}))


class Search:
    def __init__(self, weights: Weights, start: Starts, deadline: Deadline, seed: int) -> None:
        programme, costs = weights.programme, weights.costs
        self._weights, self._programme, self._costs = weights, programme, costs
        self._deadline, self._rng = deadline, np.random.default_rng(seed)
        weights.set_tie(start)
        self._found = {start: weights.total(start)}
        self.judged = 0  # rounds in which the chains' proposals were weighed
        # Better estimates are no use without the time left to cost a schedule.
        spare = deadline.remaining - clock.TRACING * seconds_a_schedule(weights, start)
        roster = Roster(programme)
        self._estimates = Estimates(weights, roster, deadline.within(spare))
        self._costing_seconds = seconds_a_schedule(weights, start)  # in the last round
        alone = {piece: abs(delay) for piece, delay in self._estimates.alone.items()}
        self._work_delay = sum(alone.values()) / max(len(alone), 1) or 1.0
        by_work = ([alone[p] for p in members(own) if p in alone] for own in programme.pieces_of)
        mildest = np.mean([min(own, default=0.0) for own in by_work])
        self._cold = _COLD * max(float(mildest), self._work_delay / 1000)
        self._arrays = FlatArrays(weights, roster)
        self._modes = [mode for modes in programme.modes for mode in modes]
        self._doubtful: list[tuple[StageCosts, Iterator[StageKey]]] = [
            (self._estimates.costs, self._estimates.doubtful())
        ]
        if programme.constraints.most_moves < math.inf:
            self._doubtful.insert(0, (costs, _without_each(weights, start)))
        self._learnt, self._fits, self._fitting_seconds, self._began = 0, 0, 0.0, 0.0
        self._moves = _COUNTED_MOVES if deadline.clock.counts else _FEWEST_MOVES
        self._move_seconds = 1e-4  # for all chains, until a round has been timed
        self._closeness: Closeness | None = None
        self._believed: Prices | None = None  # the latest estimates that were not shaken
        self._chains = [
            _Chain(self._by_group(start), self._rng.integers(2**62, size=1)) for _ in range(_CHAINS)
        ]

    def run(self, progress: Progress, closeness: Closeness | None = None) -> list[Starts]:
        """With a `closeness`, it cools again and again, each time for longer, until told."""
        self._closeness, deadline = closeness, self._deadline
        with compiling("search", progress):
            self._advance(self._chains[0], moves=4, heat=self._work_delay)
        self._began, whole = deadline.clock.now(), deadline.remaining
        seconds = max(clock.FIRST_COOLING_SECONDS, clock.FIRST_COOLING * self._costing_seconds)
        with ThreadPoolExecutor(usable_cores()) as self._pool:
            while not deadline.passed and not (closeness and closeness.stopped):
                last = not closeness or deadline.remaining < 2.5 * seconds
                until = deadline.within(deadline.remaining if last else seconds)
                share = 1 - clock.REVIEWING if closeness else 1
                for _ in self._cool(until.within(share * until.remaining)):
                    progress.step("Searching", int(whole - deadline.remaining), math.ceil(whole))
                if closeness:
                    self._review(closeness, until)
                if last:
                    break
                seconds *= 2 if closeness and closeness.may_stop else 5
        progress.step("Searching", math.ceil(whole), math.ceil(whole))
        return list(self._found)

    def telling_pairs(self, starts: Starts) -> list[StageKey]:
        """Those believed to clash or to help each other most, the strongest first."""
        programme = self._programme
        pieces = programme.main_pieces(starts)
        terms = self._arrays.estimates(pieces, programme.usual_traffic)
        ones, others = np.triu_indices(len(pieces), 1)
        order = np.argsort(-np.abs(terms[ones, others]), kind="stable")[:_MOST_TELLING].tolist()
        return [
            (1 << pieces[ones[at]] | 1 << pieces[others[at]], programme.usual_traffic)
            for at in order
        ]

    def _cool(self, deadline: Deadline) -> Iterator[None]:
        """Yields before each round."""
        seconds, culls, now = deadline.remaining, 0, deadline.clock.now
        a_round = max(seconds / _ROUNDS, _SHORTEST_ROUND * (101 if deadline.clock.counts else 1))
        while remaining := deadline.remaining:
            yield
            done = 1 - remaining / seconds
            self._learn()
            if self._fitting_seconds <= clock.FITTING * (now() - self._began):
                daring = _DARING if self._costing_seconds < a_round / 2 else _CAUTIOUS
                self._fit(daring=daring * (1 - done))
            hot = _HOT * self._work_delay
            advance = partial(
                self._advance, moves=self._moves, heat=hot * (self._cold / hot) ** done
            )
            began = now()
            list(self._pool.map(advance, self._chains))
            annealed = now()
            soon = self._deadline.within(a_round / 2)
            self._judge(soon)
            self._explore(
                self._deadline.within(max(soon.remaining, _EXPLORING * (now() - annealed)))
            )
            costing = self._costing_seconds = now() - annealed
            deadline.clock.add(a_round - costing)
            if not deadline.clock.counts:
                wanted = max(a_round - costing, clock.LEAST_ANNEALING * costing)
                self._moves = _bounded(
                    self._moves * min(max(wanted / (annealed - began), 0.5), 4.0)
                )
                self._move_seconds = (annealed - began) / advance.keywords["moves"] / 1.5
            if int(done * _CULLS) > culls:
                culls = int(done * _CULLS)
                self._cull()

    def _review(self, closeness: Closeness, deadline: Deadline) -> None:
        """Cool each chain once more on the estimates as they stand, and see how low that goes."""
        self._learn()
        self._fit(daring=0)
        moves = _COUNTED_MOVES * 10
        if not deadline.clock.counts:
            moves = max(int(deadline.remaining / 2 / self._move_seconds), 2 * self._moves)
        list(self._pool.map(partial(self._settle, moves=moves), self._chains))
        rate = self._programme.rates.delay
        least = [chain.value * rate for chain in self._chains]
        self._judge(deadline)
        self._learn()
        best = next(iter(self._found))
        known = self._costs.known
        stages = [known[key] - known[0, key[1]] for key in self._programme.keys(best) if key[0]]
        delays = [delay * rate for delay in stages]
        closeness.review(self._weights.objective(best), least, delays, self._estimates.untried)

    def _learn(self) -> None:
        known = self._costs.known
        latest = islice(reversed(known), len(known) - self._learnt)
        possible = sum(self._programme.pieces_of)
        new = sorted(k for k in latest if k[1] in self._weights.offset and not k[0] & ~possible)
        self._learnt = len(known)
        delays = {key: known[key] - known[0, key[1]] for key in new}
        self._estimates.learn()
        self._arrays.learn(delays)
        barred = (key for key, delay in delays.items() if delay == math.inf)
        self._arrays.forbid({self._costs.obstacle(*key) for key in barred} - {0})

    def _fit(self, *, daring: float) -> None:
        began, best = self._deadline.clock.now(), next(iter(self._found))
        self._fits += 1
        if self._closeness and (not daring or self._fits % 4 == 1):
            self._arrays.estimate_by(self._estimates.fit(self._rng, daring=0), best)
            self._believed = self._arrays.prices
        if daring or not self._closeness:
            self._arrays.estimate_by(self._estimates.fit(self._rng, daring=daring), best)
        self._fitting_seconds += self._deadline.clock.now() - began

    def _settle(self, chain: _Chain, *, moves: int) -> None:
        arrays, best = self._arrays, chain.start.copy()
        state = empty_occupancy(arrays.rules, arrays.clashes, *chain.start)
        cooling = Cooling(
            moves, _REHEATED * self._work_delay, self._cold / 20, 3 * chain.fine * self._work_delay
        )
        chain.value, _ = anneal(
            arrays.rules, arrays.clashes, arrays.prices, state, cooling, chain.dice, best
        )
        chain.proposal = self._by_work(best) if chain.value < math.inf else None

    def _advance(self, chain: _Chain, *, moves: int, heat: float) -> None:
        """Move a chain on at a steady heat, and see what a quenched copy settles into."""
        arrays, best = self._arrays, chain.start.copy()
        fine = chain.fine * self._work_delay
        state = empty_occupancy(arrays.rules, arrays.clashes, *chain.start)
        steady = Cooling(moves, heat, heat, fine)
        _, lawful = anneal(
            arrays.rules, arrays.clashes, arrays.prices, state, steady, chain.dice, best
        )
        chain.start = np.array([state.start, state.mode])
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
        self.judged += 1
        ranked = (chain.proposal for chain in sorted(self._chains, key=lambda chain: chain.value))
        unseen = [starts for starts in ranked if starts and starts not in self._found]
        for judged, starts in enumerate(unseen):
            if judged >= _FEWEST_JUDGED and soon.passed:
                break
            self._try(starts)
            if (value := self._weights.total(starts)) < math.inf:
                self._found[starts] = value
        self._found = dict(sorted(self._found.items(), key=lambda item: item[1])[:_KEPT])

    def _try(self, starts: Starts) -> None:
        """Cost a schedule's stages, which tests what was believed of them."""
        keys, known = self._programme.keys(starts), self._costs.known
        unknown = {key: stage for stage, key in enumerate(keys) if key not in known}
        self._costs.cost(keys, deadline=self._deadline)
        for key, stage in unknown.items():
            if self._closeness and self._believed and known.get(key, math.inf) < math.inf:
                estimate = estimate_of(self._believed, key[0], stage)
                rate = self._programme.rates.delay
                self._closeness.test(rate * estimate, rate * (known[key] - known[0, key[1]]))

    def _explore(self, soon: Deadline) -> None:
        """Spend spare time on pairs. Chains that trust the estimates would never test most."""
        if self._closeness and self._closeness.wants_tests:
            unsettled = self._by_work(self._chains[self._fits % _CHAINS].start)
            if not soon.passed and all(
                self._programme.fits(key[0], at)
                for at, key in enumerate(self._programme.keys(unsettled), 1)
            ):
                self._try(unsettled)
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
            for at, w in enumerate(self._modes)
            if all(starts[j] for j in w.jobs)
        ]
        return np.array(taken, dtype=np.int64).T.copy()

    def _by_work(self, placed: Longs) -> Starts:
        starts = [0] * len(self._programme.jobs)
        for stage, mode in placed.T.tolist():
            for job in self._modes[mode].jobs:
                starts[job] = stage + 1
        return self._programme.tidy(tuple(starts))


def _without_each(weights: Weights, starts: Starts) -> Iterator[StageKey]:
    """What each work's leaving would save: where few may move, that tells most. The worst first."""
    programme = weights.programme
    for pieces, traffic in sorted(set(programme.keys(starts)), key=weights.of, reverse=True):
        for piece in members(pieces):
            if not programme.jobs[programme.job_of(piece)].held:
                yield pieces & ~(1 << piece), traffic


def _bounded(moves: float) -> int:
    return min(max(int(moves), _FEWEST_MOVES), _MOST_MOVES)
