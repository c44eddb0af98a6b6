"""The rounds of the search: level the known pairs, then look for new ones at every origin."""

import numpy as np

from roadmaint.equilibrium.lanes import LANES, off_tree
from roadmaint.equilibrium.layout import Curves, Pairs, Roads, Traffic, Trees
from roadmaint.equilibrium.origin_flows import ONE, bit_of, lowest_origin, uses
from roadmaint.equilibrium.pairs import NONE, drop_idle, find_pair, has_room
from roadmaint.equilibrium.pool import level_pool
from roadmaint.equilibrium.shifts import MOVED, level_pair
from roadmaint.equilibrium.trees import block_of, grow_trees
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats

_FIRST_GAP = 0.03  # assumed until a pass has seen one
_AIM = 0.01  # each round aims for this share of the gap before it
_FINEST = 2e-16  # a smaller difference between two costs is rounding error
_NOISE = 1e-14  # a gap this small is mostly rounding error, and more effort won't lower it
_MEASURE_WITHIN = 300  # this near the target, the next pass may be the last, so it measures
_NEGLIGIBLE = 0.02  # the share of an origin's allowance that a detour may cost unmended
_MOST_IDLE = 1  # rounds that a pair may move nothing before it is dropped
_FEWEST_SWEEPS, _STUBBORN = 80, 640  # where so many are too few, steps on all pairs together help
_BRAKE = 3.0  # on those steps. It grows while they make no headway
_SLOW = 0.1  # after a round that leaves more of the gap than this, levelling tries harder
# Few trips lie on any one pair, so at first its segments may differ by this multiple of the aim.
_LENIENCE = 4.0
_PATIENCE = 40  # rounds without headway before giving up
_MOST_STREAMS = 3  # pairs to try for one link: its flow may arrive by several routes


@entry
def equilibrate(
    roads: Roads,
    curves: Curves,
    traffic: Traffic,
    trees: Trees,
    pairs: Pairs,
    factor: float,
    target: float,
) -> tuple[float, float, int]:
    """Improve loaded traffic until its relative gap meets `target`, or will fall no further.

    Returns that gap, the total of flow × cost that it is relative to, and the number of rounds.
    """
    trips = factor * _sum(roads.trips)
    gap, best, sweeps = _FIRST_GAP, np.inf, _FEWEST_SWEEPS
    rounds, stalled, lenience = 0, 0, _LENIENCE
    while True:
        rounds += 1
        aim = max(_AIM * gap, target)
        tolerance = max(lenience * aim, _FINEST) * _total_cost(traffic) / trips
        drop_idle(pairs, _MOST_IDLE)
        brake = _BRAKE * 2.0 ** (stalled % 12) if sweeps > _STUBBORN else 0.0
        swept = level_pool(curves, traffic, pairs, tolerance, min(sweeps, _STUBBORN), brake)
        total = _total_cost(traffic)
        measure = gap < _MEASURE_WITHIN * target or stalled >= _PATIENCE
        negligible = _NEGLIGIBLE * min(lenience, 1.0) * aim * total / len(roads.root)
        shortest, excess = _visit_origins(
            roads, curves, traffic, trees, pairs, tolerance, negligible, measure
        )
        before = gap
        gap = abs(total - factor * shortest) if measure else excess
        gap = gap / total if total else 0.0
        if measure and (gap <= target or stalled >= _PATIENCE):
            return gap, total, rounds
        if rounds > 1 and gap > max(_SLOW * before, _NOISE):
            if swept == min(sweeps, _STUBBORN):
                sweeps = min(2 * sweeps, 2 * _STUBBORN)
            else:
                lenience /= 4
        stalled += 1 if gap > _NOISE else _PATIENCE // 4
        if gap < 0.9 * best:
            best, stalled = gap, 0


@inner
def _visit_origins(
    roads: Roads,
    curves: Curves,
    traffic: Traffic,
    trees: Trees,
    pairs: Pairs,
    tolerance: float,
    negligible: float,
    measure: bool,
) -> tuple[float, float]:
    """Move each origin's flow towards its tree.

    Returns the cost of all trips on shortest routes, and of the detours seen. The first needs
    `measure`, which grows every tree on the costs as they were when the pass began.
    """
    for link in range(len(traffic.flow)):
        traffic.measured_flow[link] = max(traffic.flow[link], 0.0)
        traffic.measured_cost[link] = traffic.cost[link]
    cost = traffic.measured_cost if measure else traffic.cost
    shortest, excess = 0.0, 0.0
    for block in range(len(trees.order)):
        grow_trees(roads, curves, cost, trees, block)
        if measure:
            shortest += _shortest_cost(roads, trees, block)
        first = block * LANES
        used, shift = traffic.used[first >> 6], np.uint64(first & 63)
        for link in range(len(cost)):
            tail, head = roads.tail[link], roads.head[link]
            lanes = off_tree(trees.parent, head, link) & (used[link] >> shift)
            while lanes:
                lane = lowest_origin(0, lanes)
                origin, lanes = first + lane, lanes & (lanes - ONE)
                detour = trees.label[tail, lane] + cost[link] - trees.label[head, lane]
                # An infinite detour is rounding error, left where the origin no longer reaches.
                if 0.0 < detour < np.inf and uses(traffic, origin, link):
                    lost = detour * traffic.origin_flow[link, origin]
                    excess += lost
                    if lost > negligible:
                        _mend(roads, curves, traffic, trees, pairs, origin, link, tolerance)
    return shortest, excess


@inner
def _mend(
    roads: Roads,
    curves: Curves,
    traffic: Traffic,
    trees: Trees,
    pairs: Pairs,
    origin: int,
    link: int,
    tolerance: float,
) -> None:
    for _ in range(_MOST_STREAMS):
        if not has_room(pairs, len(trees.label)):
            drop_idle(pairs, -1)
        pair = find_pair(roads, traffic, trees, pairs, origin, link)
        if pair == NONE:
            traffic.used[origin >> 6, link] &= ~bit_of(origin)
            return
        outcome = level_pair(curves, traffic, pairs, pair, tolerance, 1.0, 0.0)
        if outcome != MOVED or not uses(traffic, origin, link):
            return


@inner
def _shortest_cost(roads: Roads, trees: Trees, block: int) -> float:
    total = 0.0
    for origin in block_of(roads, block):
        for pair in range(roads.pair_start[origin], roads.pair_start[origin + 1]):
            label = trees.label[roads.destination[pair], origin % LANES]
            total += roads.trips[pair] * (label if label < np.inf else 0.0)
    return total


@inner
def _total_cost(traffic: Traffic) -> float:
    total = 0.0
    for link in range(len(traffic.flow)):
        if traffic.cost[link] < np.inf:
            total += traffic.flow[link] * traffic.cost[link]
    return total


@inner
def _sum(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value
    return total
