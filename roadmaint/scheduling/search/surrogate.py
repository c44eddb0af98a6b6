"""An estimate of any stage's delay from single and pair terms, learnt from the sets costed.

It only proposes what to cost next. A pair's term starts from the guesses that the costs offer, and
is pulled towards what the costed sets show: Bayesian linear regression, solved as least squares.
"""

import math
from collections import deque
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from roadmaint.model.arrays import Floats
from roadmaint.model.sets import members

_MOST_SAMPLES = 12_000  # the latest are kept: they lie where the search now is
_GUESS_WEIGHTS = np.array([0.5, 0.7, 0.0])  # before any evidence; each may be out by about 1
_PAIR_DOUBT = 0.25  # a pair's term may be out by this share of how much the two have in common
_SINGLE_DOUBT = 0.05
_HIGHER_ORDER = 0.05  # the share of a set's interaction that pairs can't explain
DEMAND_POWER = 3.0  # delay grows with about this power of the demand, until sets show otherwise


class Terms(NamedTuple):
    """A set's delay is about the sum of its entries in the upper triangle, diagonal included."""

    matrix: Floats  # by work and work; symmetric
    scale: dict[float, float]  # by demand factor


class Surrogate:
    """Takes in costed sets as they come, and fits terms on request."""

    def __init__(
        self, singles: Floats, guesses: Floats, factors: Sequence[float], usual: float
    ) -> None:
        count = len(singles)
        self._count, self._singles = count, singles
        self._scale = {f: (f / usual) ** DEMAND_POWER if usual else 1.0 for f in factors}
        self._usual = usual
        self._typical = float(np.median(np.abs(singles))) or float(np.abs(singles).max()) or 1.0
        self._guesses = (guesses * (1 - np.eye(count))).reshape(len(guesses), count * count)
        self._prior = _GUESS_WEIGHTS[: len(guesses)] @ self._guesses + np.diag(singles).ravel()
        size = np.sqrt(np.abs(singles) + 0.01 * self._typical)
        doubt = 0.01 * np.outer(size, size)
        if len(guesses):
            doubt += _PAIR_DOUBT * np.abs(guesses[-1])
        np.fill_diagonal(doubt, _SINGLE_DOUBT * size**2)
        self._doubt = doubt.ravel()
        self.tried = np.zeros((count, count), dtype=np.bool_)  # pairs that were in a costed set
        self._cells = deque[list[int]](maxlen=_MOST_SAMPLES)
        # Each is a delay, its factor, and the sum of its singles.
        self._samples = deque[tuple[float, float, float]](maxlen=_MOST_SAMPLES)

    @property
    def doubt(self) -> Floats:
        """By work and work: how far its term may be out, before any set is learnt."""
        return np.asarray(self._doubt.reshape(self._count, self._count))

    def learn(self, works: int, factor: float, delay: float) -> None:
        if works and math.isfinite(delay):
            chosen = members(works)
            cells = [a * self._count + b for a, b in combinations(chosen, 2)]
            self.tried.flat[cells] = True
            self._cells.append(cells + [a * (self._count + 1) for a in chosen])
            self._samples.append((delay, factor, self._singles[chosen].sum()))

    def fit(self, rng: np.random.Generator, *, daring: float) -> Terms:
        """`daring` 1 draws the terms from what the evidence leaves open; 0 takes the mean."""
        terms = self._prior + daring * self._doubt * rng.standard_normal(len(self._prior))
        if self._samples:
            terms = self._regress(terms)
        upper = np.triu(terms.reshape(self._count, self._count))
        return Terms(upper + np.triu(upper, 1).T, dict(self._scale))

    def _regress(self, prior: Floats) -> Floats:
        delay, factor, additive = np.array(self._samples).T
        starts = np.cumsum([0, *map(len, self._cells)])
        cells = np.fromiter((cell for row in self._cells for cell in row), np.int64, starts[-1])
        design = sparse.csr_array((np.ones(len(cells)), cells, starts), (len(delay), len(prior)))
        delay /= np.array([self._scale[value] for value in factor]).clip(1e-9)
        # Jammed sets count for little: all that matters about them is that they are bad.
        noise = _HIGHER_ORDER * (np.abs(delay - additive) + 0.1 * np.abs(additive))
        noise += 1e-3 * self._typical
        columns = sparse.hstack([design * self._doubt, design @ self._guesses.T])
        system = sparse.csr_array(sparse.diags_array(1 / noise) @ columns)
        # Scaled to columns of unit length, the damped system takes far fewer iterations.
        length = np.sqrt(np.asarray(system.power(2).sum(axis=0)) + 1)
        damped = sparse.vstack([system, sparse.eye_array(len(length))], format="csr") * (1 / length)
        wanted = np.concatenate([(delay - design @ prior) / noise, np.zeros(len(length))])
        change = lsqr(sparse.csr_array(damped), wanted, iter_lim=120)[0] / length
        terms = prior + self._doubt * change[: len(prior)] + change[len(prior) :] @ self._guesses
        self._rescale(factor, delay, design @ terms)
        return np.asarray(terms)

    def _rescale(self, factor: Floats, delay: Floats, estimate: Floats) -> None:
        for value in self._scale:
            rows = (factor == value) & (estimate > 0) & (delay > 0)
            if value != self._usual and rows.any():
                self._scale[value] *= float(np.median(delay[rows] / estimate[rows]))
