"""What a schedule costs, and what one change to it would. Nothing is written."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from roadmaint.costing.table import TableCosts
from roadmaint.deadline import Deadline
from roadmaint.engine.limits import named_work
from roadmaint.engine.run import Run
from roadmaint.errors import InputError, NoStartError, NotFoundError
from roadmaint.model.sets import StageKey
from roadmaint.model.why import Alternative, Why
from roadmaint.scheduling.checker import Breach, Verdict
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.wording import listing, quote

Change = tuple[int, int]  # a job that its work is to be done as, and its start


class _Trial(NamedTuple):
    job: int
    start: int
    changed: dict[int, StageKey]  # by stage
    rules: list[str]
    costed: bool


class Priced:
    """One schedule. It solves only the sets that a question needs, and the run keeps them."""

    def __init__(self, run: Run, programme: Programme, starts: Starts) -> None:
        self.run, self.programme, self.starts = run, programme, starts
        self.keys = programme.keys(starts)

    @classmethod
    def of(
        cls,
        run: Run,
        starts: Mapping[str, int] | None = None,
        options: Mapping[str, str] | None = None,
    ) -> "Priced":
        """By work: its first stage, and its option. A work left out is as pinned or booked."""
        programme = run.programme()
        stages = {work.id: work.booked_stage for work in programme.works}
        stages |= {**run.limits.pins, **(starts or {})}
        if missing := [work.id for work in programme.works if not stages[work.id]]:
            raise NoStartError(f"There is no start for {listing(missing)}.", missing)
        by_job = [0] * len(programme.jobs)
        for work in programme.works:
            option = (options or {}).get(work.id) or work.option
            by_job[_job(programme, work.id, option)] = stages[work.id]
        last = max(programme.last_stage(tuple(by_job)), run.limits.stages or 0)
        return cls(run, programme.over(last), tuple(by_job))

    @cached_property
    def verdict(self) -> Verdict:
        return self.run.check(self.programme, self.starts)

    @property
    def cuts_trips_off(self) -> bool:
        """Beyond those that held works do, and at no price."""
        return any(self.run.costs.obstacle(*key) for key in self.keys)

    @property
    def delay(self) -> float:
        """In vehicles times the network's unit of time."""
        self.cost()
        return self.run.totals(self.keys)[1]

    def cost(self) -> None:
        """Solve what its stages need."""
        costs = self.run.costs
        self._cost(self.keys, task="Costing the stages")
        for stage, key in enumerate(self.keys, 1):
            if isinstance(costs, TableCosts) and costs.known.get(key, math.inf) == math.inf:
                works = "+".join(self.programme.ids(key[0]))
                raise InputError(
                    f"{self.run.call.costs} has no cost for {works}, of stage {stage}."
                )

    def change(self, work: str, start: int | None = None, option: str | None = None) -> Alternative:
        """One work from another stage, or as another option, even if that breaks rules."""
        now = self._own(_job(self.programme, named_work(work, self.run.staged).id, None))
        job = now if option is None else _job(self.programme, self.programme.jobs[now].id, option)
        change = job, start or self.starts[now]
        return self.changes([change], Deadline(), despite_rules=True)[0].starts[0]

    def changes(
        self,
        changes: Iterable[Change],
        deadline: Deadline,
        *,
        despite_rules: bool,
        task: str = "Costing the alternatives",
    ) -> list[Why]:
        """Each by itself, and listed by work. `despite_rules` costs even those that break some."""
        run, programme = self.run, self.programme
        trials = [self._trial(*change, despite_rules=despite_rules) for change in changes]
        touched = {stage for trial in trials if trial.costed for stage in trial.changed}
        self._cost([self._key(stage) for stage in touched])
        wanted = (key for trial in trials if trial.costed for key in trial.changed.values())
        run.costs.cost(wanted, deadline=deadline, task=task)
        found: dict[int, list[Alternative]] = {}
        for trial in trials:
            found.setdefault(programme.work_of[trial.job], []).append(self._alternative(trial))
        unit, works = run.stored.network.time_unit, programme.works
        return [
            Why("", works[work].id, works[work].name, unit, tuple(starts), run.call.currency)
            for work, starts in found.items()
        ]

    def objections(self, job: int, start: int) -> list[str]:
        """The rules against a change, and the trips that it would cut off."""
        trial = self._trial(job, start, despite_rules=True)
        return [*trial.rules, *self._obstacles(trial)]

    def _cost(self, keys: list[StageKey], task: str = "") -> None:
        """The schedule's own stages are costed even where they cut trips off."""
        costs = self.run.costs
        if not isinstance(costs, TableCosts):
            unknown = (key for key in keys if costs.known.get(key, math.inf) == math.inf)
            costs.cost_remaining_trips([key for key in unknown if costs.obstacle(*key)])
        costs.cost([*keys, *((0, key[1]) for key in keys)], task=task)

    def _key(self, stage: int) -> StageKey:
        return (
            self.keys[stage - 1] if stage <= len(self.keys) else (0, self.programme.traffic(stage))
        )

    def _own(self, job: int) -> int:
        """The job that its work is done as."""
        jobs = self.programme.jobs_of[self.programme.work_of[job]]
        return next(each for each in jobs if self.starts[each])

    def _breaches(self, job: int, start: int) -> list[Breach]:
        """Those that its work would take part in."""
        starts = list(self.starts)
        starts[self._own(job)] = 0
        starts[job] = start
        name = self.programme.jobs[job].id
        breaches = self.run.check(self.programme, tuple(starts)).breaches
        return [each for each in breaches if name in each.works and not each.excused]

    def _trial(self, job: int, start: int, *, despite_rules: bool) -> _Trial:
        own, breaches = self._own(job), self._breaches(job, start)
        changed: dict[int, StageKey] = {}
        for one, first in ((own, self.starts[own]), (job, start)):
            for stage, piece in self.programme.occupied([one], first).items():
                pieces, traffic = changed.get(stage) or self._key(stage)
                changed[stage] = pieces ^ piece, traffic
        # Limits on moves are the user's own to lift, so say what they cost.
        costed = despite_rules or self.starts[job] == start or all(b.too_far for b in breaches)
        return _Trial(job, start, changed, list(dict.fromkeys(b.text for b in breaches)), costed)

    def _alternative(self, trial: _Trial) -> Alternative:
        run, programme, known = self.run, self.programme, self.run.costs.known
        job, own = programme.jobs[trial.job], programme.jobs[self._own(trial.job)]
        swaps = [(key, self._key(stage)) for stage, key in trial.changed.items()]
        finite = all(known.get(key, math.inf) < math.inf for two in swaps for key in two)
        obstacles = list(self._obstacles(trial)) if trial.costed else []
        extra_delay = extra_money = None
        if trial.costed and finite:
            extra = np.zeros(len(run.classes) or 1)
            for new, old in swaps:
                extra += run.costs.split(new) - run.costs.split(old)
            extra_delay, worth = float(extra.sum()), run.worth(extra)
            extra_money = None if worth is None else worth + job.cost - own.cost
        met = (name for s in job.occupied(trial.start) for name in programme.ids(self._key(s)[0]))
        days = job.days(trial.start)
        return Alternative(
            trial.start,
            days and days[0],
            job.option or None,
            self.starts[trial.job] == trial.start,
            extra_delay,
            job.cost - own.cost,
            (*trial.rules, *obstacles[:1]),
            tuple(dict.fromkeys(name for name in met if name != job.id)),
            extra_money,
        )

    def _obstacles(self, trial: _Trial) -> Iterator[str]:
        costs, ids = self.run.costs, self.programme.ids
        name = self.programme.jobs[trial.job].id
        for key in trial.changed.values():
            if isinstance(costs, TableCosts) and costs.known.get(key, math.inf) == math.inf:
                yield f"--costs has no cost for {'+'.join(ids(key[0]))}."
            elif culprit := costs.obstacle(*key):
                unsolved = costs.known.get(key, math.inf) == math.inf
                if unsolved or name in ids(culprit):
                    yield f"{' + '.join(ids(culprit))} would leave trips with no route."


def _job(programme: Programme, work: str, option: str | None) -> int:
    """Without an option, the work's first."""
    try:
        return programme.job_named(work, option)
    except KeyError:
        message = f"Work {quote(work)} can't have the option {quote(option or '')}."
        raise NotFoundError(message, "option", option or "") from None
