"""One equilibrium on a stored network."""

import time
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np

from roadmaint.engine.connection import open_store
from roadmaint.engine.limits import reading, remarks
from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.equilibrium.solver import Solver
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.errors import InputError
from roadmaint.exports.files import write_file
from roadmaint.exports.flows import link_rows, turn_rows
from roadmaint.exports.tables import table_as_csv, workbook
from roadmaint.loaders.network.counts import load_counts
from roadmaint.model.arrays import Floats
from roadmaint.model.fit import Fit
from roadmaint.model.network import Period
from roadmaint.model.works import Restriction, Work, combine
from roadmaint.options.declaring import keywords_of
from roadmaint.options.solving import DEFAULT_GAP, AssignCall
from roadmaint.store import Store, StoredNetwork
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
    flows: dict[str, float] = field(repr=False)  # by link id, in passenger cars
    by_class: dict[str, float] = field(default_factory=dict)  # `total_cost`
    counts: Fit | None = None


@keywords_of(AssignCall)
def assign(call: AssignCall) -> Assignment:
    """Solve from a cold start, on one thread, with the named works under way."""
    progress, works, system_optimum = call.progress, call.works, call.system_optimum
    outputs = _outputs(call)
    with open_store(progress) as store:
        began = time.perf_counter()
        stored = store.pull(call.network)
        period = _period(stored, call.period)
        chosen = _named_works(stored, works)
        restrictions = combine(r for work in chosen for r in work.restrictions)
        network = stored.network.under(period.matrix)
        subgraph = Subgraph(network, restrictions)
        pull_seconds = time.perf_counter() - began
        if system_optimum and network.no_system_optimum:
            raise InputError(f"{network.no_system_optimum} Leave --system-optimum out.")
        usual = not (chosen or system_optimum or call.period) and call.gap <= DEFAULT_GAP
        selected = _selected(stored, call.select_link, usual=usual)
        with remarks(progress) as notes:
            counts = call.counts and load_counts(Path(call.counts), network, reading(call), notes)
        cut = subgraph.graph.cut_off(restrictions)
        if cut.any() and call.cut_off_penalty is None:
            raise InputError(
                f"With {listing([work.id for work in chosen])} under way there is no route for "
                f"{subgraph.graph.describe(cut)}. Give --cut-off-penalty to price each lost trip."
            )
        compile_kernel(progress)
        began = time.perf_counter()
        solver = Solver(subgraph)
        solution = solver.solve(
            restrictions,
            gap=call.gap,
            demand_factor=period.demand_factor,
            system_optimum=system_optimum,
            may_strand=True,
        )
        solve_seconds = time.perf_counter() - began
        if usual:
            store.save_flows(stored, solution.flow)
        for link in selected:
            _save_users(store, stored, subgraph, solver, link)
    fit = None
    if counts or outputs:
        from roadmaint.equilibrium.tracing import vehicles_by_class  # slow to import

        vehicles = vehicles_by_class(subgraph, solver, period.demand_factor)
        fit = Fit.of(counts, network, vehicles) if counts else None
        for path in outputs:
            if fit and path.suffix.lower() == ".html":
                from roadmaint.report.scatter import scatter_page

                names = stored.name, Path(str(call.counts)).name
                write_file(path, scatter_page(fit, *names, network.week.demand_hours).encode())
            else:
                write_file(path, _tables(path, subgraph, restrictions, vehicles, fit))
    paid, lost = np.reshape(solution.by_class, (2, -1))
    by_class = (paid + (call.cut_off_penalty or 0) * lost).tolist()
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
        by_class=dict(zip((each.name for each in network.classes), by_class, strict=False)),
        counts=fit,
    )


def _outputs(call: AssignCall) -> list[Path]:
    paths = list(map(Path, [call.output] if isinstance(call.output, Path | str) else call.output))
    endings = (".csv", ".xlsx", ".html") if call.counts else (".csv", ".xlsx")
    for path in paths:
        if path.suffix.lower() not in endings:
            raise InputError(f"{path} must end in .csv or .xlsx, or with --counts in .html.")
        if call.counts and path.resolve() == Path(call.counts).resolve():
            raise InputError(f"{path} holds the counts; give --output another file.")
    return paths


def _tables(
    path: Path,
    subgraph: Subgraph,
    restrictions: Sequence[Restriction],
    vehicles: Floats,
    fit: Fit | None,
) -> bytes:
    network, left = subgraph.network, np.ones(len(subgraph.network.links))
    times = network.links.time_at_rest + subgraph.queueing(network.pce @ vehicles, restrictions)
    for each in restrictions:
        left[each.link] = each.capacity_factor
        times[each.link] += each.extra_time if each.capacity_factor else np.inf
    links = link_rows(network, vehicles, times, left)
    if path.suffix.lower() == ".csv":
        return table_as_csv(links[0], (row.values() for row in links))
    sheets = {"Links": links, "Turns": turn_rows(network, subgraph.graph.edges, vehicles)}
    sheets["Counts"] = list(map(asdict, fit.sites)) if fit else []
    return workbook({title: rows for title, rows in sheets.items() if rows})


def _selected(stored: StoredNetwork, names: Sequence[str], *, usual: bool) -> list[int]:
    if names and not usual:
        raise InputError(
            "--select-link traces the open network's equilibrium, so it can't go with --works, "
            "--period, --system-optimum or a wider --gap."
        )
    position = {link: at for at, link in enumerate(stored.network.links.ids)} if names else {}
    ids = _listed(names, position)
    if unknown := [name for name in ids if name not in position]:
        raise InputError(f"Network {stored.name!r} has no link {unknown[0]!r}. Give its link_id.")
    return [position[name] for name in ids]


def _save_users(
    store: Store, stored: StoredNetwork, subgraph: Subgraph, solver: Solver, link: int
) -> None:
    from roadmaint.equilibrium.tracing import users_of  # slow to import

    (shares, unique), demand = users_of(subgraph, solver, link), stored.network.demand
    users = replace(demand, trips=demand.trips * shares).only(shares > 0)
    store.save_users(stored, link, users, unique[shares > 0])


def _listed(names: Sequence[str], known: Collection[str]) -> list[str]:
    """A name that is not known may be several, separated by commas."""
    parts = [
        [n] if n in known else n.split(",") for n in ([names] if isinstance(names, str) else names)
    ]
    return list(dict.fromkeys(filter(None, (part.strip() for some in parts for part in some))))


def _period(stored: StoredNetwork, name: str | None) -> Period:
    periods = {period.name: period for period in reversed(stored.network.week.periods)}
    if name is None or (name in periods and periods[name].demand_factor):
        return Period("", "", "") if name is None else periods[name]
    names = [each.name for each in reversed(periods.values()) if each.demand_factor]
    has = f"Those with traffic are {listing(names)}." if names else "Load some with --periods."
    raise InputError(f"Network {stored.name!r} has no period {name!r} with traffic. {has}")


def _named_works(stored: StoredNetwork, names: Sequence[str]) -> list[Work]:
    """A:nights is an option."""
    known = {work.id: work for work in stored.works}
    known = known | {f"{w.id}:{w.option}": w for work in stored.works for w in work.options} | known
    ids = _listed(names, known)
    if unknown := [name for name in ids if name not in known]:
        has = f"Its works are {listing(list(known))}." if known else "It has no works."
        raise InputError(f"Network {stored.name!r} has no work {unknown[0]!r}. {has}")
    return [known[name] for name in ids]
