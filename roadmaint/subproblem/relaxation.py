"""The paper's SO-relaxation, (19) to (25), with subsets bounding their supersets.

A set's system optimum is a floor under its user equilibrium. It also never falls when more is
restricted, so it is a floor for every larger set too. User equilibrium costs can fall (Braess's
paradox), so here they only ever decide what to solve next.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import islice

from roadmaint.model.sets import members
from roadmaint.subproblem.beam import promising_sets
from roadmaint.subproblem.contest import Contest, batches
from roadmaint.subproblem.enumeration import BATCH

_MOST_LISTED = 200_000  # sets held at once, to be put in order
_STEP = 8  # user equilibria between looks at the cost to beat
_TRIAL = 48  # floors between looks at whether they still pay


def by_relaxation(contest: Contest) -> bool:
    """Settle every set, and say whether time allowed it."""
    if contest.size > 1:
        contest.progress.step("Bounding each work alone", 0, None)
        share = contest.deadline.within(0.7 * contest.deadline.remaining)
        alone = contest.floor([1 << work for work in contest.field.works], deadline=share)
        _settle(contest, promising_sets(contest, alone, contest.floor))
    for size, subsets in _levels(contest):
        for done, batch in enumerate(batches(subsets, BATCH)):
            contest.progress.step(f"Bounding sets of {size}", done * BATCH, len(subsets))
            _prune(contest, batch)
    for listed in batches(contest.field.sets(contest.size), _MOST_LISTED):
        for done, batch in enumerate(batches(sorted(listed, key=contest.bound), BATCH)):
            if contest.deadline.passed:
                break
            contest.progress.step("Settling sets", done * BATCH, len(listed))
            _settle(contest, batch)
    return not contest.deadline.passed


def prune_where_it_pays(contest: Contest, alone: Mapping[int, float]) -> None:
    """Solve the floors of small sets, the dearest first, while they save more than they cost."""
    if not contest.costs.floors_hold_for_supersets:
        return
    slack = contest.open_cost - contest.floor([0]).get(0, 0.0)

    def guess(works: int) -> float:
        delays = (alone.get(1 << work, contest.open_cost) for work in members(works))
        return contest.open_cost + sum(cost - contest.open_cost for cost in delays)

    for size, subsets in _levels(contest):
        # Each full set holds several subsets, which share the credit for ruling it out.
        others = max(len(contest.field.works) - size, 0)
        saved = math.comb(others, contest.size - size) // math.comb(contest.size, size) or 1
        subsets.sort(key=guess, reverse=True)
        if size == 1:  # a floor is under the true cost, so only a dear work's can prune
            subsets = [works for works in subsets if guess(works) >= contest.to_beat + slack / 2]
        elif not subsets or guess(subsets[0]) < contest.to_beat + slack / 2:
            continue
        for done, batch in enumerate(batches(subsets, _TRIAL)):
            contest.progress.step(f"Bounding sets of {size}", done * _TRIAL, len(subsets))
            if _prune(contest, batch) * saved < len(batch):
                break


def lower_bound(contest: Contest) -> float | None:
    """A cost that no set of the full size is under: each holds a work with at least this floor."""
    if not contest.costs.floors_hold_for_supersets:
        return None
    floors = sorted(contest.bound(1 << work) for work in range(len(contest.works)))
    bound = floors[contest.size - 1]
    return bound if math.isfinite(bound) else None


def _levels(contest: Contest) -> Iterator[tuple[int, list[int]]]:
    """The live subsets of each size, up to where they would outnumber the sets they bound."""
    if not contest.costs.floors_hold_for_supersets:
        return
    for size in range(1, contest.size):
        count = len(contest.field.works)
        if math.comb(count, size) >= math.comb(count, contest.size):
            return
        subsets = list(islice(contest.field.sets(size), _MOST_LISTED + 1))
        if len(subsets) > _MOST_LISTED or contest.deadline.passed:
            return
        yield size, subsets


def _prune(contest: Contest, subsets: list[int]) -> int:
    """Rule out the subsets whose floor is too high, and count them."""
    floors = contest.floor(subsets)
    beaten = [works for works, floor in floors.items() if floor >= contest.to_beat]
    for works in beaten:
        contest.field.rule_out(works)
    return len(beaten)


def _settle(contest: Contest, sets: list[int]) -> None:
    """Steps 1 and 2: user equilibria in order of the floor, until it reaches the cost to beat."""
    floors = contest.floor(contest.contenders(sets))
    for batch in batches(sorted(floors, key=floors.__getitem__), _STEP):
        if floors[batch[0]] >= contest.to_beat or contest.deadline.passed:
            return
        contest.cost(contest.contenders(batch))
