"""Narrowing each job's starts by what its work must follow, precede or start with."""

from roadmaint.model.sets import members
from roadmaint.scheduling.constraints import Constraints


def start_ranges(
    constraints: Constraints, jobs_of: list[list[int]], groups: list[list[int]], horizon: int
) -> list[range]:
    """By job. It stops early once some work has no start left."""
    duration = [job.duration for job in constraints.jobs]
    first = list(constraints.first)
    last = [
        int(min(end, horizon)) - d + 1 for end, d in zip(constraints.last, duration, strict=True)
    ]
    ties = [(a, b, 1) for b, before in enumerate(constraints.after) for a in members(before)]
    for leader, *others in groups:
        ties += [tie for other in others for tie in ((leader, other, 0), (other, leader, 0))]
    changed = True
    while changed:
        changed = False
        for a, b, waits in ties:
            ones, others = ([job for job in jobs_of[w] if first[job] <= last[job]] for w in (a, b))
            if not ones or not others:
                changed = False
                break
            soonest = min(first[job] + waits * duration[job] for job in ones)
            latest = max(last[job] for job in others)
            for job in (job for job in others if first[job] < soonest):
                first[job], changed = soonest, True
            for job in (job for job in ones if last[job] > latest - waits * duration[job]):
                last[job], changed = latest - waits * duration[job], True
    return [range(a, b + 1) for a, b in zip(first, last, strict=True)]
