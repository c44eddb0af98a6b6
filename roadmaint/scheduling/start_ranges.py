"""The starts that each job may have: by its own rules, and by those that tie it to others."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from roadmaint.model.limits import Limits
from roadmaint.model.sets import members
from roadmaint.scheduling.constraints import Constraints
from roadmaint.timing.staging import StagedWork


class SomeStarts(tuple[int, ...]):
    """Starts in rising order, with gaps. Like a range, it is quick to say what it holds."""

    def __contains__(self, start: object) -> bool:
        assert isinstance(start, int)
        place = bisect_left(self, start)
        return place < len(self) and self[place] == start


def as_starts(starts: Sequence[int]) -> Sequence[int]:
    """As a range, where they have no gap."""
    if not starts:
        return range(0)
    if starts[-1] - starts[0] + 1 == len(starts):
        return range(starts[0], starts[-1] + 1)
    return SomeStarts(starts)


def start_ranges(
    constraints: Constraints,
    limits: Limits,
    jobs_of: list[list[int]],
    groups: list[list[int]],
    horizon: int,
) -> list[Sequence[int]]:
    """By job. It stops early once some work has no start left.

    A job that starts later never begins or ends sooner, so the ties cut starts off at the ends.
    """
    jobs = constraints.jobs
    starts = [_own_starts(constraints, limits, job, horizon) for job in range(len(jobs))]
    # Each tie: the earlier work, the later, and whether the later waits for the earlier's end.
    ties = [(a, b, True) for b, before in enumerate(constraints.after) for a in members(before)]
    for leader, *others in groups:
        for other in others:
            ties += [(leader, other, False), (other, leader, False)]
    count = None
    while ties and count != (count := sum(map(len, starts))):
        for a, b, waits in ties:
            earlier, later = ([job for job in jobs_of[work] if starts[job]] for work in (a, b))
            if not earlier or not later:
                return list(map(as_starts, starts))
            ends = {job: jobs[job].ends if waits else int for job in earlier}
            begins = {job: jobs[job].begins if waits else int for job in later}
            soonest = min(ends[job](starts[job][0]) for job in earlier)
            latest = max(begins[job](starts[job][-1]) for job in later)
            for job in later:
                starts[job] = starts[job][bisect_left(starts[job], soonest, key=begins[job]) :]
            for job in earlier:
                starts[job] = starts[job][: bisect_right(starts[job], latest, key=ends[job])]
    return list(map(as_starts, starts))


def _own_starts(
    constraints: Constraints, limits: Limits, place: int, horizon: int
) -> Sequence[int]:
    job, last_stage = constraints.jobs[place], int(min(constraints.last_stage[place], horizon))
    first, last = (
        constraints.first_start[place],
        int(min(constraints.last_start[place], last_stage)),
    )
    starts: Sequence[int]
    if job.footprints.uniform:
        starts = range(first, min(last, last_stage - job.footprints.shortest + 1) + 1)
    else:
        starts = [start for start in range(first, last + 1) if job.last_stage(start) <= last_stage]
        if job.id not in limits.pins:
            starts = [start for start in starts if not job.idles_at_first(start)]
    if job.excused or not constraints.embargoes:
        return starts
    barred: set[int] = set()
    for begins, ends in constraints.embargoes:
        near = range(limits.stage_at(begins) - job.footprints.longest, limits.stage_at(ends) + 1)
        for start in range(max(near.start, first), min(near.stop, last + 1)):
            opening = limits.opening(start)
            if _at_work_between(job, start, begins - opening, ends - opening):
                barred.add(start)
    return [start for start in starts if start not in barred] if barred else starts


def _at_work_between(job: StagedWork, start: int, begins: int, ends: int) -> bool:
    return any(spell.meets(begins, ends) for spell in job.footprints.at(start).layout.spells)
