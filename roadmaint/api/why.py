"""Why a work is where it is: what each other start would cost, or the rule against it."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from roadmaint.api.connection import open_store
from roadmaint.api.limits import named_work
from roadmaint.api.replanning import inheriting, limits_in, starts_in
from roadmaint.api.run import Run, Setting, running
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.errors import InputError
from roadmaint.model.calendar import with_calendar
from roadmaint.model.plan import Plan
from roadmaint.model.sets import StageKey
from roadmaint.model.why import Alternative, Why
from roadmaint.model.works import Work
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import EvaluateCall, WhyCall
from roadmaint.scheduling.programme import Programme, Starts

__all__ = ["Why", "why"]


@keywords_of(WhyCall)
def why(call: WhyCall) -> Why:
    """Try each start and option of one work with the others held still, and store the answer."""
    with open_store(call.progress) as store:
        plan, stored, revision = store.pull_plan(call.plan)
        work = named_work(call.work, stored.works)
        if work.id in plan.left_out:
            raise InputError(f"{work.id} is booked outside the stages of plan {plan.name!r}.")
        shared = {name: value for name, value in vars(call).items() if name not in ("plan", "work")}
        asked = inheriting(EvaluateCall(**shared), plan)
        limits = with_calendar(limits_in(plan, call.progress))
        setting = Setting(store, stored, asked, None, time.monotonic())
        with running(setting, _as_booked(stored.works, plan), limits) as run:
            programme = run.programme().over(len(plan.stages))
            starts = starts_in(plan, programme)
            assert starts
            found = tuple(_alternatives(run, programme, starts, work.id))
        answer = Why(plan.name, work.id, work.name, plan.time_unit, found)
        store.save_why(answer, revision)
    return answer


def _as_booked(works: Sequence[Work], plan: Plan) -> list[Work]:
    """With the bookings that the plan took from an earlier one, and the options that it chose."""
    slots, limits = {slot.work: slot for slot in plan.slots}, plan.limits
    booked = []
    for work in works:
        slot = slots.get(work.id)
        if work.start is None and slot and slot.booked_start:
            day = slot.booked_date
            work = work.changed(start=limits.stage_of(day) if limits and day else slot.booked_start)
        elif work.start is None and not slot:
            continue
        booked.append(replace(work, option=slot.option) if slot and slot.option else work)
    return booked


def _alternatives(
    run: Run, programme: Programme, planned: Starts, work: str
) -> Iterator[Alternative]:
    jobs = [position for position, job in enumerate(programme.jobs) if job.id == work]
    (own,) = (programme.jobs[job] for job in jobs if planned[job])
    others = tuple(0 if job in jobs else start for job, start in enumerate(planned))
    before = run.check(programme, planned)
    tried = []
    for job in jobs:
        for start in range(1, programme.horizon - programme.duration[job] + 2):
            starts = (*others[:job], start, *others[job + 1 :])
            verdict = run.check(programme, starts)
            rules = [rule for rule in verdict.broken if rule not in before.broken]
            # Limits on moves are the user's own to lift, so say what they cost.
            tried.append(
                (job, start, programme.keys(starts), rules, set(rules) <= set(verdict.too_far))
            )
    now = programme.keys(planned)
    if isinstance(run.costs, EquilibriumCosts):
        run.costs.cost_remaining_trips(key for key in now if run.costs.obstacle(key[0]))
    wanted = [*now, *(key for _, _, keys, _, costed in tried if costed for key in keys)]
    run.costs.cost([*wanted, *((0, key[1]) for key in wanted)], task="Costing the other starts")
    delay = run.totals(now)[1]
    for job, start, keys, rules, costed in tried:
        way = programme.jobs[job]
        barred = [key for key in keys if run.costs.known.get(key, math.inf) == math.inf] * costed
        rules += [_barring(run, programme, key) for key in barred[:1]]
        met = (programme.ids(key[0]) for key in keys[start - 1 : start - 1 + way.duration])
        days = way.days(start, programme.limits)
        yield Alternative(
            start,
            days and days[0],
            way.option or None,
            planned[job] == start,
            run.totals(keys)[1] - delay if costed and not barred else None,
            way.cost - own.cost,
            tuple(rules),
            tuple(dict.fromkeys(name for names in met for name in names if name != work)),
        )


def _barring(run: Run, programme: Programme, key: StageKey) -> str:
    if not isinstance(run.costs, EquilibriumCosts):
        return f"--costs has no cost for {'+'.join(programme.ids(key[0]))}."
    culprit = run.costs.obstacle(key[0]) or key[0]
    return f"{' + '.join(programme.ids(culprit))} would leave trips with no route."
