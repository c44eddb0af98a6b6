"""The programme and all that is known of its costs, as flat arrays for the annealer."""

import math
from collections.abc import Mapping, Sequence, Sized
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey, Traffic, members, set_of
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import LARGEST_ROOM, Programme, Starts
from roadmaint.scheduling.search.surrogate import Terms

Longs = NDArray[np.int64]


class Rules(NamedTuple):
    """Stages count from 0 here. A group is the works that start together, and has its ways."""

    group_way: Longs  # by group, and one more: its first way
    movable: Longs  # the groups that have a choice
    group_home: Longs  # by group, and one more: its first entry in `homes`
    homes: Longs  # the booked starts of a group's works
    way_entry: Longs  # by way, and one more: its first entry
    entries: Longs  # by entry: a piece, its first offset, and its number of stages
    first: Longs  # by way: its earliest start
    last: Longs  # by way: its latest start
    weekdays: Longs  # by way: bit (start + 1) % 7 allows that start
    length: Longs  # by way: its longest duration
    price: Floats  # by way
    use: Floats  # by piece and resource, in units of the most that one takes
    lags: Longs  # by `after` rule: the earlier group, the later, and its first entry in `waits`
    waits: Longs  # by way of the earlier group: the stages between the two starts
    places: Longs  # by stage
    amounts: Floats  # by stage and resource
    lasting: Floats  # by number of stages: what they cost with no works, where that counts
    most_moves: int
    move_price: float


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
    terms: Floats  # by kind, work and work
    kind: Longs  # by stage
    scale: Floats  # by stage
    offset: Floats  # by stage: added to its estimates


class FlatArrays:
    """Keeps the arrays up to date as sets are costed."""

    def __init__(self, weights: Weights) -> None:
        self._programme = programme = weights.programme
        self._costs = weights.costs
        rng = np.random.default_rng(0)
        self._work_key = rng.integers(1, 2**62, len(programme.pieces)).tolist()
        self._traffic_key = {each: int(rng.integers(1, 2**62)) for each in weights.offset}
        self._entries = 0
        self._obstacles: set[int] = set()
        self.rules = _rules(weights)
        self.clashes = _clashes(programme, [])
        self.prices = Prices(
            np.array(self._work_key),
            np.array([self._traffic_key[programme.traffic(stage)] for stage in programme.stages]),
            np.zeros(1024, dtype=np.int64),
            np.zeros(1024),
            np.zeros((1, len(programme.pieces), len(programme.pieces))),
            np.zeros(programme.horizon, dtype=np.int64),
            np.ones(programme.horizon),
            np.zeros(programme.horizon),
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

    def estimate_by(self, terms: Terms, best: Starts) -> None:
        """Where few works move, a stage stays near the best's, and its estimates are off alike."""
        traffic = [room.traffic for room in self._programme.stages.values()]
        self.prices = self.prices._replace(
            terms=terms.matrix,
            kind=_longs([each.kind for each in traffic]),
            scale=np.array([terms.scale[each.factor] for each in traffic]),
            offset=np.zeros(len(traffic)),
        )
        if self.rules.most_moves < LARGEST_ROOM:
            for stage, key in enumerate(self._programme.keys(best)):
                delay = self._costs.known[key] - self._costs.known[0, key[1]]
                self.prices.offset[stage] = delay - estimate_of(self.prices, key[0], stage)

    def estimates(self, traffic: Traffic) -> Floats:
        """The terms, by piece and piece."""
        return np.asarray(self.prices.terms[traffic.kind % len(self.prices.terms)])

    def _key(self, key: StageKey) -> int:
        mixed: int = self._traffic_key[key[1]]
        for work in members(key[0]):
            mixed ^= self._work_key[work]
        return mixed


def estimate_of(prices: Prices, pieces: int, stage: int) -> float:
    chosen = members(pieces)
    terms = np.triu(prices.terms[prices.kind[stage]][np.ix_(chosen, chosen)])
    return float(prices.scale[stage] * terms.sum() + prices.offset[stage])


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


def _bounds(lists: Sequence[Sized]) -> Longs:
    return np.cumsum(_longs([0, *map(len, lists)]))


def _rules(weights: Weights) -> Rules:
    """Prices are in units of delay."""
    programme, rates = weights.programme, weights.programme.rates
    groups, stages = programme.groups, programme.stages.values()
    ways = list(chain.from_iterable(programme.ways))
    entries = [
        [(piece, at.start, len(at)) for job in way.jobs for piece, at in programme.shape[job]]
        for way in ways
    ]
    homes = [[programme.works[w].home - 1 for w in g if programme.works[w].home] for g in groups]
    group_of = {work: number for number, group in enumerate(groups) for work in group}
    lags, waits = [], list[int]()
    for work, before in enumerate(programme.after):
        for other in members(before):
            earlier = group_of[other]
            lags.append((earlier, group_of[work], len(waits)))
            place = groups[earlier].index(other)
            waits += [programme.duration[way.jobs[place]] for way in programme.ways[earlier]]
    use = np.array(programme.uses, dtype=np.float64).reshape(-1, len(programme.pieces)).T
    unit = np.where(use.any(axis=0), use.max(axis=0), 1.0)
    free = [g for g, own in enumerate(programme.ways) if len(own) > 1 or len(own[0].starts) > 1]
    money = [sum(programme.jobs[job].cost for job in way.jobs) for way in ways]
    return Rules(
        group_way=_bounds(programme.ways),
        movable=_longs(free or [0]),
        group_home=_bounds(homes),
        homes=_longs(list(chain.from_iterable(homes))),
        way_entry=_bounds(entries),
        entries=_longs(list(chain.from_iterable(entries))),
        first=_longs([way.starts[0] - 1 for way in ways]),
        last=_longs([way.starts[-1] - 1 for way in ways]),
        weekdays=_longs([set_of(start % 7 for start in way.starts[:7]) for way in ways]),
        length=_longs([way.length for way in ways]),
        price=np.array(money, dtype=np.float64) * rates.money / rates.delay,
        use=np.ascontiguousarray(use / unit),
        lags=_longs(lags).reshape(-1, 3),
        waits=_longs(waits),
        places=_longs([room.places for room in stages]),
        amounts=np.array([room.amounts for room in stages], dtype=np.float64) / unit,
        lasting=np.cumsum([0.0, *(weights.of((0, room.traffic)) for room in stages)]),
        most_moves=int(min(programme.constraints.most_moves, LARGEST_ROOM)),
        move_price=(rates.move + weights.tie) / rates.delay,
    )


def _clashes(programme: Programme, obstacles: list[int]) -> Clashes:
    pair = np.zeros((len(programme.pieces), len(programme.pieces)), dtype=np.int64)
    for work, apart in enumerate(programme.apart):
        pair[work, members(apart)] = 1
    larger: list[list[int]] = [[] for _ in programme.pieces]
    sizes: list[int] = []
    for chosen in map(members, obstacles):
        if len(chosen) == 2:
            pair[chosen, chosen[::-1]] = 1
            continue
        for work in chosen:
            larger[work].append(len(sizes))
        sizes.append(len(chosen))
    return Clashes(pair, _bounds(larger), _longs(list(chain.from_iterable(larger))), _longs(sizes))
