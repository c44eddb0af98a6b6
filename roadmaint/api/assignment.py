"""One equilibrium on a stored network."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from roadmaint.api.connection import open_store
from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.errors import InputError
from roadmaint.model.network import Period
from roadmaint.model.works import Work, combine
from roadmaint.options.declaring import keywords_of
from roadmaint.options.solving import DEFAULT_GAP, AssignCall
from roadmaint.store import StoredNetwork
from roadmaint.wording import listing


@dataclass(frozen=True)
class Assignment:
    """Costs are in vehicles times the time unit. `total_cost` includes any lost trips' penalty."""

    network: str
    works: tuple[str, ...]
    system_optimum: bool
    time_unit: str
    total_cost: float
    beckmann: float
    relative_gap: float
    lost_trips: float
    pull_seconds: float
    solve_seconds: float
    flows: dict[str, float] = field(repr=False)  # by link id


@keywords_of(AssignCall)
def assign(call: AssignCall) -> Assignment:
    """Solve from a cold start, on one thread, with the named works under way."""
    progress, works, system_optimum = call.progress, call.works, call.system_optimum
    with open_store(progress) as store:
        began = time.perf_counter()
        stored = store.pull(call.network)
        period = _period(stored, call.period)
        subgraph = Subgraph(stored.network.under(period.matrix))
        pull_seconds = time.perf_counter() - began
        chosen = _named_works(stored, [works] if isinstance(works, str) else works)
        restrictions = combine(r for work in chosen for r in work.restrictions)
        cut = subgraph.graph.cut_off([r.link for r in restrictions if not r.capacity_factor])
        if cut.any() and call.cut_off_penalty is None:
            raise InputError(
                f"With {listing([work.id for work in chosen])} under way there is no route for "
                f"{subgraph.graph.describe(cut)}. Give --cut-off-penalty to price each lost trip."
            )
        compile_kernel(progress)
        began = time.perf_counter()
        solution = Solver(subgraph).solve(
            restrictions,
            gap=call.gap,
            demand_factor=period.demand_factor,
            system_optimum=system_optimum,
            may_strand=True,
        )
        solve_seconds = time.perf_counter() - began
        if not (chosen or system_optimum or call.period) and call.gap <= DEFAULT_GAP:
            store.save_flows(stored, solution.flow)
    return Assignment(
        network=stored.name,
        works=tuple(work.id for work in chosen),
        system_optimum=system_optimum,
        time_unit=stored.network.time_unit,
        total_cost=solution.total_cost + (call.cut_off_penalty or 0) * solution.stranded_trips,
        beckmann=solution.beckmann,
        relative_gap=solution.relative_gap,
        lost_trips=solution.stranded_trips,
        pull_seconds=pull_seconds,
        solve_seconds=solve_seconds,
        flows=dict(zip(stored.network.links.ids, solution.flow.tolist(), strict=True)),
    )


def _period(stored: StoredNetwork, name: str | None) -> Period:
    periods = {period.name: period for period in reversed(stored.network.week.periods)}
    if name is None or (name in periods and periods[name].demand_factor):
        return Period("", "", "") if name is None else periods[name]
    names = [each.name for each in reversed(periods.values()) if each.demand_factor]
    has = f"Those with traffic are {listing(names)}." if names else "Load some with --periods."
    raise InputError(f"Network {stored.name!r} has no period {name!r} with traffic. {has}")


def _named_works(stored: StoredNetwork, names: Sequence[str]) -> list[Work]:
    """A name that is no work's id may be several, separated by commas. A:nights is an option."""
    known = {work.id: work for work in stored.works}
    known = known | {f"{w.id}:{w.option}": w for work in stored.works for w in work.options} | known
    parts = [[name] if name in known else name.split(",") for name in names]
    ids = dict.fromkeys(filter(None, (part.strip() for some in parts for part in some)))
    if unknown := [name for name in ids if name not in known]:
        has = f"Its works are {listing(list(known))}." if known else "It has no works."
        raise InputError(f"Network {stored.name!r} has no work {unknown[0]!r}. {has}")
    return [known[name] for name in ids]
