"""The paper's SO-relaxation, (19) to (25), with subsets bounding their supersets.

A set's system optimum is a floor under its user equilibrium. It also never falls when more is
restricted, so it is a floor for every larger set too. User equilibrium costs can fall (Braess's
paradox), so here they only ever decide what to solve next.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import islice

from roadmaint import clock
from roadmaint.cheapest_set.beam import promising_sets
from roadmaint.cheapest_set.enumeration import BATCH
from roadmaint.cheapest_set.ranking import Ranking, batches
from roadmaint.model.sets import members

_MOST_LISTED = 200_000  # sets held at once, to be put in order
_STEP = 8  # user equilibria between looks at the cost to beat
_TRIAL = 48  # floors between looks at whether they still pay


def by_relaxation(ranking: Ranking) -> bool:
    """Settle every set, and say whether time allowed it."""
    if ranking.size > 1:
        ranking.progress.step("Bounding each work alone", 0, None)
        share = ranking.deadline.within(clock.SUBSETS * ranking.deadline.remaining)
        alone = ranking.floor([1 << work for work in ranking.candidates.works], deadline=share)
        _settle(ranking, promising_sets(ranking, alone, ranking.floor))
    for size, subsets in _levels(ranking):
        for done, batch in enumerate(batches(subsets, BATCH)):
            ranking.progress.step(f"Bounding sets of {size}", done * BATCH, len(subsets))
            _prune(ranking, batch)
    for listed in batches(ranking.candidates.sets(ranking.size), _MOST_LISTED):
        for done, batch in enumerate(batches(sorted(listed, key=ranking.bound), BATCH)):
            if ranking.deadline.passed:
                break
            ranking.progress.step("Settling sets", done * BATCH, len(listed))
            _settle(ranking, batch)
    return not ranking.deadline.passed


def prune_where_it_pays(ranking: Ranking, alone: Mapping[int, float]) -> None:
    """Solve the floors of small sets, the dearest first, while they save more than they cost."""
    if not ranking.costs.floors_hold_for_supersets:
        return
    slack = ranking.open_cost - ranking.floor([0]).get(0, 0.0)

    def guess(works: int) -> float:
        delays = (alone.get(1 << work, ranking.open_cost) for work in members(works))
        return ranking.open_cost + sum(cost - ranking.open_cost for cost in delays)

    for size, subsets in _levels(ranking):
        # Each full set holds several subsets, which share the credit for ruling it out.
        others = max(len(ranking.candidates.works) - size, 0)
        saved = math.comb(others, ranking.size - size) // math.comb(ranking.size, size) or 1
        subsets.sort(key=guess, reverse=True)
        if size == 1:  # a floor is under the true cost, so only a dear work's can prune
            subsets = [works for works in subsets if guess(works) >= ranking.to_beat + slack / 2]
        elif not subsets or guess(subsets[0]) < ranking.to_beat + slack / 2:
            continue
        for done, batch in enumerate(batches(subsets, _TRIAL)):
            ranking.progress.step(f"Bounding sets of {size}", done * _TRIAL, len(subsets))
            if _prune(ranking, batch) * saved < len(batch):
                break


def lower_bound(ranking: Ranking) -> float | None:
    """A cost that no set of the full size is under: each holds a work with at least this floor."""
    if not ranking.costs.floors_hold_for_supersets:
        return None
    floors = sorted(ranking.bound(1 << work) for work in range(len(ranking.works)))
    bound = floors[ranking.size - 1]
    return bound if math.isfinite(bound) else None


def _levels(ranking: Ranking) -> Iterator[tuple[int, list[int]]]:
    """The live subsets of each size, up to where they would outnumber the sets they bound."""
    if not ranking.costs.floors_hold_for_supersets:
        return
    for size in range(1, ranking.size):
        count = len(ranking.candidates.works)
        if math.comb(count, size) >= math.comb(count, ranking.size):
            return
        subsets = list(islice(ranking.candidates.sets(size), _MOST_LISTED + 1))
        if len(subsets) > _MOST_LISTED or ranking.deadline.passed:
            return
        yield size, subsets


def _prune(ranking: Ranking, subsets: list[int]) -> int:
    """Rule out the subsets whose floor is too high, and count them."""
    floors = ranking.floor(subsets)
    beaten = [works for works, floor in floors.items() if floor >= ranking.to_beat]
    for works in beaten:
        ranking.candidates.rule_out(works)
    return len(beaten)


def _settle(ranking: Ranking, sets: list[int]) -> None:
    """Steps 1 and 2: user equilibria in order of the floor, until it reaches the cost to beat."""
    floors = ranking.floor(ranking.contenders(sets))
    for batch in batches(sorted(floors, key=floors.__getitem__), _STEP):
        if floors[batch[0]] >= ranking.to_beat or ranking.deadline.passed:
            return
        ranking.cost(ranking.contenders(batch))
