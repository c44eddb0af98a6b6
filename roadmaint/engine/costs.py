"""Wiring a stored network to the workers that cost its sets, and to the sets already stored."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

import numpy as np

from roadmaint.costing.cluster import connect
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.interface import StageCosts
from roadmaint.costing.set_cache import network_digest
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.threads import Threads
from roadmaint.costing.week import WeekCosts
from roadmaint.deadline import WALL, Clock
from roadmaint.equilibrium.compiling import compile_kernel
from roadmaint.errors import CutOffError, InputError, StoreError
from roadmaint.model.arrays import Floats
from roadmaint.model.network import VehicleClass
from roadmaint.model.sets import StageKey, Traffic
from roadmaint.model.works import Work
from roadmaint.options.solving import SolvingCall
from roadmaint.scheduling.programme import Programme
from roadmaint.store import Store, StoredNetwork
from roadmaint.timing.staging import StagedWork


@contextmanager
def equilibrium_costs(
    store: Store | None,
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
    """With a store, whatever has been solved is kept there on leaving, however that comes about."""
    settings, progress = Settings(call.gap, call.cut_off_penalty, clock.counts), call.progress
    solver = StageSolver(stored.network, works, settings)
    set_cache = None
    if store:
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


def values_of_time(classes: Sequence[VehicleClass], usual: float) -> Floats:
    own = [usual if each.value_of_time is None else each.value_of_time for each in classes]
    return np.array(own or [usual], dtype=np.float64)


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
    limits, faults = programme.limits, {}

    def cutting(job: StagedWork, start: int) -> StageKey | None:
        keys = (
            (1 << piece, Traffic(weekday=(stage - 1) * limits.stage_days % limits.weekdays))
            for stage, piece in job.occupied(start).items()
        )
        return next((key for key in keys if costs.obstacle(*key)), None)

    for work in programme.works:
        starts = [work.booked_stage] if work.held else range(1, limits.weekdays + 1)
        if all(cutting(job, start) for job in work.jobs for start in starts):
            key = cutting(work.jobs[0], starts[0])
            assert key
            faults[work.id] = f"Work {work.id} leaves no route for {costs.cut_off(key)}."
    if faults:
        advice = (
            "Leave such a work some capacity (capacity_factor), "
            "or give --cut-off-penalty to price each lost trip."
        )
        raise CutOffError("\n".join([*faults.values(), advice]), list(faults))
