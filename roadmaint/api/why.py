"""Why a work is where it is: what each other start would cost, or the rule against it."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from roadmaint.deadline import Deadline
from roadmaint.engine.alternatives import every_start, nearest_first
from roadmaint.engine.connection import open_store
from roadmaint.engine.limits import named_work
from roadmaint.engine.replanning import inheriting, limits_in, starts_in
from roadmaint.engine.run import Run, Setting, running
from roadmaint.errors import InputError
from roadmaint.model.calendar import with_calendar
from roadmaint.model.plan import Plan
from roadmaint.model.why import Why
from roadmaint.model.works import Work
from roadmaint.options.declaring import keywords_of
from roadmaint.options.planning import EvaluateCall, WhyCall
from roadmaint.progress import Progress
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.store import Store, StoredNetwork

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
        with _taken_up(store, plan, stored, EvaluateCall(**shared)) as (run, programme, starts):
            position = list(programme.problem.works).index(work.id)
            answer = replace(every_start(run, programme, starts, position), plan=plan.name)
        store.save_why(answer, revision)
    return answer


def why_of_all(
    store: Store, name: str, seconds: float, progress: Progress, *, keep: bool = False
) -> list[Why]:
    """The nearest starts first. Nothing for a plan whose costs came from outside."""
    deadline = Deadline(seconds)
    if not seconds or store.read_plan(name).relative_gap is None:
        return []
    plan, stored, revision = store.pull_plan(name)
    with _taken_up(store, plan, stored, EvaluateCall(progress=progress)) as taken:
        answers = nearest_first(*taken, deadline)
    for answer in answers if keep else ():
        store.save_why(answer, revision)
    return answers


@contextmanager
def _taken_up(
    store: Store, plan: Plan, stored: StoredNetwork, call: EvaluateCall
) -> Iterator[tuple[Run, Programme, Starts]]:
    limits = with_calendar(limits_in(plan, call.progress))
    limits = replace(limits, by_hour=bool(stored.network.week.periods))
    setting = Setting(store, stored, inheriting(call, plan), None, time.monotonic())
    with running(setting, _as_booked(stored.works, plan), limits) as run:
        programme = run.programme().over(len(plan.stages))
        starts = starts_in(plan, programme)
        assert starts
        yield run, programme, starts


def _as_booked(works: Sequence[Work], plan: Plan) -> list[Work]:
    """With the bookings that the plan took from an earlier one."""
    slots, limits = {slot.work: slot for slot in plan.slots}, plan.limits
    booked = []
    for work in works:
        slot = slots.get(work.id)
        if work.start is None and slot and slot.booked_start:
            day = slot.booked_date
            work = work.changed(start=limits.stage_of(day) if limits and day else slot.booked_start)
        elif work.start is None and not slot:
            continue
        booked.append(
            replace(work, option=slot.booked_option) if slot and slot.booked_option else work
        )
    return booked
