"""What another start or option of a work would cost, with all other works held still."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from roadmaint.costing.table import TableCosts
from roadmaint.deadline import Deadline
from roadmaint.engine.run import Run
from roadmaint.model.sets import StageKey
from roadmaint.model.why import Alternative, Why
from roadmaint.scheduling.programme import Programme, Starts

Place = tuple[int, int]  # a job and its start
_AT_ONCE = 40


class _Trial(NamedTuple):
    job: int
    start: int
    changed: dict[int, StageKey]  # by stage
    rules: list[str]
    costed: bool


def every_start(run: Run, programme: Programme, planned: Starts, work: int) -> Why:
    places = (
        (job, start)
        for job in programme.jobs_of[work]
        for start in range(1, programme.horizon - programme.duration[job] + 2)
    )
    return _Trials(run, programme, planned).answers(places, Deadline(), lawless=False)[0]


def nearest_first(run: Run, programme: Programme, planned: Starts, deadline: Deadline) -> list[Why]:
    """Every start and option of the works that could move, as far as time allows."""
    week, places = 7 if programme.limits.stage_days == 1 else 1, []
    for work, jobs in zip(programme.works, programme.jobs_of, strict=True):
        here = max(planned[job] for job in jobs)
        for job in () if work.held else jobs:
            for start in range(1, programme.horizon - programme.duration[job] + 2):
                away = abs(start - here)
                places.append(
                    (min(away, 1) if away == week else away + (not planned[job]), job, start)
                )
    places.sort()
    trials, found = _Trials(run, programme, planned), dict[str, Why]()
    booked = [  # what undoing each change would cost, whatever rule that breaks
        (job, way.home)
        for job, way in enumerate(programme.jobs)
        if way.home not in (0, planned[job])
        and way.option == programme.works[programme.work_of[job]].option
        and way.home + way.duration <= programme.horizon + 1
    ]
    batches = [(booked[at : at + _AT_ONCE], True) for at in range(0, len(booked), _AT_ONCE)]
    undone = set(booked)
    rest = [place[1:] for place in places if place[1:] not in undone]
    batches += [(rest[at : at + _AT_ONCE], False) for at in range(0, len(rest), _AT_ONCE)]
    for done, (some, lawless) in enumerate(batches):
        if deadline.passed:
            break
        run.call.progress.step("Costing other starts", done, len(batches))
        for answer in trials.answers(some, deadline, lawless=lawless, task=""):
            before = found[answer.work].starts if answer.work in found else ()
            found[answer.work] = replace(answer, starts=before + answer.starts)
    run.call.progress.step("Costing other starts", len(batches), len(batches))
    return list(found.values())


def other_options(run: Run, programme: Programme, planned: Starts, deadline: Deadline) -> list[Why]:
    """Each from the work's own start, or the nearest that it can have, whatever the other works."""
    places = []
    for work, jobs in zip(programme.works, programme.jobs_of, strict=True):
        here = max(planned[job] for job in jobs)
        for job in jobs if work.options else ():
            days, last = (
                programme.constraints.weekdays[job],
                programme.horizon - programme.duration[job],
            )
            starts = [start for start in range(1, last + 2) if days >> start % 7 & 1]
            if planned[job] or starts:
                places.append((job, planned[job] or min(starts, key=lambda s: abs(s - here))))
    return (
        _Trials(run, programme, planned).answers(places, deadline, lawless=True) if places else []
    )


class _Trials:
    def __init__(self, run: Run, programme: Programme, planned: Starts) -> None:
        self._run, self._programme, self._planned = run, programme, planned
        self._now = dict(enumerate(programme.keys(planned), 1))
        self._broken = set(run.check(programme, planned).broken)

    def answers(
        self,
        places: Iterable[Place],
        deadline: Deadline,
        *,
        lawless: bool,
        task: str = "Costing the alternatives",
    ) -> list[Why]:
        """`lawless`: cost even those that break rules."""
        run, programme, costs = self._run, self._programme, self._run.costs
        trials = [self._trial(*place, lawless=lawless) for place in places]
        touched = {stage for trial in trials if trial.costed for stage in trial.changed}
        now = [self._key(stage) for stage in touched]
        if not isinstance(costs, TableCosts):
            costs.cost_remaining_trips(
                k for k in now if k not in costs.known and costs.obstacle(*k)
            )
        costs.cost(now)
        wanted = (key for trial in trials if trial.costed for key in trial.changed.values())
        costs.cost(wanted, deadline=deadline, task=task)
        found: dict[int, list[Alternative]] = {}
        for trial in trials:
            found.setdefault(programme.work_of[trial.job], []).append(self._alternative(trial))
        unit, works = run.stored.network.time_unit, programme.works
        return [
            Why("", works[work].id, works[work].name, unit, tuple(starts), run.call.currency)
            for work, starts in found.items()
        ]

    def _key(self, stage: int) -> StageKey:
        return self._now.get(stage) or (0, self._programme.traffic(stage))

    def _own(self, job: int) -> int:
        """The job that its work is planned as."""
        jobs = self._programme.jobs_of[self._programme.work_of[job]]
        return next(each for each in jobs if self._planned[each])

    def _trial(self, job: int, start: int, *, lawless: bool) -> _Trial:
        programme, own, starts = self._programme, self._own(job), list(self._planned)
        starts[own] = 0
        starts[job] = start
        verdict = self._run.check(programme, tuple(starts))
        rules = [rule for rule in verdict.broken if rule not in self._broken]
        changed: dict[int, StageKey] = {}
        for one, first in ((own, self._planned[own]), (job, start)):
            for stage, piece in programme.occupied([one], first).items():
                pieces, traffic = changed.get(stage) or self._key(stage)
                changed[stage] = pieces ^ piece, traffic
        # Limits on moves are the user's own to lift, so say what they cost.
        return _Trial(job, start, changed, rules, lawless or set(rules) <= set(verdict.too_far))

    def _alternative(self, trial: _Trial) -> Alternative:
        run, programme, known = self._run, self._programme, self._run.costs.known
        way, own = programme.jobs[trial.job], programme.jobs[self._own(trial.job)]
        swaps = [(key, self._key(stage)) for stage, key in trial.changed.items()]
        costed = trial.costed and all(
            known.get(k, math.inf) < math.inf for two in swaps for k in two
        )
        extra = np.zeros(len(run.classes) or 1)
        for new, old in swaps if costed else ():
            extra += run.costs.split(new) - run.costs.split(old)
        stages = range(trial.start, trial.start + way.duration)
        met = (name for stage in stages for name in programme.ids(self._key(stage)[0]))
        days, worth = way.days(trial.start, programme.limits), run.worth(extra)
        return Alternative(
            trial.start,
            days and days[0],
            way.option or None,
            self._planned[trial.job] == trial.start,
            float(extra.sum()) if costed else None,
            way.cost - own.cost,
            (*trial.rules, *list(self._bars(trial) if trial.costed and not costed else ())[:1]),
            tuple(dict.fromkeys(name for name in met if name != way.id)),
            worth + way.cost - own.cost if costed and worth is not None else None,
        )

    def _bars(self, trial: _Trial) -> Iterator[str]:
        costs, ids = self._run.costs, self._programme.ids
        for key in trial.changed.values():
            if isinstance(costs, TableCosts) and costs.known.get(key, math.inf) == math.inf:
                yield f"--costs has no cost for {'+'.join(ids(key[0]))}."
            elif culprit := costs.obstacle(*key):
                yield f"{' + '.join(ids(culprit))} would leave trips with no route."
