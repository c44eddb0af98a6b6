"""Choosing the best set by each of the methods."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from roadmaint import clock
from roadmaint.cheapest_set.beam import WIDTH
from roadmaint.cheapest_set.enumeration import by_enumeration, cost_promising, cost_singles
from roadmaint.cheapest_set.linearised import LinearisedModel
from roadmaint.cheapest_set.paths import Path
from roadmaint.cheapest_set.ranking import Ranking
from roadmaint.cheapest_set.relaxation import by_relaxation, lower_bound, prune_where_it_pays
from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError, RoadmaintError
from roadmaint.model.network import Network
from roadmaint.model.sets import USUAL
from roadmaint.options.solving import SetMethod
from roadmaint.wording import counted, duration

_FEW_SETS = 200  # up to here, guessing and bounding can save next to nothing
_COUNTLESS = 10**15
_SPARE_CHOICES = 3  # how far past the leaders the linearised model is followed, at most
_LEAST_MARGIN = 0.002


class Verdict(NamedTuple):
    """What is known beyond the ranking's leaders."""

    proved: bool
    lower_bound: float | None


def by_equilibria(ranking: Ranking, method: SetMethod) -> Verdict:
    """Any method but `milp`."""
    _enter_first(ranking, 1)
    too_many = _warn_if_too_many(ranking, method)
    if method == "so-relaxation":
        ranking.floor([0])
        proved = by_relaxation(ranking)
    elif method == "auto" and ranking.size > 1 and _sets_left(ranking) > _FEW_SETS:
        proved = _automatically(ranking)
    else:
        if too_many:
            cost_promising(ranking, cost_singles(ranking))
        proved = by_enumeration(ranking)
    if proved:
        return Verdict(True, ranking.leaders[0][0])
    return Verdict(False, lower_bound(ranking))


def by_milp(
    ranking: Ranking,
    network: Network,
    paths: Sequence[Sequence[Path]],
    *,
    segments: int,
    penalty: float | None,
) -> Verdict:
    """Cost the model's choices in turn, until they are dearer than its error can explain."""
    _enter_first(ranking, ranking.top)  # their costs limit the model's flows
    chosen: list[int] = []
    margin = _LEAST_MARGIN
    while len(chosen) < ranking.top + _SPARE_CHOICES and not ranking.deadline.passed:
        ranking.progress.step("Solving the linearised model", len(chosen), None)
        ceiling = ranking.leaders[-1][0]
        model = LinearisedModel(
            *(network, ranking.works, paths),
            size=ranking.size,
            segments=segments,
            ceiling=ceiling,
            cut_off_penalty=penalty,
        )
        for works in chosen:
            model.exclude(works)
        below = ceiling * (1 + margin) if len(chosen) >= ranking.top else math.inf
        if (choice := model.best(ranking.deadline, below=below)) is None:
            break
        chosen.append(choice.works)
        cost = ranking.cost([choice.works], deadline=Deadline())[choice.works]
        if 0 < cost < math.inf:
            margin = max(margin, 2 * abs(choice.estimate / cost - 1))
    if not chosen:
        ranking.progress.note(
            "The linearised model chose no set, so the answer is only a first guess. "
            "Try a longer --time-limit, other --segments, or --method auto."
        )
    return Verdict(False, None)


def _automatically(ranking: Ranking) -> bool:
    alone = cost_singles(ranking)
    cost_promising(ranking, alone)
    prune_where_it_pays(ranking, alone)
    if not _hopeless(ranking):
        return by_enumeration(ranking)
    width, before = WIDTH, None
    while ranking.leaders != before and not ranking.deadline.passed:
        ranking.progress.step("Searching among the likeliest sets", 0, None)
        width, before = 4 * width, list(ranking.leaders)
        cost_promising(ranking, alone, width=width)
    return False


def _hopeless(ranking: Ranking) -> bool:
    """Whether the sets still in the running are far more than there is time for."""
    remaining = ranking.deadline.remaining
    if ranking.costs.seconds_for(_sets_left(ranking)) <= 2 * remaining:
        return False
    affordable = int(remaining / ranking.costs.seconds_for(1))
    listed = islice(ranking.candidates.sets(ranking.size), 2 * affordable + 1)
    return sum(1 for _ in listed) > 2 * affordable


def _enter_first(ranking: Ranking, count: int) -> None:
    """Cost the allowed sets that disturb least, so that there is always an answer in hand."""
    deadline = ranking.deadline.at_least(clock.FIRST_SET_SECONDS)
    for chosen in ranking.candidates.sets(ranking.size, deadline):
        if not ranking.costs.obstacle(chosen):
            ranking.cost([chosen], deadline=Deadline())
        if len(ranking.leaders) >= count:
            break
    if ranking.leaders:
        return
    works = counted(ranking.size, "work")
    fewer = ", or a lower -V" if ranking.size > 1 else ""
    advice = f"Give --cut-off-penalty to price each lost trip{fewer}"
    if deadline.passed:
        raise RoadmaintError(f"No set of {works} found in time leaves all trips a route. {advice}.")
    raise NoScheduleError(f"Every set of {works} leaves trips without a route. {advice}.")


def _warn_if_too_many(ranking: Ranking, method: SetMethod) -> bool:
    sets, costs = _sets_left(ranking), ranking.costs
    if sets <= _FEW_SETS:
        return False
    # The first set is the quickest to solve, so time works from across the range as well.
    works = ranking.candidates.works
    sample = [1 << work for work in works[len(works) // 8 :: max(len(works) // 4, 1)]]
    ranking.cost(sample)
    if not costs.seconds_for(1):
        costs.time((ranking.leaders[0][1], USUAL))
    seconds = costs.seconds_for(sets)
    if seconds <= ranking.deadline.remaining:
        return False
    over = "over " if sets == _COUNTLESS else ""
    unless = "" if method == "enumerate" else "Unless bounds or stored costs settle most, "
    ranking.progress.note(
        f"There are {over}{sets:,} sets, and costing them all would take "
        f"{over or 'about '}{duration(seconds)}. {unless}{'the' if unless else 'The'} answer "
        f"will be the best found in the {duration(ranking.deadline.remaining)} left of "
        "--time-limit, without a proof."
    )
    return True


def _sets_left(ranking: Ranking) -> int:
    return min(math.comb(len(ranking.candidates.works), ranking.size), _COUNTLESS)
