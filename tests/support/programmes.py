"""Small random programmes, and a brute force that shares no code with the scheduling package."""

import math
import random
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import combinations, product

from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import Settings, StageSolver
from roadmaint.costing.table import TableCosts
from roadmaint.deadline import Deadline
from roadmaint.equilibrium.solver import Solver, StrandedError
from roadmaint.equilibrium.subgraph import Subgraph
from roadmaint.model.limits import CalendarRow, Limits
from roadmaint.model.works import combine
from roadmaint.progress import SILENT
from roadmaint.scheduling.planner import make_schedule
from roadmaint.scheduling.programme import Programme
from support.networks import braess, grid, work

GAP = 1e-11
MONDAY = date(2027, 3, 1)


@dataclass
class Case:
    """Costs come from the table if there is one, and otherwise from the network."""

    works: list
    limits: Limits
    objective: str = "delay"
    table: dict | None = None
    network: object = None
    penalty: float | None = None

    def __post_init__(self):
        self._solved = {}

    def varied(self, **fields):
        other = replace(self, **fields)
        other._solved = self._solved
        return other

    def costs(self):
        if self.table is not None:
            return TableCosts(self.works, self.table)
        settings = Settings(GAP, self.penalty)
        return EquilibriumCosts(StageSolver(self.network, self.works, settings))

    def programme(self):
        return Programme.of(self.works, self.limits, self.objective)

    def plan(self, method="auto", *, seconds=60, costs=None):
        costs, deadline = costs or self.costs(), Deadline(seconds)
        return make_schedule(
            self.programme(), costs, method=method, deadline=deadline, progress=SILENT
        )

    def cost(self, ids, factor):
        """From a cold start each time. Infinite where the set is not allowed."""
        if self.table is not None:
            return self.table.get(ids, math.inf if ids else 0.0)
        if (ids, factor) not in self._solved:
            closed = combine(r for w in self.works if w.id in ids for r in w.restrictions)
            try:
                solved = Solver(Subgraph(self.network)).solve(
                    closed, gap=GAP, demand_factor=factor, may_strand=self.penalty is not None
                )
                cost = solved.total_cost + (self.penalty or 0) * solved.stranded_trips
            except StrandedError:
                cost = math.inf
            self._solved[ids, factor] = cost
        return self._solved[ids, factor]

    def setting(self, stage, field, default):
        sources = (self.limits.calendar.get(stage), self.limits)
        values = (getattr(source, field, None) for source in sources)
        return next((value for value in values if value is not None), default)

    def in_window(self, one, start):
        end, limits = start + one.duration - 1, self.limits
        first, last = one.earliest_start or 1, one.latest_end or math.inf
        if start < 1 or end > (limits.stages or math.inf):
            return False
        if isinstance(first, date):
            start = limits.start + timedelta((start - 1) * limits.stage_days)
        if isinstance(last, date):
            end = limits.start + timedelta(end * limits.stage_days - 1)
        return first <= start and end <= last

    def stages(self, starts):
        placed = list(zip(self.works, starts, strict=False))
        last = max(start + w.duration - 1 for w, start in placed)
        return [[w for w, s in placed if s <= n < s + w.duration] for n in range(1, last + 1)]

    def lawful(self, starts):
        """Whether the first works, at these starts, keep every rule."""
        placed = {w.id: (w, start) for w, start in zip(self.works, starts, strict=False)}
        for (one, a), (other, b) in product(placed.values(), repeat=2):
            overlap = a < b + other.duration and b < a + one.duration
            if (
                (other.id in one.after and a < b + other.duration)
                or (other.id in one.not_with and overlap)
                or (other.id in one.starts_with and a != b)
            ):
                return False
        return all(self.in_window(*pair) for pair in placed.values()) and all(
            len(busy) <= self.setting(n, "max_concurrent", None)
            and sum(w.crews for w in busy) <= self.setting(n, "crews", math.inf) + 1e-9
            and sum(w.cost / w.duration for w in busy) <= self.setting(n, "budget", math.inf) + 1e-9
            for n, busy in enumerate(self.stages(starts), 1)
            if busy
        )

    def value(self, starts):
        total = 0.0
        for number, busy in enumerate(self.stages(starts), 1):
            factor = self.setting(number, "demand_factor", 1.0)
            total += self.cost(frozenset(w.id for w in busy), factor)
            total -= self.cost(frozenset(), factor) if self.objective == "delay" else 0
        return total

    def schedules(self, horizon, starts=()):
        if len(starts) == len(self.works):
            if self.value(starts) < math.inf:
                yield starts
            return
        for start in range(1, horizon - self.works[len(starts)].duration + 2):
            if self.in_window(self.works[len(starts)], start) and self.lawful((*starts, start)):
                yield from self.schedules(horizon, (*starts, start))

    @property
    def ample(self):
        """Enough to take the works one by one, after every window has opened (by stage 4)."""
        late = self.limits.calendar or any(w.earliest_start for w in self.works)
        return self.limits.stages or (4 if late else 1) + sum(w.duration for w in self.works)

    def has_schedule(self):
        # Placing the tightly bound works first finds a dead end sooner.
        tight = sorted(self.works, key=lambda w: (not w.latest_end, -w.crews, -w.cost))
        other = self.varied(works=tight)
        other.cost = self.cost
        return any(other.schedules(self.ample))

    @cached_property
    def horizon(self):
        if self.limits.stages or self.objective == "total":
            return self.ample
        return next((k for k in range(1, self.ample) if any(self.schedules(k))), self.ample)

    @cached_property
    def values(self):
        """Every schedule, with its objective."""
        return {starts: self.value(starts) for starts in self.schedules(self.horizon)}


