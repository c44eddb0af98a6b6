"""Storing a schedule as a plan, with where each stage is felt."""

import hashlib
import math
import time
from collections.abc import Iterator, Sequence
from typing import Any

from roadmaint.costing.impacts import known_impacts
from roadmaint.costing.set_cache import network_digest
from roadmaint.costing.table import TableCosts
from roadmaint.costing.week import WeekCosts
from roadmaint.deadline import Deadline
from roadmaint.engine.alternatives import other_options
from roadmaint.engine.jams import jams
from roadmaint.engine.pricing import Priced
from roadmaint.engine.replanning import problem_digest
from roadmaint.engine.run import Run
from roadmaint.engine.setting import Setting
from roadmaint.engine.slots import fewer_hours, past_the_end, slots_of
from roadmaint.model.costed import Effects
from roadmaint.model.network import Network
from roadmaint.model.plan import FlowChange, Hit, Plan, Stage, Status
from roadmaint.model.sets import USUAL, StageKey
from roadmaint.scheduling.objective import Weights
from roadmaint.scheduling.planner import Schedule
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.scheduling.search.closeness import relative_gap
from roadmaint.store import Store
from roadmaint.wording import runs

_MOST_FLOWS, _FEWEST_FLOWS = 30_000, 60  # changed flows kept: for a plan, and for each stage


def store_plan(
    setting: Setting[Any],
    run: Run,
    schedule: Schedule,
    *,
    status: Status,
    violations: Sequence[str],
    deadline: Deadline,
) -> Plan:
    """Returns the plan as it is read back. The deadline is for the options not chosen."""
    programme, costs, call, starts = schedule.programme, run.costs, run.call, schedule.route.starts
    store, priced = setting.store, Priced(run, programme, starts)
    keys = priced.keys
    booked = _booked_stages(run, programme, starts)
    others = other_options(priced, deadline)
    effects = _trace(store, run, keys)
    solved, week = run.equilibria, run.stored.network.week
    stages = tuple(
        _stage(run, programme, number, key, effects.get(key)) for number, key in enumerate(keys, 1)
    )
    in_order = run.totals(schedule.file_order.keys) if schedule.file_order else None
    usual = USUAL if (0, USUAL) in costs.known else programme.usual_traffic
    planned = {work.id for work in programme.works}
    plan = Plan(
        name=store.fresh_plan_name(run.stored.name) if call.name is None else call.name,
        network=run.stored.name,
        status=status,
        objective=programme.objective,
        method=schedule.method,
        max_concurrent=at_once(programme, keys),
        time_unit=run.stored.network.time_unit,
        stages=stages,
        baseline_cost=run.totals([(0, usual)])[0],
        total_cost=sum(stage.cost for stage in stages),
        total_delay=sum(stage.delay for stage in stages),
        lower_bound=schedule.lower_bound,
        file_order_cost=in_order and in_order[0],
        file_order_delay=in_order and in_order[1],
        file_order_late=bool(schedule.file_order and schedule.file_order.late),
        relative_gap=max(call.gap, solved.missed_gap) if solved else None,
        graph_complete=schedule.route.graph.complete,
        ue_solved=solved.ue_solved if solved else 0,
        so_solved=solved.so_solved if solved else 0,
        seconds=time.monotonic() - setting.began,
        cut_off_penalty=call.cut_off_penalty,
        value_of_time=call.value_of_time,
        violations=(*violations, *_cut_offs(run, programme, keys)),
        slots=slots_of(priced, chosen=schedule.method != "evaluated"),
        limits=run.limits,
        from_plan=call.from_plan,
        booked_delay=run.totals(booked)[1] if booked else None,
        classes=run.classes,
        booked_class_delays=run.class_delays(booked) if booked else (),
        file_order_class_delays=run.class_delays(schedule.file_order.keys)
        if schedule.file_order
        else (),
        left_out=tuple(work.id for work in run.works if work.id not in planned),
        booked_works_cost=programme.cost_of(programme.as_booked(starts))
        if programme.last_booked
        else None,
        file_order_works_cost=programme.cost_of(schedule.file_order.starts)
        if schedule.file_order
        else None,
        currency=call.currency and call.currency.strip(),
        hours_a_week=week.minutes.bit_count() / 60 or None,
        unplaced=run.stored.unplaced,
        warnings=(
            *past_the_end(priced),
            *fewer_hours(priced, schedule.file_order and schedule.file_order.starts),
            *jams(run.stored.network, programme, keys, effects),
        ),
        estimated_bound=schedule.estimated_bound,
        estimated_gap=relative_gap(
            Weights(programme, costs).objective(starts), schedule.estimated_bound
        ),
        stopped=schedule.stopped,
        model_digest=_model_digest(run.stored.network),
        out_of_time=schedule.out_of_time,
        demand_hours=week.demand_hours,
        assumptions=tuple(
            filter(None, dict.fromkeys([week.assumed, *(job.assumed for job in programme.jobs)]))
        ),
    )
    position = {work.id: place for place, work in enumerate(run.stored.works)}
    telling = {
        piece: position[programme.pieces[piece].job.id] for piece in programme.main_pieces(starts)
    }
    store.save_plan(
        plan,
        schedule.route.graph,
        run.stored,
        impacts=known_impacts(costs, telling, programme.usual_traffic),
        alternatives=others,
        replace=call.replace,
        problem=digest_of(run),
    )
    return store.read_plan(plan.name)


