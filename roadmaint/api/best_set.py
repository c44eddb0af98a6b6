"""The cheapest set of exactly V works on a stored network."""

import time
from dataclasses import dataclass
from typing import Literal, get_args

from roadmaint.api import checks
from roadmaint.api.connection import open_store
from roadmaint.api.costs import equilibrium_costs, require_works
from roadmaint.api.interrupts import stop_on_interrupt
from roadmaint.api.planning import DEFAULT_TIME_LIMIT
from roadmaint.costing.stage_solver import DEFAULT_GAP, Settings
from roadmaint.deadline import Deadline
from roadmaint.errors import InputError
from roadmaint.model.sets import members
from roadmaint.model.works import Restriction, Work
from roadmaint.progress import SILENT, Progress
from roadmaint.store import StoredNetwork
from roadmaint.subproblem.contest import Contest
from roadmaint.subproblem.methods import Method, by_equilibria, by_milp
from roadmaint.subproblem.paths import all_paths
from roadmaint.wording import counted

_MOST_SEGMENTS = 1000


@dataclass(frozen=True)
class RankedSet:
    """A set's true cost, which includes any lost trips' penalty."""

    works: tuple[str, ...]
    cost: float
    delay: float
    lost_trips: float


@dataclass(frozen=True)
class BestSet:
    """Costs are in vehicles times the time unit. `status` covers the whole of `ranking`."""

    network: str
    method: str
    status: Literal["optimal", "feasible"]
    works: tuple[str, ...]
    cost: float
    delay: float
    baseline_cost: float
    lower_bound: float | None  # on the cost
    ranking: tuple[RankedSet, ...]  # the best set, then the runners-up
    time_unit: str
    ue_solved: int
    so_solved: int
    seconds: float


def best_set(
    network: str | None = None,
    *,
    max_concurrent: int,
    all_links: bool = False,
    method: Method = "auto",
    top: int = 1,
    segments: int = 16,
    time_limit: float | None = None,
    cut_off_penalty: float | None = None,
    gap: float = DEFAULT_GAP,
    workers: int | None = None,
    progress: Progress = SILENT,
) -> BestSet:
    """Find the `top` cheapest sets of exactly `max_concurrent` works.

    With `all_links`, closing each link is a work, named by the link's id. The works' durations
    and rules play no part. Ctrl-C ends the search early, with the best so far.
    """
    checks.one_of(get_args(Method), method=method)
    checks.at_least(1, max_concurrent=max_concurrent, top=top, segments=segments, workers=workers)
    checks.not_negative(time_limit=time_limit, cut_off_penalty=cut_off_penalty)
    checks.relative_gap(gap)
    if segments > _MOST_SEGMENTS:
        raise InputError(f"--segments must be {_MOST_SEGMENTS:,} or fewer, not {segments}.")
    began = time.perf_counter()
    with stop_on_interrupt(progress) as interrupt, open_store(progress) as store:
        seconds = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
        deadline = Deadline(seconds, stop=interrupt.stop)
        stored = store.pull(network)
        works = _candidates(stored, max_concurrent, all_links=all_links)
        paths = all_paths(stored.network) if method == "milp" else []
        with equilibrium_costs(
            store, stored, works, Settings(gap, cut_off_penalty), workers=workers, progress=progress
        ) as costs:
            contest = Contest(
                costs, works, size=max_concurrent, top=top, deadline=deadline, progress=progress
            )
            interrupt.arm()
            if method == "milp":
                verdict = by_milp(
                    contest, stored.network, paths, segments=segments, penalty=cut_off_penalty
                )
            else:
                verdict = by_equilibria(contest, method)
    ranking = _ranking(contest)
    return BestSet(
        network=stored.name,
        method=method,
        status="optimal" if verdict.proved else "feasible",
        works=ranking[0].works,
        cost=ranking[0].cost,
        delay=ranking[0].delay,
        baseline_cost=contest.open_cost,
        lower_bound=verdict.lower_bound,
        ranking=ranking,
        time_unit=stored.network.time_unit,
        ue_solved=costs.ue_solved,
        so_solved=costs.so_solved,
        seconds=time.perf_counter() - began,
    )


def _candidates(stored: StoredNetwork, size: int, *, all_links: bool) -> list[Work]:
    if all_links:
        ids = stored.network.links.ids
        works = [Work(name, (Restriction(link),)) for link, name in enumerate(ids)]
    else:
        try:
            require_works(stored)
        except InputError as error:
            raise InputError(f"{error}\nOr give --all-links, to make each link a work.") from None
        works = list(stored.works)
    if size > len(works):
        has = counted(len(works), "link" if all_links else "work")
        raise InputError(f"-V is {size}, but network {stored.name!r} has only {has}.")
    return works


def _ranking(contest: Contest) -> tuple[RankedSet, ...]:
    return tuple(
        RankedSet(
            tuple(contest.works[work].id for work in members(chosen)),
            cost,
            cost - contest.open_cost,
            contest.costs.stranded.get((chosen, 1.0), 0.0),
        )
        for cost, chosen in contest.leaders
    )
