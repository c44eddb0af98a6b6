"""What a plan takes from the one that it goes on from."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import TypeVar

from roadmaint.errors import InputError
from roadmaint.model.calendar import by_date
from roadmaint.model.limits import CalendarEntry, CalendarRow, Limits
from roadmaint.model.plan import Plan, Slot
from roadmaint.model.works import Work
from roadmaint.options.planning import LOOSEST_GAP, EvaluateCall, PlanCall, ProgrammeCall
from roadmaint.options.solving import DEFAULT_GAP
from roadmaint.progress import Progress
from roadmaint.scheduling.programme import Programme, Starts
from roadmaint.wording import listing

Call = TypeVar("Call", PlanCall, EvaluateCall)


def inheriting(call: Call, earlier: Plan) -> Call:
    if earlier.relative_gap is None and not call.costs:
        raise InputError(f"Plan {earlier.name!r} had its costs from a file. Give --costs again.")
    given = {
        name: getattr(call, name)
        for name in ("network", "objective", "value_of_time", "currency", "cut_off_penalty")
    }
    taken = {name: getattr(earlier, name) for name, value in given.items() if value is None}
    gap = earlier.relative_gap if call.gap == DEFAULT_GAP else None
    return replace(call, **taken, gap=min(gap, LOOSEST_GAP) if gap else call.gap)


def limits_in(earlier: Plan, progress: Progress) -> Limits:
    if earlier.limits:
        return earlier.limits
    progress.note(
        f"Plan {earlier.name!r} was stored without its crews, budget and calendar limits. "
        "If it had any, give them again."
    )
    stages, first = earlier.stages, earlier.stages[0]
    days = (
        (first.end_date - first.start_date).days + 1 if first.start_date and first.end_date else 7
    )
    varied = (stage for stage in stages if stage.demand_factor != 1)
    entries = tuple(CalendarEntry(s.number, s.number, CalendarRow(s.demand_factor)) for s in varied)
    return Limits(
        earlier.max_concurrent,
        len(stages),
        start=first.start_date,
        stage_days=days,
        entries=entries,
    )


def rebooked(works: Sequence[Work], earlier: Plan, limits: Limits) -> list[Work]:
    """A work whose row has no start is booked where that plan had it.

    One that starts as it did there has that plan's option as its booked one.
    """
    slots = {slot.work: slot for slot in earlier.slots}
    booked = []
    for work in works:
        if slot := slots.get(work.id):
            stays = work.start is None or limits.stage_of(work.start) == _stage(slot, limits)
            if stays:
                work = booked_as(work, slot.option)
            if work.start is None:
                work = work.changed(start=_start(work, slot, earlier, limits), rebooked=True)
        booked.append(work)
    return booked


def booked_as(work: Work, option: str | None) -> Work:
    """With this as its booked option, if it has one of that name."""
    if option == work.option or not any(job.option == option for job in work.options):
        return work
    return replace(work.changed(rebooked=True), option=option or "")


def _start(work: Work, slot: Slot, earlier: Plan, limits: Limits) -> int | date:
    """The slot's day where that matters, as it does with periods, and else its stage."""
    if slot.start_date and limits.start and not work.counts_stages:
        within_a_stage = slot.start_date != earlier.stages[slot.start - 1].start_date
        if within_a_stage or limits.by_hour:
            return slot.start_date
    return _stage(slot, limits)


def moves_not_taken(works: Sequence[Work], earlier: Plan) -> str:
    """A reminder, if that plan moved works whose rows still have them where they were."""
    moves = {slot.work: slot for slot in earlier.slots if slot.moved}
    left = [
        work.name or work.id
        for work in works
        if work.id in moves
        and work.start
        and work.start in (moves[work.id].booked_date, moves[work.id].booked_start)
    ]
    if not left:
        return ""
    return (
        f"{earlier.name} moved {listing(left, most=5)}, but the works file still has the old "
        "dates, and those are the bookings. To accept a move, change its start there. The options "
        "that it chose for the other works stand as booked."
    )


def starts_in(earlier: Plan, programme: Programme) -> Starts | None:
    """Its schedule, if it has all these works."""
    slots = {slot.work: slot for slot in earlier.slots}
    if any(work.id not in slots for work in programme.works):
        return None
    starts = [0] * len(programme.jobs)
    for place, job in enumerate(programme.jobs):
        if job.option == (slots[job.id].option or ""):
            stage = _stage(slots[job.id], programme.limits)
            starts[place] = stage if stage >= 1 else max(job.booked_stage, 1)
    return tuple(starts) if len(programme.chosen(tuple(starts))) == len(programme) else None


def problem_digest(network: str, works: Sequence[Work], limits: Limits, call: ProgrammeCall) -> str:
    """Alike for two plans of one problem. `network` is the digest of that."""
    asked = call.objective or "delay", call.value_of_time, call.cut_off_penalty, call.costs
    entries = tuple(by_date(entry, limits) for entry in limits.entries)
    text = repr((network, works, replace(limits, entries=entries, pins={}), limits.pins, asked))
    return hashlib.sha256(text.encode()).hexdigest()


def _stage(slot: Slot, limits: Limits) -> int:
    return limits.stage_of(slot.start_date) if slot.start_date and limits.start else slot.start
