"""The programme and all that is known of its costs, as flat arrays for the annealer."""

import math
from collections.abc import Mapping, Sequence, Sized
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey, Traffic, members
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.programme import NO_LIMIT, Mode, Programme, Starts
from roadmaint.scheduling.search.estimates import StageTerms
from roadmaint.scheduling.search.roster import Roster
from roadmaint.timing.footprints import Footprint

Longs = NDArray[np.int64]


class Rules(NamedTuple):
    """Stages count from 0 here. A *shape* is the footprints of a mode's jobs, from some start."""

    group_mode: Longs  # by group, and one more: its first mode
    movable: Longs  # the groups that have a choice
    group_booking: Longs  # by group, and one more: its first entry in `bookings`
    bookings: Longs  # the booked starts of a group's works
    first: Longs  # by mode: its earliest start
    last: Longs  # by mode: its latest start
    length: Longs  # by mode
    price: Floats  # by mode
    shape: NDArray[np.int32]  # by mode and start; -1 where it may not start
    shape_entry: Longs  # by shape, and one more: its first entry
    entries: Longs  # by entry: a piece, its first offset, and its number of stages
    shape_span: Longs  # by shape: its first job's row in `spans`
    spans: Longs  # by job of a shape: the minutes from its start to its beginning, and to its end
    ties: Longs  # by `after` rule: the earlier work's group and place in it, and the later one's
    stage_minutes: int
    use: Floats  # by piece and resource, in units of the most that one takes
    bound: Longs  # by piece: 1, or 0 if it is excused from limits
    places: Longs  # by stage
    amounts: Floats  # by stage and resource
    lasting: Floats  # by number of stages: what they cost with no works, where that counts
    works: int
    most_moves: int
    move_price: float


class Clashes(NamedTuple):
    """The sets that may not be under way at once."""

    pair: NDArray[np.int8]  # by weekday, and by two places in the roster: 1 or 0
    start: Longs  # by piece, and one more: its first entry in `larger`
    larger: Longs  # the larger sets that each piece is in
    size: Longs  # by larger set


class Prices(NamedTuple):
    """A hash table of the true delays, and terms that estimate the rest."""

    piece_key: Longs  # by piece: a set's key is the exclusive or of its pieces' and its stage's
    stage_key: Longs  # by stage: alike for equal demand
    keys: Longs  # by slot; 0 is free
    delays: Floats  # by slot
    terms: Floats  # by weekday, and by two places in the roster
    place: Longs  # by weekday and piece: its place in the roster
    weekday: Longs  # by stage
    scale: Floats  # by stage
    offset: Floats  # by stage: added to its estimates