def _model_digest(network: Network) -> str:
    """Alike for two networks whose traffic is the same at every hour."""
    week = network.week
    demands = [network_digest(network.under(matrix)) for matrix in range(len(week.matrices) + 1)]
    minutes: dict[tuple[str, float], int] = {}
    for period in week.periods:
        demand = demands[period.matrix], period.demand_factor
        minutes[demand] = minutes.get(demand, 0) | period.minutes
    hours = [(demand, f"{own:x}") for demand, own in sorted(minutes.items())]
    about = demands[0], hours, week.demand_hours, network.time_zone if week.periods else None
    return hashlib.sha256(repr(about).encode()).hexdigest()[:24]


def digest_of(run: Run) -> str:
    network = network_digest(run.stored.network) + (run.stored.periods_revision or "")
    network += "".join(f"{each.value_of_time}" for each in run.classes)
    return problem_digest(network, run.stored.works, run.limits, run.call)


def at_once(programme: Programme, keys: Sequence[StageKey]) -> int:
    """The limit, or without one the most of our own works that a stage has."""
    ours = (sum(not job.external for job in programme.jobs_in(key[0])) for key in keys)
    return programme.limits.max_concurrent or max(ours)


def _booked_stages(run: Run, programme: Programme, starts: Starts) -> Sequence[StageKey] | None:
    """None too where the bookings cut trips off, at no price."""
    if not programme.last_booked:
        return None
    keys = programme.booked_keys(starts)
    run.costs.cost([*keys, *((0, key[1]) for key in keys)], task="Costing the bookings")
    costed = all(run.costs.known.get(key, math.inf) < math.inf for key in keys)
    return keys if costed else None


def _cut_offs(run: Run, programme: Programme, keys: Sequence[StageKey]) -> Iterator[str]:
    """One for each set of works that cuts trips off, however many stages that lasts."""
    costs, stages_of = run.costs, dict[str, list[int]]()
    if isinstance(costs, TableCosts) or run.call.cut_off_penalty is not None:
        return
    for stage, key in enumerate(keys, 1):
        if key in costs.stranded:
            who = " + ".join(programme.ids(costs.blame(key)))
            stages_of.setdefault(f"{who} leaves no route for {costs.cut_off(key)}", []).append(
                stage
            )
    for trips, stages in stages_of.items():
        yield (
            f"In {'stages' if stages[1:] else 'stage'} {runs(stages)}, {trips}. "
            "They are costed as if they could still pass; --cut-off-penalty prices them."
        )


def _trace(store: Store, run: Run, keys: Sequence[StageKey]) -> dict[StageKey, Effects]:
    if isinstance(run.costs, TableCosts) or not (costs := run.equilibria):
        return {}
    effects = run.costs.effects(keys)
    run.costs.cost([(0, USUAL)])
    if not store.has_flows(run.stored):
        store.save_flows(run.stored, costs.open_flow())
    costs.save()
    return effects


def _stage(
    run: Run, programme: Programme, number: int, key: StageKey, effects: Effects | None
) -> Stage:
    links, nodes = run.stored.network.links.ids, run.stored.network.nodes.ids
    felt = effects or Effects((), (), (), (), (), ())
    most = max(_MOST_FLOWS // programme.horizon, _FEWEST_FLOWS)
    changes = zip(felt.links[:most], felt.flow_changes[:most], strict=True)
    hits = zip(felt.origins, felt.destinations, felt.trips, felt.extra_times, strict=True)
    names: list[str | None] = [run.classes[at].name for at in felt.vehicles]
    vehicles = names or [None] * len(felt.trips)
    first, last = programme.limits.days(number) or (None, None)
    cost, delay = run.totals([key])
    week = run.costs if isinstance(run.costs, WeekCosts) else None
    return Stage(
        number=number,
        works=programme.ids(key[0]),
        cost=cost,
        delay=delay,
        shifts=tuple(FlowChange(links[link], change) for link, change in changes),
        hits=tuple(
            Hit(nodes[a], nodes[b], trips, extra, name)
            for (a, b, trips, extra), name in zip(hits, vehicles, strict=True)
        ),
        class_delays=run.class_delays([key]),
        lost_trips=run.costs.stranded.get(key, 0.0),
        demand_factor=key[1].factor,
        start_date=first,
        end_date=last,
        periods=week.by_period(key) if week else (),
        traced_period=week.traced_period(key) if week else None,
    )
