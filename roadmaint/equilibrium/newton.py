"""One Newton step on all pairs together, by conjugate gradients.

Where pairs share a jammed link, steps on one at a time undo each other and the gap stalls.
Elsewhere those steps are faster than this.

A shift is positive from a pair's first segment to its second.
"""

import numpy as np

from roadmaint.equilibrium.layout import Curves, Index, Pairs, Traffic
from roadmaint.equilibrium.link_cost import cost_at, set_flow
from roadmaint.equilibrium.origin_flows import ONE, lowest_origin
from roadmaint.equilibrium.shifts import move, segments, total_over, word_at
from roadmaint.jit import inner
from roadmaint.model.arrays import Floats

_SHIFT, _RESIDUAL, _DIRECTION, _PRODUCT, _BRAKE, _DIAGONAL = range(6)
_ENOUGH, _MOST_ITERATIONS = 1e-10, 200  # the share of the squared residual that may be left
_MOST_ORIGINS = 3  # looked at, to see how much flow a segment has to give


@inner
def step_together(
    curves: Curves, traffic: Traffic, pairs: Pairs, active: int, brake: float
) -> None:
    count = _free_pairs(traffic, pairs, active, brake)
    if not count:
        return
    _solve(traffic, pairs, count)
    shift = pairs.vectors[_SHIFT]
    length = _step_length(curves, traffic, pairs, count)
    for place in range(count):
        one, other = segments(pairs, pairs.free[place])
        if shift[place] < 0.0:
            one, other = other, one
        moved, _ = move(
            curves, traffic, pairs, pairs.free[place], one, other, length * abs(shift[place])
        )
        for link in one:
            traffic.flow[link] -= moved
        for link in other:
            traffic.flow[link] += moved
    for link in range(len(traffic.flow)):
        set_flow(curves, traffic, link, traffic.flow[link])


@inner
def _free_pairs(traffic: Traffic, pairs: Pairs, active: int, brake: float) -> int:
    """List them, each with a brake that keeps its shift near what it has to give."""
    count, spread, vectors = 0, 0.0, pairs.vectors
    for pair in pairs.active[:active]:
        one, other = segments(pairs, pair)
        excess = total_over(traffic.cost, one) - total_over(traffic.cost, other)
        room = _room(traffic, pairs, pair, one) if len(other) and abs(excess) < np.inf else 0.0
        room = min(room, _room(traffic, pairs, pair, other)) if room else 0.0
        if room > 0.0:
            pairs.free[count] = pair
            vectors[_RESIDUAL, count], vectors[_BRAKE, count] = excess, room
            vectors[_DIAGONAL, count] = total_over(traffic.slope, one) + total_over(
                traffic.slope, other
            )
            spread += abs(excess)
            count += 1
    for place in range(count):
        vectors[_BRAKE, place] = brake * spread / count / vectors[_BRAKE, place]
        vectors[_DIAGONAL, place] += vectors[_BRAKE, place]
    return count if spread > 0.0 else 0


@inner
def _room(traffic: Traffic, pairs: Pairs, pair: int, segment: Index) -> float:
    """Some of the flow that goes along all of a segment."""
    room, seen = 0.0, 0
    for turn in range(len(traffic.used)):
        word = word_at(traffic, pairs, pair, turn)
        bits = ~np.uint64(0)
        for link in segment:
            bits &= traffic.used[word, link]
            if not bits:
                break
        while bits:
            origin, least = lowest_origin(word, bits), np.inf
            bits &= bits - ONE
            for link in segment:
                least = min(least, traffic.origin_flow[link, origin])
            room, seen = room + least, seen + 1
            if seen >= _MOST_ORIGINS:
                return room
    return room


@inner
def _solve(traffic: Traffic, pairs: Pairs, count: int) -> None:
    vectors = pairs.vectors
    shift, residual, direction = vectors[_SHIFT], vectors[_RESIDUAL], vectors[_DIRECTION]
    product, diagonal = vectors[_PRODUCT], vectors[_DIAGONAL]
    size = 0.0
    for place in range(count):
        shift[place], direction[place] = 0.0, residual[place] / diagonal[place]
        size += residual[place] * direction[place]
    enough = _ENOUGH * size
    for _ in range(_MOST_ITERATIONS):
        _onto_links(pairs, direction, count)
        for link in range(len(pairs.by_link)):
            pairs.by_link[link] *= traffic.slope[link]
        curvature = 0.0
        for place in range(count):
            one, other = segments(pairs, pairs.free[place])
            product[place] = total_over(pairs.by_link, other) - total_over(pairs.by_link, one)
            product[place] += vectors[_BRAKE, place] * direction[place]
            curvature += product[place] * direction[place]
        if not curvature > 0.0:
            return
        length, before, size = size / curvature, size, 0.0
        for place in range(count):
            shift[place] += length * direction[place]
            residual[place] -= length * product[place]
            size += residual[place] * residual[place] / diagonal[place]
        if size <= enough:
            return
        for place in range(count):
            direction[place] = residual[place] / diagonal[place] + size / before * direction[place]


@inner
def _onto_links(pairs: Pairs, shifts: Floats, count: int) -> None:
    """Fill `by_link` with the change in flow."""
    for link in range(len(pairs.by_link)):
        pairs.by_link[link] = 0.0
    for place in range(count):
        one, other = segments(pairs, pairs.free[place])
        amount = shifts[place]
        for link in one:
            pairs.by_link[link] -= amount
        for link in other:
            pairs.by_link[link] += amount


@inner
def _step_length(curves: Curves, traffic: Traffic, pairs: Pairs, count: int) -> float:
    """Costs are curved, so halve the step until it does not go far past the lowest point."""
    _onto_links(pairs, pairs.vectors[_SHIFT], count)
    falling, length = 0.0, 1.0
    for link in range(len(pairs.by_link)):
        if pairs.by_link[link]:
            falling -= pairs.by_link[link] * traffic.cost[link]
    for _ in range(20):
        rising = 0.0
        for link in range(len(pairs.by_link)):
            change = pairs.by_link[link]
            if change:
                cost, _slope = cost_at(curves, link, traffic.flow[link] + length * change)
                rising += change * cost
        if rising <= 0.5 * falling:
            return length
        length /= 2
    return 0.0
