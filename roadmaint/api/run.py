"""One command's work on one network: its costs, and storing a schedule as a plan."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from roadmaint.api.connection import open_store
from roadmaint.api.costs import equilibrium_costs, require_works
from roadmaint.api.limits import reading, remarks
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.impacts import known_impacts
from roadmaint.costing.table import TableCosts
from roadmaint.loaders import load_costs
from roadmaint.model.costed import Effects
from roadmaint.model.plan import Hit, Plan, Shift, Stage, Status
from roadmaint.model.sets import StageKey
from roadmaint.options.planning import ProgrammeCall
from roadmaint.scheduling.planner import Schedule
from roadmaint.scheduling.programme import Programme
from roadmaint.store import Store, StoredNetwork


@dataclass(frozen=True)
class Run:
    """Made by `begin`."""

    store: Store
    stored: StoredNetwork
    costs: EquilibriumCosts | TableCosts
    call: ProgrammeCall
    began: float

    def finish(self, schedule: Schedule, *, status: Status, violations: Sequence[str] = ()) -> Plan:
        """Store the schedule as a plan, and return that as it is read back."""
        programme, costs, name = schedule.programme, self.costs, self.call.name
        keys = programme.keys(schedule.route.starts)
        effects = self._trace(keys)
        stages = tuple(
            self._stage(programme, number, key, effects.get(key))
            for number, key in enumerate(keys, 1)
        )
        in_order = self.totals(schedule.file_order.keys) if schedule.file_order else None
        usual = 1.0 if (0, 1.0) in costs.known else programme.usual_factor
        plan = Plan(
            name=self.store.fresh_plan_name(self.stored.name) if name is None else name,
            network=self.stored.name,
            status=status,
            objective=programme.objective,
            method=schedule.method,
            max_concurrent=programme.limits.max_concurrent,
            time_unit=self.stored.network.time_unit,
            stages=stages,
            baseline_cost=costs.known[0, usual],
            total_cost=sum(stage.cost for stage in stages),
            total_delay=sum(stage.delay for stage in stages),
            lower_bound=schedule.lower_bound,
            file_order_cost=in_order and in_order[0],
            file_order_delay=in_order and in_order[1],
            file_order_late=bool(schedule.file_order and schedule.file_order.late),
            relative_gap=self.call.gap if isinstance(costs, EquilibriumCosts) else None,
            graph_complete=schedule.route.graph.complete,
            ue_solved=costs.ue_solved,
            so_solved=costs.so_solved,
            seconds=time.monotonic() - self.began,
            cut_off_penalty=self.call.cut_off_penalty,
            value_of_time=self.call.value_of_time,
            violations=tuple(violations),
        )
        impacts = known_impacts(costs, len(programme), programme.usual_factor)
        graph = schedule.route.graph
        self.store.save_plan(plan, graph, self.stored, impacts=impacts, replace=self.call.replace)
        return self.store.read_plan(plan.name)

    def totals(self, keys: Sequence[StageKey]) -> tuple[float, float]:
        """The cost and the delay of some stages."""
        known = self.costs.known
        return sum(known[key] for key in keys), sum(known[k] - known[0, k[1]] for k in keys)

    def _trace(self, keys: Sequence[StageKey]) -> dict[StageKey, Effects]:
        if not isinstance(self.costs, EquilibriumCosts):
            return {}
        effects = self.costs.effects(keys)
        self.costs.cost([(0, 1.0)])
        if not self.store.has_flows(self.stored):
            self.store.save_flows(self.stored, self.costs.open_flow())
        self.costs.save()
        return effects

    def _stage(
        self, programme: Programme, number: int, key: StageKey, effects: Effects | None
    ) -> Stage:
        links, nodes = self.stored.network.links.ids, self.stored.network.nodes.ids
        felt = effects or Effects((), (), (), (), (), ())
        shifts = zip(felt.links, felt.flow_changes, strict=True)
        hits = zip(felt.origins, felt.destinations, felt.trips, felt.extra_times, strict=True)
        first, last = programme.limits.days(number) or (None, None)
        cost, delay = self.totals([key])
        return Stage(
            number=number,
            works=programme.ids(key[0]),
            cost=cost,
            delay=delay,
            shifts=tuple(Shift(links[link], change) for link, change in shifts),
            hits=tuple(Hit(nodes[a], nodes[b], trips, extra) for a, b, trips, extra in hits),
            lost_trips=self.costs.stranded.get(key, 0.0),
            demand_factor=key[1],
            start_date=first,
            end_date=last,
        )


@contextmanager
def begin(network: str | None, call: ProgrammeCall) -> Iterator[Run]:
    """Pull the network, having made sure that the plan's name is free."""
    began = time.monotonic()
    with open_store(call.progress) as store:
        if call.name is not None:
            store.check_plan_name(call.name, replace=call.replace)
        stored = store.pull(network)
        require_works(stored)
        if call.costs:
            with remarks(call.progress) as notes:
                table = load_costs(call.costs, stored.works, options=reading(call), notes=notes)
            yield Run(store, stored, TableCosts(stored.works, table), call, began)
            return
        with equilibrium_costs(
            store, stored, stored.works, call, workers=call.workers, scheduler=call.scheduler
        ) as costs:
            yield Run(store, stored, costs, call, began)
