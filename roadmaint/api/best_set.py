"""The cheapest set of exactly V works on a stored network."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from roadmaint.cheapest_set.methods import by_equilibria, by_milp
from roadmaint.cheapest_set.paths import all_paths
from roadmaint.cheapest_set.ranking import Ranking
from roadmaint.deadline import Deadline
from roadmaint.engine.connection import open_store
from roadmaint.engine.costs import equilibrium_costs, require_works
from roadmaint.engine.interrupts import stop_on_interrupt
from roadmaint.errors import InputError
from roadmaint.model.network import Network
from roadmaint.model.sets import USUAL, members
from roadmaint.model.works import Restriction, Work, every_restriction
from roadmaint.options.declaring import keywords_of
from roadmaint.options.solving import DEFAULT_TIME_LIMIT, BestSetCall
from roadmaint.store import StoredNetwork
from roadmaint.wording import counted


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


@keywords_of(BestSetCall)
def best_set(call: BestSetCall) -> BestSet:
    """Find the `top` cheapest sets of exactly `max_concurrent` works.

    With `all_links`, closing each link is a work, named by the link's id. The works' durations
    and rules play no part. Ctrl-C ends the search early, with the best so far.
    """
    began, progress, method, size = (
        time.perf_counter(),
        call.progress,
        call.method,
        call.max_concurrent,
    )
    with stop_on_interrupt(progress) as interrupt, open_store(progress) as store:
        seconds = DEFAULT_TIME_LIMIT if call.time_limit is None else call.time_limit
        deadline = Deadline(seconds, stop=interrupt.stop)
        stored = store.pull(call.network)
        works = _candidates(stored, size, all_links=call.all_links)
        _refuse_unsound(stored.network, works, method)
        paths = all_paths(stored.network) if method == "milp" else []
        with equilibrium_costs(store, stored, works, call, workers=call.workers) as costs:
            ranking = Ranking(
                costs, works, size=size, top=call.top, deadline=deadline, progress=progress
            )
            interrupt.arm()
            if method == "milp":
                verdict = by_milp(
                    ranking,
                    stored.network,
                    paths,
                    segments=call.segments,
                    penalty=call.cut_off_penalty,
                )
            else:
                verdict = by_equilibria(ranking, method)
    leaders = _leaders(ranking)
    return BestSet(
        network=stored.name,
        method=method,
        status="optimal" if verdict.proved else "feasible",
        works=leaders[0].works,
        cost=leaders[0].cost,
        delay=leaders[0].delay,
        baseline_cost=ranking.open_cost,
        lower_bound=verdict.lower_bound,
        ranking=leaders,
        time_unit=stored.network.time_unit,
        ue_solved=costs.ue_solved,
        so_solved=costs.so_solved,
        seconds=time.perf_counter() - began,
    )


def _refuse_unsound(network: Network, works: Sequence[Work], method: str) -> None:
    if method == "so-relaxation" and network.no_system_optimum:
        raise InputError(f"{network.no_system_optimum} So it is no bound. Leave --method out.")
    bans = any(each.banned_turns for each in every_restriction(works))
    if method == "milp" and (network.classes or len(network.turns) or network.links.vdfs or bans):
        raise InputError(
            "The paper's linearised model has one class of vehicle, no turn rules, and BPR's curve "
            "on every link, so it is not this network's. Leave --method out."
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


def _leaders(ranking: Ranking) -> tuple[RankedSet, ...]:
    return tuple(
        RankedSet(
            tuple(ranking.works[work].id for work in members(chosen)),
            cost,
            cost - ranking.open_cost,
            ranking.costs.stranded.get((chosen, USUAL), 0.0),
        )
        for cost, chosen in ranking.leaders
    )
