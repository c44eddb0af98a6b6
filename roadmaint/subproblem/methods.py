"""Choosing the best set by each of the methods."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Literal, NamedTuple

from roadmaint.deadline import Deadline
from roadmaint.errors import NoScheduleError, RoadmaintError
from roadmaint.model.network import Network
from roadmaint.subproblem.beam import WIDTH
from roadmaint.subproblem.contest import Contest
from roadmaint.subproblem.enumeration import by_enumeration, cost_promising, cost_singles
from roadmaint.subproblem.linearised import LinearisedModel
from roadmaint.subproblem.paths import Path
from roadmaint.subproblem.relaxation import by_relaxation, lower_bound, prune_where_it_pays
from roadmaint.wording import counted, duration

Method = Literal["auto", "enumerate", "so-relaxation", "milp"]

_FEW_SETS = 200  # up to here, guessing and bounding can save next to nothing
_COUNTLESS = 10**15
_FIRST_SET_SECONDS = 10.0  # granted past any limit, since without one set there is no answer
_SPARE_CHOICES = 3  # how far past the leaders the linearised model is followed, at most
_LEAST_MARGIN = 0.002


class Verdict(NamedTuple):
    """What is known beyond the contest's leaders."""

    proved: bool
    lower_bound: float | None


def by_equilibria(contest: Contest, method: Method) -> Verdict:
    """Any method but `milp`."""
    _enter_first(contest, 1)
    too_many = _warn_if_too_many(contest, method)
    if method == "so-relaxation":
        contest.floor([0])
        proved = by_relaxation(contest)
    elif method == "auto" and contest.size > 1 and _sets_left(contest) > _FEW_SETS:
        proved = _automatically(contest)
    else:
        if too_many:
            cost_promising(contest, cost_singles(contest))
        proved = by_enumeration(contest)
    if proved:
        return Verdict(True, contest.leaders[0][0])
    return Verdict(False, lower_bound(contest))


def by_milp(
    contest: Contest,
    network: Network,
    paths: Sequence[Sequence[Path]],
    *,
    segments: int,
    penalty: float | None,
) -> Verdict:
    """Cost the model's choices in turn, until they are dearer than its error can explain."""
    _enter_first(contest, contest.top)  # their costs limit the model's flows
    chosen: list[int] = []
    margin = _LEAST_MARGIN
    while len(chosen) < contest.top + _SPARE_CHOICES and not contest.deadline.passed:
        contest.progress.step("Solving the linearised model", len(chosen), None)
        ceiling = contest.leaders[-1][0]
        model = LinearisedModel(
            *(network, contest.works, paths),
            size=contest.size,
            segments=segments,
            ceiling=ceiling,
            cut_off_penalty=penalty,
        )
        for works in chosen:
            model.exclude(works)
        below = ceiling * (1 + margin) if len(chosen) >= contest.top else math.inf
        if (choice := model.best(contest.deadline, below=below)) is None:
            break
        chosen.append(choice.works)
        cost = contest.cost([choice.works], deadline=Deadline())[choice.works]
        if 0 < cost < math.inf:
            margin = max(margin, 2 * abs(choice.estimate / cost - 1))
    if not chosen:
        contest.progress.note(
            "The linearised model chose no set, so the answer is only a first guess. "
            "Try a longer --time-limit, other --segments, or --method auto."
        )
    return Verdict(False, None)


def _automatically(contest: Contest) -> bool:
    alone = cost_singles(contest)
    cost_promising(contest, alone)
    prune_where_it_pays(contest, alone)
    if not _hopeless(contest):
        return by_enumeration(contest)
    width, before = WIDTH, None
    while contest.leaders != before and not contest.deadline.passed:
        contest.progress.step("Searching among the likeliest sets", 0, None)
        width, before = 4 * width, list(contest.leaders)
        cost_promising(contest, alone, width=width)
    return False


def _hopeless(contest: Contest) -> bool:
    """Whether the sets still in the running are far more than there is time for."""
    remaining = contest.deadline.remaining
    if contest.costs.seconds_for(_sets_left(contest)) <= 2 * remaining:
        return False
    affordable = int(remaining / contest.costs.seconds_for(1))
    listed = islice(contest.field.sets(contest.size), 2 * affordable + 1)
    return sum(1 for _ in listed) > 2 * affordable


def _enter_first(contest: Contest, count: int) -> None:
    """Cost the allowed sets that disturb least, so that there is always an answer in hand."""
    deadline = contest.deadline.at_least(_FIRST_SET_SECONDS)
    for chosen in contest.field.sets(contest.size, deadline):
        if not contest.costs.obstacle(chosen):
            contest.cost([chosen], deadline=Deadline())
        if len(contest.leaders) >= count:
            break
    if contest.leaders:
        return
    works = counted(contest.size, "work")
    fewer = ", or a lower -V" if contest.size > 1 else ""
    advice = f"Give --cut-off-penalty to price each lost trip{fewer}"
    if deadline.passed:
        raise RoadmaintError(f"No set of {works} found in time leaves all trips a route. {advice}.")
    raise NoScheduleError(f"Every set of {works} leaves trips without a route. {advice}.")


def _warn_if_too_many(contest: Contest, method: Method) -> bool:
    sets, costs = _sets_left(contest), contest.costs
    if sets <= _FEW_SETS:
        return False
    # The first set is the quickest to solve, so time works from across the range as well.
    works = contest.field.works
    sample = [1 << work for work in works[len(works) // 8 :: max(len(works) // 4, 1)]]
    contest.cost(sample)
    if not costs.seconds_for(1):
        costs.time((contest.leaders[0][1], 1.0))
    seconds = costs.seconds_for(sets)
    if seconds <= contest.deadline.remaining:
        return False
    over = "over " if sets == _COUNTLESS else ""
    unless = "" if method == "enumerate" else "Unless bounds or stored costs settle most, "
    contest.progress.note(
        f"There are {over}{sets:,} sets, and costing them all would take "
        f"{over or 'about '}{duration(seconds)}. {unless}{'the' if unless else 'The'} answer "
        f"will be the best found in the {duration(contest.deadline.remaining)} left of "
        "--time-limit, without a proof."
    )
    return True


def _sets_left(contest: Contest) -> int:
    return min(math.comb(len(contest.field.works), contest.size), _COUNTLESS)
