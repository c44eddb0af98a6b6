"""Moving flow from the dearer segment of a pair to the cheaper one, by Newton's method."""

import numpy as np

from roadmaint.equilibrium.layout import Curves, Index, Pairs, Traffic
from roadmaint.equilibrium.link_cost import set_flow
from roadmaint.equilibrium.origin_flows import ONE, add_flow, lowest_origin, take_flow
from roadmaint.jit import inner

LEVEL, MOVED, BLOCKED = 0, 1, 2
_MOST_CORRECTIONS = 40
# Pairs share links and undo part of each other's steps, so longer steps settle sooner.
_OVER_RELAXATION = 1.5


@inner
def level_pool(
    curves: Curves, traffic: Traffic, pairs: Pairs, tolerance: float, most_sweeps: int
) -> int:
    """Sweep the pool until no pair's segments differ in cost by more than `tolerance`."""
    count = 0
    for sweep in range(most_sweeps):
        # Most pairs have no flow left on their dearer side; they are looked at only now and then.
        everyone = sweep % 32 == 0 or sweep == 3
        if everyone:
            count = pairs.size[0]
        kept, moved = 0, False
        stretch = _OVER_RELAXATION if sweep else 1.0
        for place in range(count):
            pair = place if everyone else pairs.active[place]
            outcome = level_pair(curves, traffic, pairs, pair, tolerance, stretch)
            moved |= outcome == MOVED
            if outcome != BLOCKED:
                pairs.active[kept] = pair
                kept += 1
        count = kept
        if not moved:
            return sweep
    return most_sweeps


@inner
def level_pair(
    curves: Curves, traffic: Traffic, pairs: Pairs, pair: int, tolerance: float, stretch: float
) -> int:
    """Take one Newton step on a pair, and halve back for as long as it made matters worse."""
    dear = pairs.links[pairs.start[pair] : pairs.middle[pair]]
    cheap = pairs.links[pairs.middle[pair] : pairs.start[pair + 1]]
    if not len(cheap):
        return _empty_loop(curves, traffic, dear)
    excess = _total(traffic.cost, dear) - _total(traffic.cost, cheap)
    if abs(excess) <= tolerance:
        pairs.idle[pair] = 0
        return LEVEL
    if not abs(excess) < np.inf:  # a closed link
        return BLOCKED
    bearable = 0.9 * abs(excess)
    limit = np.inf
    for _ in range(_MOST_CORRECTIONS):
        if excess < 0.0:
            dear, cheap, excess = cheap, dear, -excess
        slope = _total(traffic.slope, dear) + _total(traffic.slope, cheap)
        moved = _move(traffic, dear, cheap, min(stretch * excess / slope, limit))
        if moved == 0.0:
            return BLOCKED
        excess = 0.0
        for link in dear:
            set_flow(curves, traffic, link, traffic.flow[link] - moved)
            excess += traffic.cost[link]
        for link in cheap:
            set_flow(curves, traffic, link, traffic.flow[link] + moved)
            excess -= traffic.cost[link]
        if (excess > -bearable and limit == np.inf) or abs(excess) < bearable:
            break
        limit = 0.5 * moved
    pairs.idle[pair] = 0
    return MOVED


@inner
def _empty_loop(curves: Curves, traffic: Traffic, loop: Index) -> int:
    """Remove flow that goes in a circle. Even where that costs nothing, it hides other pairs."""
    moved = _move(traffic, loop, loop[:0], np.inf)
    for link in loop:
        set_flow(curves, traffic, link, traffic.flow[link] - moved)
    return MOVED if moved else BLOCKED


@inner
def _total(values: np.ndarray, links: Index) -> float:
    total = 0.0
    for link in links:
        total += values[link]
    return total


@inner
def _move(traffic: Traffic, dear: Index, cheap: Index, wanted: float) -> float:
    """Move up to `wanted` among the origins that use all of `dear`; return how much moved.

    Emptying one origin before touching the next keeps nearly every origin's flow a tree.
    """
    moved = 0.0
    for word in range(len(traffic.used)):
        bits = ~np.uint64(0)
        for link in dear:
            bits &= traffic.used[word, link]
            if not bits:
                break
        while bits:
            origin = lowest_origin(word, bits)
            bits &= bits - ONE
            rest = wanted - moved
            if rest <= 0.0:
                return moved
            amount = rest
            for link in dear:
                amount = min(amount, traffic.origin_flow[link, origin])
            for link in dear:
                take_flow(traffic, origin, link, amount)
            for link in cheap:
                add_flow(traffic, origin, link, amount)
            moved += amount
            if amount == rest:
                return moved
    return moved
