"""The programme and all that is known of its costs, as flat arrays for the annealer."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey, members
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import Programme
from roadmaint.scheduling.search.surrogate import Terms

Longs = NDArray[np.int64]


class Rules(NamedTuple):
    """Stages count from 0 here. A group is the works that start together."""

    group_start: Longs  # by group, and one more: its first entry in group_work
    group_work: Longs
    first: Longs  # by group: its earliest start
    last: Longs  # by group: its latest start
    length: Longs  # by group: its longest duration
    duration: Longs  # by work
    use: Floats  # by work and resource, in units of the most that one work takes
    lags: Longs  # by `after` rule: the earlier group, the later, and the stages between starts
    places: Longs  # by stage
    amounts: Floats  # by stage and resource
    lasting: Floats  # by number of stages: what they cost with no works, where that counts


class Clashes(NamedTuple):
    """The sets that may not be under way at once."""

    pair: Longs  # by work and work: 1 or 0
    start: Longs  # by work, and one more: its first entry in `larger`
    larger: Longs  # the larger sets that each work is in
    size: Longs  # by larger set


class Prices(NamedTuple):
    """A hash table of the true delays, and terms that estimate the rest."""

    work_key: Longs  # by work: a set's key is the exclusive or of its works' and its stage's
    stage_key: Longs  # by stage: alike for equal demand
    keys: Longs  # by slot; 0 is free
    delays: Floats  # by slot
    terms: Floats  # by work and work
    scale: Floats  # by stage


class FlatArrays:
    """Keeps the arrays up to date as sets are costed."""

    def __init__(self, weights: Weights) -> None:
        self._programme = programme = weights.programme
        rng = np.random.default_rng(0)
        self._work_key = rng.integers(1, 2**62, len(programme)).tolist()
        self._factor_key = {factor: int(rng.integers(1, 2**62)) for factor in weights.offset}
        self._entries = 0
        self._obstacles: set[int] = set()
        self.rules = _rules(weights)
        self.clashes = _clashes(programme, [])
        self.prices = Prices(
            np.array(self._work_key),
            np.array([self._factor_key[programme.factor(stage)] for stage in programme.stages]),
            np.zeros(1024, dtype=np.int64),
            np.zeros(1024),
            np.zeros((len(programme), len(programme))),
            np.ones(programme.horizon),
        )

    def learn(self, delays: Mapping[StageKey, float]) -> None:
        finite = {self._key(key): delay for key, delay in delays.items() if delay < math.inf}
        self._entries += len(finite)
        if 3 * self._entries > len(self.prices.keys):
            old, size = self.prices, 1 << (6 * self._entries).bit_length()
            self.prices = old._replace(keys=np.zeros(size, dtype=np.int64), delays=np.zeros(size))
            _insert(self.prices, old.keys[old.keys != 0], old.delays[old.keys != 0])
        _insert(self.prices, _longs(list(finite)), np.array(list(finite.values()), dtype=float))

    def forbid(self, obstacles: set[int]) -> None:
        if not obstacles <= self._obstacles:
            self._obstacles |= obstacles
            self.clashes = _clashes(self._programme, sorted(self._obstacles))

    def estimate_by(self, terms: Terms) -> None:
        scale = [terms.scale[self._programme.factor(stage)] for stage in self._programme.stages]
        self.prices = self.prices._replace(terms=terms.matrix, scale=np.array(scale))

    def _key(self, key: StageKey) -> int:
        mixed: int = self._factor_key[key[1]]
        for work in members(key[0]):
            mixed ^= self._work_key[work]
        return mixed


@inner
def slot_of(prices: Prices, key: int) -> int:
    """Where the key is, or would go."""
    mask = len(prices.keys) - 1
    slot = key & mask
    while prices.keys[slot] and prices.keys[slot] != key:
        slot = (slot + 1) & mask
    return slot


@entry
def _insert(prices: Prices, keys: Longs, delays: Floats) -> None:
    for place in range(len(keys)):
        slot = slot_of(prices, keys[place])
        prices.keys[slot] = keys[place]
        prices.delays[slot] = delays[place]


def _longs(values: Sequence[object]) -> Longs:
    return np.array(values, dtype=np.int64)


def _rules(weights: Weights) -> Rules:
    programme = weights.programme
    groups, stages = programme.groups, programme.stages.values()
    group_of = {work: number for number, group in enumerate(groups) for work in group}
    lags = [
        (group_of[other], group_of[work], programme.duration[other])
        for work, before in enumerate(programme.after)
        for other in members(before)
    ]
    use = np.array(programme.uses, dtype=np.float64).reshape(-1, len(programme)).T
    unit = np.where(use.any(axis=0), use.max(axis=0), 1.0)
    return Rules(
        group_start=np.cumsum(_longs([0, *map(len, groups)])),
        group_work=_longs(list(chain.from_iterable(groups))),
        first=_longs([programme.start_range[group[0]][0] - 1 for group in groups]),
        last=_longs([programme.start_range[group[0]][-1] - 1 for group in groups]),
        length=_longs([max(programme.duration[work] for work in group) for group in groups]),
        duration=_longs(programme.duration),
        use=np.ascontiguousarray(use / unit),
        lags=_longs(lags).reshape(-1, 3),
        places=_longs([room.places for room in stages]),
        amounts=np.array([room.amounts for room in stages], dtype=np.float64) / unit,
        lasting=np.cumsum([0.0, *(weights.of((0, room.demand_factor)) for room in stages)]),
    )


def _clashes(programme: Programme, obstacles: list[int]) -> Clashes:
    pair = np.zeros((len(programme), len(programme)), dtype=np.int64)
    for work, apart in enumerate(programme.apart):
        pair[work, members(apart)] = 1
    larger: list[list[int]] = [[] for _ in programme.works]
    sizes: list[int] = []
    for chosen in map(members, obstacles):
        if len(chosen) == 2:
            pair[chosen, chosen[::-1]] = 1
            continue
        for work in chosen:
            larger[work].append(len(sizes))
        sizes.append(len(chosen))
    starts = np.cumsum(_longs([0, *map(len, larger)]))
    return Clashes(pair, starts, _longs(list(chain.from_iterable(larger))), _longs(sizes))
