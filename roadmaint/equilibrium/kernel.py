"""The rounds of the search: level the known pairs, then look for new ones at every origin."""

import numpy as np

from roadmaint.equilibrium.layout import Curves, Pairs, Roads, Traffic, Tree
from roadmaint.equilibrium.origin_flows import bit_of, uses
from roadmaint.equilibrium.pairs import NONE, drop_idle, find_pair, has_room
from roadmaint.equilibrium.shifts import MOVED, level_pair, level_pool
from roadmaint.equilibrium.trees import grow_tree
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats

_FIRST_GAP = 1e-3  # assumed until a pass has seen one
_AIM = 0.01  # each round aims for this share of the gap before it
_FINEST = 2e-16  # a smaller difference between two costs is rounding error
_MEASURE_WITHIN = 300  # this near the target, the next pass may be the last, so it measures
_NEGLIGIBLE = 0.01  # the share of an origin's allowance that a detour may cost unmended
_MOST_IDLE = 3  # rounds that a pair may move nothing before it is dropped
_FEWEST_SWEEPS, _MOST_SWEEPS = 40, 20_000
_SLOW = 0.1  # a round that leaves more of the gap than this gets more sweeps next time
_PATIENCE = 40  # rounds without headway before giving up
_MOST_STREAMS = 3  # pairs to try for one link: its flow may arrive by several ways


@entry
def equilibrate(
    roads: Roads,
    curves: Curves,
    traffic: Traffic,
    tree: Tree,
    pairs: Pairs,
    factor: float,
    target: float,
) -> tuple[float, float, int]:
    """Improve loaded traffic until its relative gap meets `target`, or will fall no further.

    Returns that gap, the total of flow × cost that it is relative to, and the number of rounds.
    """
    trips = factor * _sum(roads.trips)
    gap, best, sweeps = _FIRST_GAP, np.inf, _FEWEST_SWEEPS
    rounds, stalled = 0, 0
    while True:
        rounds += 1
        aim = max(_AIM * gap, target, _FINEST)
        tolerance = aim * _total_cost(traffic) / trips
        drop_idle(pairs, _MOST_IDLE)
        swept = level_pool(curves, traffic, pairs, tolerance, sweeps)
        total = _total_cost(traffic)
        measure = gap < _MEASURE_WITHIN * target or stalled >= _PATIENCE
        negligible = _NEGLIGIBLE * aim * total / len(roads.root)
        shortest, excess = _visit_origins(
            roads, curves, traffic, tree, pairs, tolerance, negligible, measure
        )
        before = gap
        gap = abs(total - factor * shortest) if measure else excess
        gap = gap / total if total else 0.0
        if measure and (gap <= target or stalled >= _PATIENCE):
            return gap, total, rounds
        if rounds > 1 and swept == sweeps and gap > _SLOW * before:
            sweeps = min(2 * sweeps, _MOST_SWEEPS)
        stalled += 1
        if gap < 0.9 * best:
            best, stalled = gap, 0


@inner
def _visit_origins(
    roads: Roads,
    curves: Curves,
    traffic: Traffic,
    tree: Tree,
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
        traffic.measured_flow[link] = traffic.flow[link]
        traffic.measured_cost[link] = traffic.cost[link]
    cost = traffic.measured_cost if measure else traffic.cost
    shortest, excess = 0.0, 0.0
    for origin in range(len(roads.root)):
        grow_tree(roads, cost, tree, origin, False)
        if measure:
            shortest += _shortest_cost(roads, tree, origin)
        for link in tree.suspects[: _find_suspects(roads, traffic, tree, origin)]:
            detour = tree.label[roads.tail[link]] + cost[link] - tree.label[roads.head[link]]
            if detour > 0.0 and uses(traffic, origin, link):
                lost = detour * traffic.origin_flow[link, origin]
                if not lost < np.inf:  # rounding error, left where the origin no longer reaches
                    continue
                excess += lost
                if lost > negligible:
                    _mend(roads, curves, traffic, tree, pairs, origin, link, tolerance)
    return shortest, excess


@inner
def _mend(
    roads: Roads,
    curves: Curves,
    traffic: Traffic,
    tree: Tree,
    pairs: Pairs,
    origin: int,
    link: int,
    tolerance: float,
) -> None:
    for _ in range(_MOST_STREAMS):
        if not has_room(pairs, len(tree.label)):
            drop_idle(pairs, -1)
        pair = find_pair(roads, traffic, tree, pairs, origin, link)
        if pair == NONE:
            traffic.used[origin >> 6, link] &= ~bit_of(origin)
            return
        outcome = level_pair(curves, traffic, pairs, pair, tolerance, 1.0)
        if outcome != MOVED or not uses(traffic, origin, link):
            return


@inner
def _find_suspects(roads: Roads, traffic: Traffic, tree: Tree, origin: int) -> int:
    """List the links off the tree that carry the origin's flow, with no branch to mispredict."""
    used, bit = traffic.used[origin >> 6], bit_of(origin)
    count = 0
    for link in range(len(used)):
        tree.suspects[count] = link
        count += ((used[link] & bit) != 0) & (tree.parent[roads.head[link]] != link)
    return count


@inner
def _shortest_cost(roads: Roads, tree: Tree, origin: int) -> float:
    total = 0.0
    for pair in range(roads.pair_start[origin], roads.pair_start[origin + 1]):
        label = tree.label[roads.destination[pair]]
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
