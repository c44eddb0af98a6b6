"""The paper's [OP]: a user equilibrium for every set."""

import math

from roadmaint import clock
from roadmaint.cheapest_set.beam import WIDTH, promising_sets
from roadmaint.cheapest_set.ranking import Ranking, batches

BATCH = 2048  # enough sets for warm starts to pay, and few enough to hold


def by_enumeration(ranking: Ranking) -> bool:
    """Cost every set still in the running, and say whether time allowed it."""
    total, done = math.comb(len(ranking.candidates.works), ranking.size), 0
    for batch in batches(ranking.candidates.sets(ranking.size), BATCH):
        ranking.progress.step("Costing sets", done, total if total < 10**15 else None)
        ranking.cost(ranking.contenders(batch))
        done += len(batch)
    return not ranking.deadline.passed


def cost_singles(ranking: Ranking) -> dict[int, float]:
    """Each work's cost alone. Time is kept back for the sets that these lead to."""
    share = ranking.deadline.within(
        ranking.deadline.remaining * (1 if ranking.size == 1 else clock.SUBSETS)
    )
    singles = [1 << work for work in ranking.candidates.works]
    return ranking.cost(singles, deadline=share, task="Costing each work alone")


def cost_promising(ranking: Ranking, alone: dict[int, float], *, width: int = WIDTH) -> None:
    ranking.cost(promising_sets(ranking, alone, ranking.cost, width=width))
