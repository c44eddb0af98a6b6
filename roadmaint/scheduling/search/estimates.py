"""Terms that estimate any stage's delay: a surrogate for each demand, weighted by its hours."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey, Traffic
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.search.surrogate import DEMAND_POWER, Surrogate, Terms


class Estimates:
    """Costs each work alone, as far as the deadline allows, and then learns from every set."""

    def __init__(self, weights: Weights, deadline: Deadline) -> None:
        self._programme = programme = weights.programme
        self._basis = basis = weights.costs.basis(len(programme.pieces))
        self.costs, self._usual = basis.costs, programme.usual_traffic.factor
        factors = sorted({traffic.factor for traffic in weights.offset})
        self._surrogates: list[Surrogate] = []
        self._roles: dict[Traffic, list[tuple[Surrogate, Traffic]]] = {}
        self._learnt = 0
        self.alone = np.zeros(len(programme.pieces))  # by piece: its delay in a mean stage
        heaviest = np.full(basis.member.max() + 1, np.nan)  # by member, for each unit of demand
        for layer in basis.layers:
            traffic, size = layer.traffic(self._usual), layer.factor**DEMAND_POWER
            keys = [(1 << member, traffic) for member in range(len(heaviest))]
            guesses = self.costs.likely_interactions(keys, deadline=deadline)
            known = self.costs.known
            singles = np.array([known.get(key, np.nan) for key in keys]) - known[0, traffic]
            singles = np.where(np.isfinite(singles), singles, heaviest * size)
            solved = np.isfinite(singles)
            singles[~solved] = singles[solved].mean() if solved.any() else 0.0
            heaviest = np.where(np.isnan(heaviest), singles / size, heaviest)
            self._surrogates.append(Surrogate(singles, guesses, factors, self._usual))
            for factor in factors:
                role = self._surrogates[-1], Traffic(factor)
                self._roles.setdefault(layer.traffic(factor), []).append(role)
            self.alone += singles[basis.member] * layer.shared.mean(axis=0).diagonal()[basis.shift]

    def learn(self) -> None:
        known = self.costs.known
        for key in sorted(islice(reversed(known), len(known) - self._learnt)):
            for surrogate, stage in self._roles.get(key[1], ()):
                surrogate.learn(key[0], stage.factor, known[key] - known.get((0, key[1]), math.nan))
        self._learnt = len(known)

    def fit(self, rng: np.random.Generator, *, daring: float) -> Terms:
        """See `Surrogate.fit`."""
        member, shift = self._basis.member, self._basis.shift
        fitted = [surrogate.fit(rng, daring=daring) for surrogate in self._surrogates]
        # Two pieces that restrict alike do no more together than one of them.
        sign = np.where((member[:, None] == member) & ~np.eye(len(member), dtype=np.bool_), -1, 1)
        matrix = sum(
            terms.matrix[0][np.ix_(member, member)] * sign * layer.shared[:, shift][:, :, shift]
            for terms, layer in zip(fitted, self._basis.layers, strict=True)
        )
        return Terms(np.ascontiguousarray(matrix), fitted[0].scale)

    def doubtful(self) -> Iterator[StageKey]:
        """The pairs of `costs` that could meet, those whose guesses matter most first."""
        stake = self._stake
        order = np.argsort(-stake, axis=None, kind="stable")[: np.count_nonzero(stake)]
        for at, one, other in zip(*np.unravel_index(order, stake.shape), strict=True):
            yield 1 << int(one) | 1 << int(other), self._basis.layers[at].traffic(self._usual)

    @property
    def untried(self) -> float:
        """The share of what is at stake that lies in pairs which no costed set has held."""
        tried = np.array([surrogate.tried for surrogate in self._surrogates])
        return float(self._stake[~tried].sum() / (self._stake.sum() or 1.0))

    @cached_property
    def _stake(self) -> Floats:
        """By layer, work and later work: how far a wrong guess could put a stage's delay out."""
        member, shift, programme = self._basis.member, self._basis.shift, self._programme
        meets = np.array([_flags(~apart, len(member)) for apart in programme.apart])
        stakes: list[Floats] = []
        for surrogate, layer in zip(self._surrogates, self._basis.layers, strict=True):
            hours = np.zeros_like(surrogate.doubt)
            together = layer.shared.mean(axis=0)[np.ix_(shift, shift)] * meets
            np.maximum.at(hours, np.ix_(member, member), together)
            stakes.append(np.triu(surrogate.doubt * hours, 1))
        return np.array(stakes)


def _flags(chosen: int, count: int) -> list[int]:
    return [chosen >> place & 1 for place in range(count)]
