"""Taking a stored plan up again, to ask about changes to it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from roadmaint.deadline import Deadline
from roadmaint.engine.alternatives import nearest_first
from roadmaint.engine.limits import on_network
from roadmaint.engine.pricing import Priced
from roadmaint.engine.replanning import booked_as, inheriting, limits_in, starts_in
from roadmaint.engine.run import running
from roadmaint.model.plan import Plan
from roadmaint.model.why import Why
from roadmaint.model.works import Work
from roadmaint.options.planning import EvaluateCall
from roadmaint.progress import Progress
from roadmaint.store import Store, StoredNetwork


@contextmanager
def taken_up(
    plan: Plan, stored: StoredNetwork, call: EvaluateCall, store: Store | None = None
) -> Iterator[Priced]:
    """`stored` is what the plan was made from. See `running` for the store."""
    limits = on_network(limits_in(plan, call.progress), stored.network)
    days = {}
    if plan.method == "evaluated" and limits.by_hour:
        days = {slot.work: slot.start_date for slot in plan.slots if slot.start_date}
    works, call = _as_booked(stored.works, plan), inheriting(call, plan)
    with running(stored, call, works, limits, store=store, first_days=days) as run:
        programme = run.programme()
        starts = starts_in(plan, programme)
        assert starts
        yield Priced(
            run, programme.over(max(len(plan.stages), programme.last_stage(starts))), starts
        )


def why_of_all(
    store: Store, name: str, seconds: float, progress: Progress, *, keep: bool = False
) -> list[Why]:
    """The nearest starts first. Nothing for a plan whose costs came from outside."""
    deadline = Deadline(seconds)
    if not seconds or store.read_plan(name).relative_gap is None:
        return []
    plan, stored, revision = store.pull_plan(name)
    with taken_up(plan, stored, EvaluateCall(progress=progress), store) as priced:
        answers = nearest_first(priced, deadline)
    if keep:
        for answer in answers:
            store.save_why(answer, revision)
    return answers


def _as_booked(works: Sequence[Work], plan: Plan) -> list[Work]:
    """With the bookings that the plan took from an earlier one."""
    slots, limits = {slot.work: slot for slot in plan.slots}, plan.limits
    booked = []
    for work in works:
        slot = slots.get(work.id)
        if slot is None:
            if work.start is not None:  # it is left out, but others may have to follow it
                booked.append(work)
            continue
        if work.start is None and slot.booked_start:
            start: int | date = slot.booked_start
            if limits and (day := slot.booked_date):
                start = limits.stage_of(day) if work.counts_stages else day
            work = work.changed(start=start, rebooked=True)
        booked.append(booked_as(work, slot.booked_option))
    return booked
