"""Terms that estimate any stage's delay: a surrogate for each demand, weighted by its hours."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from roadmaint.costing.interface import Overlaps
from roadmaint.deadline import Deadline
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey, Traffic, members
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.search.roster import Roster
from roadmaint.scheduling.search.surrogate import DEMAND_POWER, Surrogate


class StageTerms(NamedTuple):
    """A stage's delay is about its scale, times its pieces' entries in the upper triangle."""

    matrix: Floats  # by weekday, and by two places in the roster; symmetric
    scale: Floats  # by stage


class Estimates:
    """Costs each work alone, as far as the deadline allows, and then learns from every set."""

    def __init__(self, weights: Weights, roster: Roster, deadline: Deadline) -> None:
        self._programme, self._roster = weights.programme, roster
        self._basis = basis = weights.costs.basis(roster.pieces)
        self.costs, self._usual = basis.costs, weights.programme.usual_traffic.factor
        self._day_factors = {traffic: basis.day_factors(traffic) for traffic in weights.offset}
        factors = sorted({self._usual, *(f for own in self._day_factors.values() for f in own)})
        self._surrogates: list[Surrogate] = []
        self._roles: dict[Traffic, list[tuple[Surrogate, float]]] = {}
        self._learnt = 0
        alone = np.zeros((len(roster.pieces), roster.size))
        heaviest = np.full(basis.members, np.nan)  # by member, for each unit of demand
        for place, layer in enumerate(basis.layers):
            traffic, size = layer.traffic(self._usual), layer.factor**DEMAND_POWER
            keys = [(1 << member, traffic) for member in range(basis.members)]
            guesses = self.costs.likely_interactions(keys, deadline=deadline)
            known = self.costs.known
            singles = np.array([known.get(key, np.nan) for key in keys]) - known[0, traffic]
            singles = np.where(np.isfinite(singles), singles, heaviest * size)
            solved = np.isfinite(singles)
            singles[~solved] = singles[solved].mean() if solved.any() else 0.0
            heaviest = np.where(np.isnan(heaviest), singles / size, heaviest)
            self._surrogates.append(Surrogate(singles, guesses, factors, self._usual))
            for factor in factors:
                role = self._surrogates[-1], factor
                self._roles.setdefault(layer.traffic(factor), []).append(role)
            for weekday, parts in enumerate(basis.overlaps):
                hours = parts.shared[place].diagonal()[parts.times]
                np.add.at(alone[weekday], parts.owner, singles[parts.member] * hours)
        # By piece that may be at work: its delay alone, in a stage that it may be in.
        self.alone = {
            piece: float(alone[weekday, place])
            for weekday, parts in enumerate(basis.overlaps)
            for place, piece in ((at, roster.pieces[weekday][at]) for at in parts.owner.tolist())
        }

    def learn(self) -> None:
        known = self.costs.known
        for key in sorted(islice(reversed(known), len(known) - self._learnt)):
            if key[0] >> self._basis.members:  # it has a piece that no lawful start gives
                continue
            for surrogate, factor in self._roles.get(key[1], ()):
                surrogate.learn(key[0], factor, known[key] - known.get((0, key[1]), math.nan))
        self._learnt = len(known)

    def fit(self, rng: np.random.Generator, *, daring: float) -> StageTerms:
        """See `Surrogate.fit`."""
        fitted = [surrogate.fit(rng, daring=daring) for surrogate in self._surrogates]
        by_layer = [terms.matrix for terms in fitted]
        matrix = np.array([self._by_piece(parts, by_layer) for parts in self._basis.overlaps])
        scale = {
            traffic: np.mean([fitted[0].scale[factor] for factor in factors])
            for traffic, factors in self._day_factors.items()
        }
        stages = self._programme.stages.values()
        return StageTerms(matrix, np.array([scale[capacity.traffic] for capacity in stages]))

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

    def _by_piece(self, parts: Overlaps, by_layer: list[Floats]) -> Floats:
        """Terms by member, weighted by the hours that two pieces share."""
        member, count = parts.member, len(parts.member)
        by_part = np.zeros((count, count))
        for terms, shared in zip(by_layer, parts.shared, strict=True):
            by_part += terms[np.ix_(member, member)] * shared[np.ix_(parts.times, parts.times)]
        # Two parts that restrict alike do no more together than one of them.
        by_part[(member[:, None] == member) & ~np.eye(count, dtype=np.bool_)] *= -1
        owns = sparse.csr_array(
            (np.ones(count), (parts.owner, np.arange(count))), (self._roster.size, count)
        )
        matrix = np.asarray(owns @ (owns @ by_part).T)
        # That has counted each pair of a piece's own parts twice.
        np.fill_diagonal(matrix, (matrix.diagonal() + owns @ by_part.diagonal()) / 2)
        return matrix

    @cached_property
    def _stake(self) -> Floats:
        """By layer, member and later member: how far a wrong guess could put a delay out."""
        apart, count = self._programme.apart, self._basis.members
        hours = np.zeros((len(self._surrogates), count, count))
        for pieces, parts in zip(self._roster.pieces, self._basis.overlaps, strict=True):
            meets = np.ones((len(pieces), len(apart)), dtype=np.bool_)
            for place, piece in enumerate(pieces):
                meets[place, members(apart[piece])] = False
            parts_meet = meets[:, pieces][np.ix_(parts.owner, parts.owner)]
            for own, shared in zip(hours, parts.shared, strict=True):
                together = shared[np.ix_(parts.times, parts.times)] * parts_meet
                np.maximum.at(own, np.ix_(parts.member, parts.member), together)
        doubts = np.array([surrogate.doubt for surrogate in self._surrogates])
        return np.triu(doubts * hours, 1)
