"""Each work's place in a plan, as it is stored and shown."""

import math
from collections.abc import Iterator
from dataclasses import replace

from roadmaint.engine.pricing import Priced
from roadmaint.model.clock_changes import true_minutes
from roadmaint.model.plan import PhaseSlot, Slot
from roadmaint.model.spells import day_of
from roadmaint.scheduling.programme import Starts
from roadmaint.timing.staging import StagedWork
from roadmaint.wording import listing


def slots_of(priced: Priced, *, chosen: bool) -> tuple[Slot, ...]:
    """The earliest first. If the planner has `chosen` them, it says which changes were forced."""
    programme = priced.programme
    slots = [
        _slot(programme.jobs[job], start, programme.works[programme.work_of[job]])
        for job, start in programme.chosen(priced.starts)
    ]
    if chosen and any(slot.moved or slot.switched for slot in slots):
        at_fault = _at_fault_as_booked(priced)
        for place, slot in enumerate(slots):
            if (slot.moved or slot.switched) and slot.work in at_fault:
                slots[place] = replace(slot, forced_by=_against_undoing(priced, slot))
    return tuple(sorted(slots, key=lambda slot: slot.start))


def past_the_end(priced: Priced) -> Iterator[str]:
    """A warning, if held works go on after the plan's last stage."""
    programme, limits = priced.programme, priced.programme.limits
    late, last = [], programme.horizon
    for place, start in programme.chosen(priced.starts):
        job = programme.jobs[place]
        own = limits.stage_at(max(phase.ends for phase in job.footprints.layout(start).on_site) - 1)
        if own > programme.horizon:
            late.append(job.name or job.id)
            last = max(last, own)
    if late:
        yield (
            f"The plan ends before {listing(late, most=5)} {'do' if late[1:] else 'does'}, and the "
            f"delay after that is not counted. --stages {last} would cover it all."
        )


def fewer_hours(priced: Priced, file_order: Starts | None) -> Iterator[str]:
    """A warning, if a part of the saving against file order is hours that are not worked."""
    if file_order is None:
        return
    programme, zone, names = priced.programme, priced.programme.limits.time_zone, []

    def minutes(job: StagedWork, start: int) -> int:
        return sum(true_minutes(zone, *spell[:2]) for spell in job.footprints.layout(start).spells)

    for job, start, other in zip(programme.jobs, priced.starts, file_order, strict=True):
        if start and other and minutes(job, start) < minutes(job, other):
            names.append(job.name or job.id)
    if names and programme.limits.by_hour:
        yield (
            f"{listing(names, most=5)} {'have' if names[1:] else 'has'} fewer hours at work here "
            "than in file order, as stages or nights differ in length. That is part of the saving. "
            "To rule it out, give the duration in hours."
        )


def _slot(job: StagedWork, start: int, work: StagedWork) -> Slot:
    limits, layout = job.footprints.limits, job.footprints.layout(start)
    first, last = job.days(start) or (None, None)
    slot = Slot(
        job.id,
        start,
        job.last_stage(start),
        first,
        last,
        name=job.name,
        held=job.held or None,
        option=job.option or None,
        cost=job.cost,
        crews=job.crews,
        working_days=job.working_days,
        working_hours=job.working_hours,
        spells=layout.spells if limits.start else (),
    )
    if job.phases:
        phases = (
            PhaseSlot(
                phase.phase,
                limits.stage_at(phase.begins),
                limits.stage_at(phase.ends - 1),
                day_of(phase.begins) if limits.start else None,
                day_of(phase.ends - 1) if limits.start else None,
            )
            for phase in layout.on_site
        )
        slot = replace(slot, phases=tuple(phases))
    if not work.booked_stage:
        return slot
    booked_days = work.booked_days() or (None, None)
    return replace(
        slot,
        booked_start=work.booked_stage,
        booked_end=work.booked_stage + work.footprints.as_booked(work.booked_stage).length - 1,
        booked_date=booked_days[0],
        booked_end_date=booked_days[1],
        booked_option=work.option or None,
    )


def _at_fault_as_booked(priced: Priced) -> set[str]:
    """The works that break a rule, or cut trips off, where all are as they were booked."""
    programme, costs = priced.programme, priced.run.costs
    starts = tuple(0 if job.is_alternative else job.booked_stage for job in programme.jobs)
    breaches = priced.run.check(programme, starts).breaches
    names = {name for breach in breaches if not breach.excused for name in breach.works}
    for key in programme.keys(starts):
        if costs.known.get(key, math.inf) == math.inf:
            names.update(programme.ids(costs.obstacle(*key)))
    return names


def _against_undoing(priced: Priced, slot: Slot) -> str | None:
    assert slot.booked_start
    job = priced.programme.job_named(slot.work, slot.booked_option or "")
    return next(iter(priced.objections(job, slot.booked_start)), None)