class FlatArrays:
    """Keeps the arrays up to date as sets are costed."""

    def __init__(self, weights: Weights, roster: Roster) -> None:
        self._programme = programme = weights.programme
        self._costs, self._roster = weights.costs, roster
        rng = np.random.default_rng(0)
        self._piece_key = rng.integers(1, 2**62, len(programme.pieces)).tolist()
        self._traffic_key = {each: int(rng.integers(1, 2**62)) for each in weights.offset}
        self._entries = 0
        self._obstacles: set[int] = set()
        self.rules = _rules(weights)
        self.clashes = _clashes(programme, roster, [])
        traffic = [capacity.traffic for capacity in programme.stages.values()]
        self.prices = Prices(
            piece_key=np.array(self._piece_key),
            stage_key=np.array([self._traffic_key[each] for each in traffic]),
            keys=np.zeros(1024, dtype=np.int64),
            delays=np.zeros(1024),
            terms=np.zeros((len(roster.pieces), roster.size, roster.size)),
            place=roster.place,
            weekday=_longs([each.weekday for each in traffic]),
            scale=np.ones(programme.horizon),
            offset=np.zeros(programme.horizon),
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
            self.clashes = _clashes(self._programme, self._roster, sorted(self._obstacles))

    def estimate_by(self, terms: StageTerms, best: Starts) -> None:
        """Where few works move, a stage stays near the best's, and its estimates are off alike."""
        offset = np.zeros(len(terms.scale))
        self.prices = self.prices._replace(terms=terms.matrix, scale=terms.scale, offset=offset)
        if self.rules.most_moves < NO_LIMIT:
            for stage, key in enumerate(self._programme.keys(best)):
                delay = self._costs.known[key] - self._costs.known[0, key[1]]
                self.prices.offset[stage] = delay - estimate_of(self.prices, key[0], stage)

    def estimates(self, pieces: list[int], traffic: Traffic) -> Floats:
        """The terms of these pieces with each other."""
        return _terms_among(self.prices, pieces, traffic.weekday)

    def _key(self, key: StageKey) -> int:
        mixed: int = self._traffic_key[key[1]]
        for piece in members(key[0]):
            mixed ^= self._piece_key[piece]
        return mixed


def _terms_among(prices: Prices, pieces: list[int], weekday: int) -> Floats:
    places = prices.place[weekday, pieces]
    return np.asarray(prices.terms[weekday][np.ix_(places, places)])


def estimate_of(prices: Prices, pieces: int, stage: int) -> float:
    terms = np.triu(_terms_among(prices, members(pieces), prices.weekday[stage]))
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
    modes = list(chain.from_iterable(programme.modes))
    shape, shapes = _shapes(programme, modes)
    entries = [
        [(piece, at.start, len(at)) for footprint in own for piece, at in footprint.pieces]
        for own in shapes
    ]
    booked = [[programme.works[work].booked_stage for work in group] for group in groups]
    bookings = [[stage - 1 for stage in own if stage] for own in booked]
    seat = {work: (g, place) for g, group in enumerate(groups) for place, work in enumerate(group)}
    ties = [
        (*seat[earlier], *seat[later])
        for later, before in enumerate(programme.after)
        for earlier in members(before)
    ]
    use = np.array(programme.uses, dtype=np.float64).reshape(-1, len(programme.pieces)).T
    unit = np.where(use.any(axis=0), use.max(axis=0), 1.0)
    free = [g for g, own in enumerate(programme.modes) if len(own) > 1 or len(own[0].starts) > 1]
    money = [sum(programme.jobs[job].cost for job in mode.jobs) for mode in modes]
    return Rules(
        group_mode=_bounds(programme.modes),
        movable=_longs(free or [0]),
        group_booking=_bounds(bookings),
        bookings=_longs(list(chain.from_iterable(bookings))),
        first=_longs([mode.starts[0] - 1 for mode in modes]),
        last=_longs([mode.starts[-1] - 1 for mode in modes]),
        length=_longs([mode.length for mode in modes]),
        price=np.array(money, dtype=np.float64) * rates.money / rates.delay,
        shape=shape,
        shape_entry=_bounds(entries),
        entries=_longs(list(chain.from_iterable(entries))),
        shape_span=_bounds(shapes),
        spans=_longs([(each.begins, each.ends) for own in shapes for each in own]),
        ties=_longs(ties).reshape(-1, 4),
        stage_minutes=programme.limits.stage_minutes,
        use=np.ascontiguousarray(use / unit),
        bound=_longs([not piece.excused for piece in programme.pieces]),
        places=_longs([capacity.places for capacity in stages]),
        amounts=np.array([capacity.amounts for capacity in stages], dtype=np.float64) / unit,
        lasting=np.cumsum([0.0, *(weights.of((0, capacity.traffic)) for capacity in stages)]),
        works=len(programme),
        most_moves=int(min(programme.constraints.most_moves, NO_LIMIT)),
        move_price=(rates.move + weights.tie) / rates.delay,
    )


def _shapes(
    programme: Programme, modes: Sequence[Mode]
) -> tuple[NDArray[np.int32], list[tuple[Footprint, ...]]]:
    """The number of each mode's shape from each start, and the shapes."""
    table = np.full((len(modes), programme.horizon), -1, dtype=np.int32)
    number: dict[tuple[Footprint, ...], int] = {}
    for row, mode in zip(table, modes, strict=True):
        alike = all(len(programme.footprints[job]) == 1 for job in mode.jobs)
        for starts in [mode.starts] if alike else ([start] for start in mode.starts):
            shape = tuple(programme.jobs[job].footprints.at(starts[0]) for job in mode.jobs)
            row[np.array(starts) - 1] = number.setdefault(shape, len(number))
    return table, list(number)


def _clashes(programme: Programme, roster: Roster, obstacles: list[int]) -> Clashes:
    apart = list(programme.apart)
    larger: list[list[int]] = [[] for _ in programme.pieces]
    sizes: list[int] = []
    for chosen in map(members, obstacles):
        if len(chosen) == 2:
            apart[chosen[0]] |= 1 << chosen[1]
            apart[chosen[1]] |= 1 << chosen[0]
            continue
        for piece in chosen:
            larger[piece].append(len(sizes))
        sizes.append(len(chosen))
    pair = np.zeros((len(roster.pieces), roster.size, roster.size), dtype=np.int8)
    for weekday, pieces in enumerate(roster.pieces):
        for place, piece in enumerate(pieces):
            pair[weekday, place, roster.place[weekday, members(apart[piece])]] = 1
    return Clashes(pair, _bounds(larger), _longs(list(chain.from_iterable(larger))), _longs(sizes))
