"""Wiring a stored network to the workers that cost its sets, and to the sets already stored."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

from roadmaint.costing.cluster import connect
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.interface import StageCosts
from roadmaint.costing.set_cache import network_digest
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import Threads
from roadmaint.costing.week import WeekCosts
from roadmaint.deadline import WALL, Clock
from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.errors import InputError, StoreError
from roadmaint.model.arrays import Floats
from roadmaint.model.sets import StageKey, Traffic
from roadmaint.model.works import Work
from roadmaint.options.solving import SolvingCall
from roadmaint.scheduling.programme import Programme
from roadmaint.store import Store, StoredNetwork


@contextmanager
def equilibrium_costs(
    store: Store,
    stored: StoredNetwork,
    works: Sequence[Work],
    call: SolvingCall,
    *,
    workers: int | None,
    scheduler: str | None = None,
    held: int = 0,
    clock: Clock = WALL,
    worth: Floats | None = None,
) -> Iterator[EquilibriumCosts]:
    """Whatever has been solved is stored on leaving, however that comes about."""
    settings, progress = Settings(call.gap, call.cut_off_penalty, clock.counts), call.progress
    solver = StageSolver(stored.network, works, settings)
    set_cache = store.set_cache(stored.name, network_digest(stored.network), gap=settings.gap)
    if not scheduler:
        compile_kernel(progress)
    with connect(scheduler, solver) if scheduler else nullcontext(Threads(solver, workers)) as pool:
        costs = EquilibriumCosts(
            solver,
            workers=pool,
            set_cache=set_cache,
            progress=progress,
            held=held,
            clock=clock,
            worth=worth,
        )
        try:
            yield costs
        except BaseException:
            with suppress(StoreError):  # the first failure is the one to report
                costs.save()
            raise
        costs.save()


def require_works(stored: StoredNetwork) -> None:
    if not stored.works:
        raise InputError(
            f"Network {stored.name!r} has no works. "
            f"Add them with: roadmaint load --name {stored.name} --works FILE"
        )


def refuse_cut_offs(costs: StageCosts, programme: Programme) -> None:
    """A work that cuts trips off by itself, however it is done, can be in no schedule."""
    if not isinstance(costs, EquilibriumCosts | WeekCosts):
        return
    kinds = [Traffic(kind=kind) for kind in range(programme.limits.kinds)]

    def cutting(job: int) -> StageKey | None:
        keys = [(1 << piece, kind) for piece, _ in programme.shape[job] for kind in kinds]
        return next((key for key in keys if costs.obstacle(*key)), None)

    faults = []
    for work, jobs in zip(programme.works, programme.jobs_of, strict=True):
        if all(keys := list(map(cutting, jobs))) and keys[0]:
            faults.append(f"Work {work.id} leaves no route for {costs.cut_off(keys[0])}.")
    if faults:
        advice = (
            "Leave such a work some capacity (capacity_factor), "
            "or give --cut-off-penalty to price each lost trip."
        )
        raise InputError("\n".join([*faults, advice]))
