"""Which other starts and options of a plan's works to cost, and in what order."""

from dataclasses import replace

from roadmaint.deadline import Deadline
from roadmaint.engine.pricing import Change, Priced
from roadmaint.model.why import Why
from roadmaint.scheduling.programme import Programme

_AT_ONCE = 40


def every_start(priced: Priced, work: int) -> Why:
    programme = priced.programme
    changes = ((job, s) for job in programme.jobs_of[work] for s in _starts_inside(programme, job))
    return priced.changes(changes, Deadline(), despite_rules=False)[0]


def nearest_first(priced: Priced, deadline: Deadline) -> list[Why]:
    """Every start and option of the works that could move, as far as time allows."""
    programme, planned = priced.programme, priced.starts
    week, ranked = 7 if programme.limits.stage_days == 1 else 1, []
    for work, jobs in zip(programme.works, programme.jobs_of, strict=True):
        if work.held:
            continue
        here = max(planned[job] for job in jobs)
        for job in jobs:
            for start in _starts_inside(programme, job):
                away = abs(start - here)
                distance = 1 if away == week else away + (0 if planned[job] else 1)
                ranked.append((distance, job, start))
    booked = [  # what undoing each change would cost, whatever rule that breaks
        (place, job.booked_stage)
        for place, job in enumerate(programme.jobs)
        if job.booked_stage not in (0, planned[place])
        and not job.is_alternative
        and job.last_stage(job.booked_stage) <= programme.horizon
    ]
    undone = set(booked)
    rest = [(job, start) for _, job, start in sorted(ranked) if (job, start) not in undone]
    batches = [(some, True) for some in _batches(booked)]
    batches += [(some, False) for some in _batches(rest)]
    found, progress = dict[str, Why](), priced.run.call.progress
    for done, (some, despite_rules) in enumerate(batches):
        if deadline.passed:
            break
        progress.step("Costing other starts", done, len(batches))
        for answer in priced.changes(some, deadline, despite_rules=despite_rules, task=""):
            before = found[answer.work].starts if answer.work in found else ()
            found[answer.work] = replace(answer, starts=before + answer.starts)
    progress.step("Costing other starts", len(batches), len(batches))
    return list(found.values())


def other_options(priced: Priced, deadline: Deadline) -> list[Why]:
    """Each from the work's own start, or the nearest that it can have, whatever the other works."""
    programme, planned, changes = priced.programme, priced.starts, []
    for work, jobs in zip(programme.works, programme.jobs_of, strict=True):
        if not work.options:
            continue
        here = max(planned[job] for job in jobs)
        for job in jobs:
            earlier = range(here, 0, -1)
            fitting = (s for s in earlier if programme.jobs[job].last_stage(s) <= programme.horizon)
            if start := planned[job] or next(fitting, 0):
                changes.append((job, start))
    return priced.changes(changes, deadline, despite_rules=True) if changes else []


def _starts_inside(programme: Programme, job: int) -> list[int]:
    """Those from which it ends within the plan."""
    starts = range(1, programme.horizon + 1)
    return [s for s in starts if programme.jobs[job].last_stage(s) <= programme.horizon]


def _batches(changes: list[Change]) -> list[list[Change]]:
    return [changes[at : at + _AT_ONCE] for at in range(0, len(changes), _AT_ONCE)]
