"""Searching where the sets are too many to cost.

An annealing chain cools as the time runs down, on true delays where they are known and estimates
elsewhere. In each round a copy of it is quenched, and that schedule's stages are truly costed,
which both judges it and improves the estimates where they matter.
"""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from roadmaint.costing.threads import usable_cores
from roadmaint.deadline import Deadline
from roadmaint.progress import Progress
from roadmaint.scheduling.annealing import Cooling, anneal
from roadmaint.scheduling.board import new_board
from roadmaint.scheduling.landscape import Landscape, Longs
from roadmaint.scheduling.programme import Starts
from roadmaint.scheduling.surrogate import Surrogate
from roadmaint.scheduling.weights import Weights

_HOT, _COLD = (
    0.3,
    0.003,
)  # temperatures, as shares of a typical pair's interaction
_FEWEST_MOVES, _MOST_MOVES = 20_000, 1_000_000
_ANNEALING_SHARE = 0.3  # of the time that costing takes
_FITTING_SHARE = 0.1  # of all the time
_MOST_CHAINS = 8
_KEPT = 40


@dataclass
class _Chain:
    start: Longs  # by group
    dice: Longs
    fine: float  # as a multiple of a typical work's delay


def search(
    weights: Weights, start: Starts, deadline: Deadline, progress: Progress, seed: int
) -> list[Starts]:
    """Improve on a costed schedule until the deadline. Returns the best found, all costed."""
    if deadline.passed:
        return []
    return _Search(weights, start, deadline, seed).run(progress)


class _Search:
    def __init__(self, weights: Weights, start: Starts, deadline: Deadline, seed: int) -> None:
        programme, costs = weights.programme, weights.costs
        self._weights, self._programme, self._costs = weights, programme, costs
        self._deadline, self._rng = deadline, np.random.default_rng(seed % 2**63)
        self._found = {start: weights.total(start)}
        usual = programme.usual_factor
        keys = [(1 << work, usual) for work in range(len(programme))]
        guesses = costs.likely_interactions(keys, deadline=deadline)
        singles = np.array([costs.known.get(key, np.nan) for key in keys]) - costs.known[0, usual]
        solved = np.isfinite(singles)
        singles[~solved] = singles[solved].mean() if solved.any() else 0.0
        self._work_delay = float(np.abs(singles).mean()) or 1.0
        self._surrogate = Surrogate(singles, guesses, list(weights.offset), usual)
        self._landscape = Landscape(weights)
        self._learnt = 0
        self._chains = [
            _Chain(self._by_group(start), self._rng.integers(2**62, size=1), 1.0)
            for _ in range(min(usable_cores(), _MOST_CHAINS))
        ]

    def run(self, progress: Progress) -> list[Starts]:
        seconds, moves = self._deadline.remaining, _FEWEST_MOVES
        fitting, began = 0.0, time.monotonic()
        with ThreadPoolExecutor(len(self._chains)) as pool:
            while not self._deadline.passed:
                done = 1 - self._deadline.remaining / seconds
                progress.step("Searching", int(done * seconds), math.ceil(seconds))
                self._learn()
                if fitting <= _FITTING_SHARE * (time.monotonic() - began):
                    fitting -= time.monotonic()
                    terms = self._surrogate.fit(self._rng, daring=0.3 * (1 - done))
                    self._landscape.estimate_by(terms)
                    pairs = np.abs(terms.matrix[np.triu_indices(len(terms.matrix), 1)])
                    unit = max(
                        float(np.quantile(pairs, 0.75)) if len(pairs) else 0,
                        1e-4 * self._work_delay,
                    )
                    fitting += time.monotonic()
                heat = unit * _HOT * (_COLD / _HOT) ** done
                annealing = time.monotonic()
                proposals = list(
                    pool.map(partial(self._advance, moves=moves, heat=heat), self._chains)
                )
                costing = time.monotonic()
                self._judge([starts for starts in proposals if starts])
                ratio = _ANNEALING_SHARE * (time.monotonic() - costing) / (costing - annealing)
                moves = int(np.clip(moves * np.clip(ratio, 0.5, 4), _FEWEST_MOVES, _MOST_MOVES))
        progress.step("Searching", math.ceil(seconds), math.ceil(seconds))
        return list(self._found)

    def _learn(self) -> None:
        known = self._costs.known
        latest = islice(reversed(known), len(known) - self._learnt)
        new = [key for key in latest if key[1] in self._weights.offset][::-1]
        self._learnt = len(known)
        delays = {key: known[key] - known[0, key[1]] for key in new}
        self._surrogate.learn(delays)
        self._landscape.learn(delays)
        barred = (works for (works, _), delay in delays.items() if delay == math.inf)
        self._landscape.forbid({self._costs.obstacle(works) for works in barred} - {0})

    def _advance(self, chain: _Chain, moves: int, heat: float) -> Starts | None:
        """Move a chain on at a steady heat, and return what a quenched copy settles into."""
        land, best = self._landscape, chain.start.copy()
        fine, caution = chain.fine * self._work_delay, 0.0
        board = new_board(land.rules, land.clashes, chain.start)
        steady = Cooling(moves, heat, heat, fine, caution)
        _, lawful = anneal(land.rules, land.clashes, land.prices, board, steady, chain.dice, best)
        chain.start = board.start
        chain.fine = float(np.clip(chain.fine * (1.5 if lawful < 0.4 else 0.9), 1e-4, 1e4))
        board = new_board(land.rules, land.clashes, chain.start)
        quench = Cooling(moves, heat, heat / 30, 4 * fine, caution)
        value, _ = anneal(land.rules, land.clashes, land.prices, board, quench, chain.dice, best)
        return self._by_work(best) if value < math.inf else None

    def _judge(self, proposals: list[Starts]) -> None:
        keys = (key for starts in proposals for key in self._programme.keys(starts))
        self._costs.cost(keys, deadline=self._deadline)
        for starts in proposals:
            if (value := self._weights.total(starts)) < math.inf:
                self._found[starts] = value
        self._found = dict(sorted(self._found.items(), key=lambda item: item[1])[:_KEPT])

    def _by_group(self, starts: Starts) -> Longs:
        return np.array([starts[group[0]] - 1 for group in self._programme.groups], dtype=np.int64)

    def _by_work(self, start: Longs) -> Starts:
        starts = [0] * len(self._programme)
        for group, stage in zip(self._programme.groups, start.tolist(), strict=True):
            for work in group:
                starts[work] = stage + 1
        return self._programme.tidy(tuple(starts))
