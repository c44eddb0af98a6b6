"""What is known of works alone and in pairs, to show which clash."""

import math
from collections.abc import Iterable, Mapping
from itertools import combinations

from roadmaint.costing.interface import StageCosts
from roadmaint.model.impacts import Impacts, Interaction
from roadmaint.model.sets import StageKey, Traffic

MOST_WORKS = 100  # pairs are shown among this many, those with the most delay


def known_impacts(costs: StageCosts, works: Mapping[int, int], traffic: Traffic) -> Impacts:
    """From this run and from earlier ones. `works` gives the pieces that stand for the works."""
    costs.unsolved((1 << piece, traffic) for piece in works)
    alone = _alone(costs, works, traffic)
    pairs = {
        (1 << a | 1 << b, traffic): (a, b) for a, b in combinations(sorted(_worst_first(alone)), 2)
    }
    costs.unsolved(pairs)
    found = []
    for key, (one, other) in pairs.items():
        delay = _delay(costs, key)
        if delay == math.inf:
            found.append(Interaction(works[one], works[other], None, None))
        elif not math.isnan(delay):
            found.append(
                Interaction(works[one], works[other], delay, delay - alone[one] - alone[other])
            )
    return Impacts({works[piece]: delay for piece, delay in alone.items()}, tuple(found))


def _alone(costs: StageCosts, works: Iterable[int], traffic: Traffic) -> dict[int, float]:
    found = {work: _delay(costs, (1 << work, traffic)) for work in works}
    return {work: delay for work, delay in found.items() if math.isfinite(delay)}


def _delay(costs: StageCosts, key: StageKey) -> float:
    if not math.isfinite(cost := costs.known.get(key, math.nan)):
        return cost
    return float(costs.split(key).sum() - costs.split((0, key[1])).sum())


def _worst_first(alone: dict[int, float]) -> list[int]:
    return sorted(alone, key=lambda work: -abs(alone[work]))[:MOST_WORKS]
