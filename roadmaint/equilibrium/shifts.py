"""Moving flow from the dearer segment of a pair to the cheaper one, by Newton's method.

Moving it origin by origin takes most of the time, since those flows don't fit in the processor's
cache. So a step that is small beside the flow last seen on the segment changes only the links'
totals, and the pair owes it to the origins until `settle`.
"""

import numpy as np

from roadmaint.equilibrium.lanes import LANES
from roadmaint.equilibrium.layout import Curves, Index, Pairs, Traffic
from roadmaint.equilibrium.link_cost import set_flow
from roadmaint.equilibrium.origin_flows import ONE, add_flow, lowest_origin, take_flow
from roadmaint.jit import inner

LEVEL, MOVED, BLOCKED = 0, 1, 2
_MOST_CORRECTIONS = 40
_BLOCKS, _WHOLE_BLOCK = 64 // LANES, np.uint64(2**LANES - 1)  # in a word of origins


@inner
def segments(pairs: Pairs, pair: int) -> tuple[Index, Index]:
    middle = pairs.middle[pair]
    return pairs.links[pairs.start[pair] : middle], pairs.links[middle : pairs.start[pair + 1]]


@inner
def level_pair(
    curves: Curves,
    traffic: Traffic,
    pairs: Pairs,
    pair: int,
    tolerance: float,
    stretch: float,
    trust: float,
) -> int:
    """Take one Newton step on a pair, and halve back for as long as it made matters worse.

    Later steps may owe the share `trust` of the flow that this one sees.
    """
    dear, cheap = segments(pairs, pair)
    if not len(cheap):
        return _empty_loop(curves, traffic, pairs, pair, dear)
    excess = total_over(traffic.cost, dear) - total_over(traffic.cost, cheap)
    if abs(excess) <= tolerance:
        pairs.idle[pair] = 0
        return LEVEL
    if not abs(excess) < np.inf:  # a closed link
        return BLOCKED
    bearable = 0.9 * abs(excess)
    limit, side = np.inf, 0
    for _ in range(_MOST_CORRECTIONS):
        if excess < 0.0:
            dear, cheap, excess, side = cheap, dear, -excess, 1 - side
        slope = total_over(traffic.slope, dear) + total_over(traffic.slope, cheap)
        moved, sign = min(stretch * excess / slope, limit), 1.0 - 2.0 * side
        owed = sign * pairs.owed[pair]
        if owed + moved < pairs.credit[pair, side]:
            pairs.owed[pair] += sign * moved
        else:
            paid, left = move(curves, traffic, pairs, pair, dear, cheap, owed + moved)
            pairs.owed[pair], moved = 0.0, paid - owed
            pairs.credit[pair, side] = trust * left
            pairs.credit[pair, 1 - side] += trust * paid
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
        limit = 0.5 * abs(moved)
    pairs.idle[pair] = 0
    return MOVED


@inner
def settle(curves: Curves, traffic: Traffic, pairs: Pairs, pair: int, trust: float) -> None:
    """Move what a pair owes. What other pairs have taken meanwhile is put back on its links."""
    owed = pairs.owed[pair]
    if owed:
        source, target = segments(pairs, pair)
        if owed < 0.0:
            source, target = target, source
        paid, left = move(curves, traffic, pairs, pair, source, target, abs(owed))
        pairs.owed[pair], pairs.credit[pair, int(owed < 0.0)] = 0.0, trust * left
        short = abs(owed) - paid
        if short > 0.0:
            for link in source:
                set_flow(curves, traffic, link, traffic.flow[link] + short)
            for link in target:
                set_flow(curves, traffic, link, traffic.flow[link] - short)
    if not trust:
        pairs.credit[pair, 0] = pairs.credit[pair, 1] = 0.0


@inner
def _empty_loop(curves: Curves, traffic: Traffic, pairs: Pairs, pair: int, loop: Index) -> int:
    """Remove flow that goes in a circle. Even where that costs nothing, it hides other pairs."""
    moved, _ = move(curves, traffic, pairs, pair, loop, loop[:0], np.inf)
    for link in loop:
        set_flow(curves, traffic, link, traffic.flow[link] - moved)
    return MOVED if moved else BLOCKED


@inner
def total_over(values: np.ndarray, links: Index) -> float:
    """In two sums, so that an addition need not wait for the last."""
    even, odd, count = 0.0, 0.0, np.uint64(len(links))
    for half in range(count >> ONE):
        even += values[links[half + half]]
        odd += values[links[half + half + ONE]]
    return even + odd + (values[links[count - ONE]] if count & ONE else 0.0)


@inner
def word_at(traffic: Traffic, pairs: Pairs, pair: int, turn: int) -> int:
    """The words of origins, from the one that last had enough flow on the pair."""
    word = np.int64(pairs.word[pair]) + turn
    if word >= len(traffic.used):
        word -= len(traffic.used)
    return word  # type: ignore[return-value]


@inner
def _admitted(curves: Curves, word: int, barred: int) -> np.uint64:
    """The origins in a word whose class is not among these."""
    bits = ~np.uint64(0)
    for block in range(_BLOCKS):
        if barred & curves.vehicle[_BLOCKS * word + block]:
            bits &= ~(_WHOLE_BLOCK << np.uint64(LANES * block))
    return bits


@inner
def move(
    curves: Curves,
    traffic: Traffic,
    pairs: Pairs,
    pair: int,
    dear: Index,
    cheap: Index,
    wanted: float,
) -> tuple[float, float]:
    """Move up to `wanted` among the origins that use all of `dear`, and may use `cheap`.

    Emptying one origin before touching the next keeps nearly every origin's flow a tree.
    Returns the flow moved, and what the last origin has left on `dear`.
    """
    moved, barred = 0.0, 0
    if len(curves.barred):
        for link in cheap:
            barred |= curves.barred[link]
    for turn in range(len(traffic.used)):
        word = word_at(traffic, pairs, pair, turn)
        bits = _admitted(curves, word, barred) if barred else ~np.uint64(0)
        for link in dear:
            bits &= traffic.used[word, link]
            if not bits:
                break
        if bits and len(curves.forbidden):
            for link in cheap:
                bits &= ~curves.forbidden[word, link]
        while bits:
            origin = lowest_origin(word, bits)
            bits &= bits - ONE
            rest = wanted - moved
            if rest <= 0.0:
                return moved, 0.0
            least = np.inf
            for link in dear:
                least = min(least, traffic.origin_flow[link, origin])
            amount = min(rest, least)
            for link in dear:
                take_flow(traffic, origin, link, amount)
            for link in cheap:
                add_flow(traffic, origin, link, amount)
            moved += amount
            if amount == rest:
                pairs.word[pair] = word
                return moved, least - amount
    return moved, 0.0