def random_case(seed, *, table, rules=True):
    rng = random.Random(seed)
    objective = rng.choice(["delay", "delay", "total"])
    stages = rng.choice([None, rng.randint(3, 6)])
    most = 3 if objective == "total" and not stages else 4 if (stages or 0) > 3 else 5
    count = rng.randint(most - 1, most)
    limits = Limits(rng.choice([1, 2, 2, 3, 3, 9]), stages)
    case = _table_case(rng, count, limits) if table else _network_case(rng, count, limits)
    case.objective = objective
    if rules:
        case.limits = _random_limits(rng, limits, demand=not table)
        ids = [one.id for one in case.works]
        rng.shuffle(ids)  # `after` follows this order, so that it has no cycle
        case.works = [_random_rules(rng, one, ids, case.limits) for one in case.works]
    return case


def random_table(rng, works, most, *, share=1.0):
    ids = [one.id for one in works]
    sets = (s for size in range(1, most + 1) for s in combinations(ids, size))
    costs = {frozenset(s): 100 + rng.uniform(-5, 30) * len(s) for s in sets if rng.random() < share}
    return costs | {frozenset(): 100.0}


def _table_case(rng, count, limits):
    works = [work(name, 0) for name in "ABCDE"[:count]]
    return Case(works, limits, table=random_table(rng, works, count, share=rng.choice([1, 1, 0.7])))


def _network_case(rng, count, limits):
    # Closing two links of either network often cuts trips off, and closing one never does.
    network = braess() if rng.random() < 0.4 else grid(rng.randrange(999), side=2, pairs=4)
    kinds = [{}, {}, {"capacity_factor": 0.5}, {"capacity_factor": 1.0, "extra_time": 4.0}]
    works = [
        work(name, rng.randrange(len(network.links)), **rng.choice(kinds))
        for name in "ABCDE"[:count]
    ]
    return Case(works, limits, network=network, penalty=rng.choice([None, None, None, 2.0, 500.0]))


def _random_limits(rng, limits, *, demand):
    rows = [CalendarRow(max_concurrent=0), CalendarRow(None, 3, 1.5), CalendarRow(budget=20)]
    rows += [CalendarRow(0.6), CalendarRow(1.3, 1)] if demand else []
    return replace(
        limits,
        crews=rng.choice([None, None, 2, 3]),
        budget=rng.choice([None, None, 30, 45.5]),
        calendar={rng.randint(1, 4): rng.choice(rows) for _ in range(rng.choice([0, 0, 1, 3]))},
        start=rng.choice([None, MONDAY]),
    )


def _random_rules(rng, one, ids, limits):
    def sometimes(chance, options):
        return (rng.choice(options),) if options and rng.random() < chance else ()

    def when(low, high):
        if rng.random() > 0.2:
            return None
        stage = rng.randint(low, high)
        if limits.start and rng.random() < 0.7:
            return limits.start + timedelta(7 * (stage - 1) + rng.choice([-1, 0, 1, 5, 6]))
        return stage

    others = [name for name in ids if name != one.id]
    return replace(
        one,
        duration=rng.choice([1, 1, 1, 2, 2, 3]) if len(ids) < 5 else rng.choice([1, 1, 1, 2]),
        earliest_start=when(1, 3),
        latest_end=when(2, 5),
        crews=rng.choice([0, 1, 1, 1.5, 2]),
        cost=rng.choice([0, 10, 20, 30]),
        after=sometimes(0.2, ids[: ids.index(one.id)]),
        not_with=sometimes(0.2, others),
        starts_with=sometimes(0.08, others),
    )
