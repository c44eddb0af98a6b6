"""Finding good sets early, by growing the cheapest small ones. It proves nothing."""

import heapq
import math
from collections.abc import Callable, Mapping

from roadmaint.cheapest_set.ranking import Ranking

WIDTH = 32


def promising_sets(
    ranking: Ranking,
    alone: Mapping[int, float],
    measure: Callable[[list[int]], Mapping[int, float]],
    *,
    width: int = WIDTH,
) -> list[int]:
    """Sets of the full size that are worth costing, the likeliest first.

    `alone` holds what `measure` gave for single works. A grown set is guessed to cost the sum of
    its two parts, and only the `width` best guesses of each size are measured.
    """
    width = max(width, 2 * ranking.top)
    singles = _cheapest(alone, width + ranking.size)
    level = dict(singles)
    for size in range(2, ranking.size + 1):
        guesses: dict[int, float] = {}
        for works, value in _cheapest(level, width):
            for single, added in singles:
                if not works & single:
                    guesses[works | single] = max(guesses.get(works | single, 0), value + added)
            if ranking.deadline.passed:
                return []
        level = dict(_cheapest(guesses, width))
        if size < ranking.size:
            level = dict(measure(list(level)))
    return list(level)


def _cheapest(values: Mapping[int, float], count: int) -> list[tuple[int, float]]:
    allowed = (item for item in values.items() if item[1] < math.inf)
    return heapq.nsmallest(count, allowed, key=lambda item: item[1])
