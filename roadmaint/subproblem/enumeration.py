"""The paper's [OP]: a user equilibrium for every set."""

import math

from roadmaint.subproblem.beam import WIDTH, promising_sets
from roadmaint.subproblem.contest import Contest, batches

BATCH = 2048  # enough sets for warm starts to pay, and few enough to hold


def by_enumeration(contest: Contest) -> bool:
    """Cost every set still in the running, and say whether time allowed it."""
    total, done = math.comb(len(contest.field.works), contest.size), 0
    for batch in batches(contest.field.sets(contest.size), BATCH):
        contest.progress.step("Costing sets", done, total if total < 10**15 else None)
        contest.cost(contest.contenders(batch))
        done += len(batch)
    return not contest.deadline.passed


def cost_singles(contest: Contest) -> dict[int, float]:
    """Each work's cost alone. Time is kept back for the sets that these lead to."""
    share = contest.deadline.within(contest.deadline.remaining * (1 if contest.size == 1 else 0.7))
    singles = [1 << work for work in contest.field.works]
    return contest.cost(singles, deadline=share, task="Costing each work alone")


def cost_promising(contest: Contest, alone: dict[int, float], *, width: int = WIDTH) -> None:
    contest.cost(promising_sets(contest, alone, contest.cost, width=width))
