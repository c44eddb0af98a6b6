"""Finding any schedule at all, and the fewest stages that hold one."""

from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from roadmaint import mip
from roadmaint.costing.interface import Allowed
from roadmaint.deadline import Deadline
from roadmaint.model.sets import members
from roadmaint.scheduling.feasibility.first_fit import Sheet, first_fit, likely_orders
from roadmaint.scheduling.feasibility.sub_programme import AllowedAmong
from roadmaint.scheduling.programme import LONGEST_HORIZON, ROUNDING, Programme, Starts
from roadmaint.scheduling.time_indexed_model import StartModel


class Found(NamedTuple):
    """Without `starts`, `certain` tells a proof that there is none from a search that ran out."""

    starts: Starts | None
    certain: bool = True


def any_schedule(programme: Programme, allowed: Allowed, deadline: Deadline) -> Found:
    if not all(programme.modes):
        return Found(None)
    if programme.horizon > LONGEST_HORIZON:
        return Found(None, certain=False)
    if not _has_room(programme):
        return Found(None)
    for tries, order in enumerate(likely_orders(programme)):
        if starts := first_fit(programme, allowed, order, shortest_first=tries > 0):
            return Found(starts)
        if deadline.passed:
            return Found(None, certain=False)
    if not all(Sheet(programme, allowed).place(*each) for each in enumerate(programme.modes)):
        return Found(None)
    found = _pressed_first(programme, allowed, deadline)
    return found if found.certain else _by_model(programme, allowed, deadline)


def fewest_stages(
    programme: Programme, allowed: Allowed, starts: Starts, deadline: Deadline
) -> tuple[Starts, bool]:
    """Shorten a schedule as far as it goes, and say whether that is proved to be the limit."""
    while (stages := programme.last_stage(starts)) > max(programme.last_booked, 1):
        found = any_schedule(programme.over(stages - 1), allowed, deadline)
        if not found.starts:
            return starts, found.certain
        starts = found.starts
    return starts, True


def _has_room(programme: Programme) -> bool:
    """Whether the stages up to each one could hold all the works that must have ended by then."""
    length = programme.shortest
    resources = [  # by resource and work: the least that it uses in a stage
        [min(use[piece] for piece in members(pieces)) for pieces in programme.pieces_of]
        for use in programme.uses
    ]
    smallest_first = [list(accumulate(sorted(use))) for use in resources]
    due: dict[int, list[int]] = {}
    for work in range(len(programme)):
        due.setdefault(_latest_end(programme, work), []).append(work)
    places, left = 0, [0.0] * len(resources)
    for stage, capacity in programme.stages.items():
        excused = members(programme.possible[stage] & programme.excused)
        amounts = [
            max(amount, sum(use[piece] for piece in excused) * (1 + ROUNDING))
            for amount, use in zip(capacity.amounts, programme.uses, strict=True)
        ]
        places += min([programme.most_works[stage], *map(bisect_right, smallest_first, amounts)])
        places -= sum(length[work] for work in due.get(stage, ()))
        for resource, use in enumerate(resources):
            left[resource] += amounts[resource]
            left[resource] -= sum(use[work] * length[work] for work in due.get(stage, ()))
        if min([places, *left]) < 0:
            return False
    return True


def _latest_end(programme: Programme, work: int) -> int:
    pieces = members(programme.pieces_of[work])
    return max(programme.stages_of[piece].bit_length() - 1 for piece in pieces)


def _pressed_first(programme: Programme, allowed: Allowed, deadline: Deadline) -> Found:
    """Works that must end early are a smaller problem, and the rest can often just follow."""
    pressed = _pressed(programme)
    if not 0 < len(pressed) < len(programme):
        return Found(None, certain=False)
    horizon = max(_latest_end(programme, work) for work in pressed)
    works = tuple(programme.works[work] for work in pressed)
    part = replace(programme, works=works, objective="delay", horizon=horizon)
    found = any_schedule(part, AllowedAmong(allowed, works), deadline)
    if not found.starts:
        return found
    jobs = [job for work in pressed for job in programme.jobs_of[work]]
    fixed = {job: start for job, start in zip(jobs, found.starts, strict=True) if start}
    order = range(len(programme.groups))
    starts = first_fit(programme, allowed, order, fixed=fixed, shortest_first=True)
    return Found(starts, certain=starts is not None)


def _pressed(programme: Programme) -> list[int]:
    """The works with a latest end inside the horizon, and all that they wait for or start with."""
    group_of = {work: group for group in programme.groups for work in group}
    constraints, waiting = programme.constraints, []
    for place, job in enumerate(programme.jobs):
        by_its_start = constraints.last_start[place] + programme.duration[place] - 1
        if job.held or min(by_its_start, constraints.last_stage[place]) < programme.horizon:
            waiting.append(programme.work_of[place])
    pressed: set[int] = set()
    while waiting:
        if (work := waiting.pop()) not in pressed:
            pressed.add(work)
            waiting += group_of[work] + members(programme.after[work])
    return sorted(pressed)


def _by_model(programme: Programme, allowed: Allowed, deadline: Deadline) -> Found:
    """Sets that cut trips off are too many to list, so each is forbidden when it turns up."""
    try:
        model = _model(programme, allowed, deadline)
        while True:
            outcome = mip.solve(model.builder.build(), deadline, mip_feasibility_tolerance=1e-9)
            if outcome.values is None:
                return Found(None, outcome.finished)
            starts = model.starts(outcome.values)
            met = ((allowed.obstacle(*key), key[1]) for key in programme.keys(starts))
            obstacles = {each for each in met if each[0]}
            if not obstacles:
                return Found(starts)
            for pieces, traffic in obstacles:
                model.forbid(pieces, traffic)
    except mip.TooLargeError:
        return Found(None, certain=False)


def _model(programme: Programme, allowed: Allowed, deadline: Deadline) -> StartModel:
    model = StartModel(programme, programme.useful_stages, deadline)
    listed = allowed.listed

    def offered(stage: int) -> dict[int, float]:
        sets = listed if listed and stage in programme.useful_stages else [0]
        possible = (pieces for pieces in sets if not pieces & ~programme.possible[stage])
        return {pieces: 0.0 for pieces in possible if programme.fits(pieces, stage)}

    if listed is None:
        model.limit_stages()
    else:
        model.choose_sets(offered)
    return model
