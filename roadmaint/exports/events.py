"""The schedule as an iCalendar file: an all-day event for each work, or each phase."""

import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from roadmaint.errors import InputError
from roadmaint.model.plan import PhaseSlot, Plan, Slot
from roadmaint.model.week import DAY, in_words
from roadmaint.store import Store


def as_calendar(store: Store, plan: Plan) -> bytes:
    from icalendar import Calendar, Event

    if plan.stages[0].start_date is None:
        raise InputError(
            f"Plan {plan.name!r} has no dates, so it makes no calendar. "
            "Plan it again with --start, and --stage-days."
        )
    calendar = Calendar()
    calendar.add("prodid", "-//roadmaint//road works plan//EN")
    calendar.add("version", "2.0")
    sequence = store.plan_facts(plan.name)["sequence"]
    for slot, status in _slots(store, plan):
        whole = PhaseSlot("", slot.start, slot.end, slot.start_date, slot.end_date)
        for place, phase in enumerate(slot.phases or [whole]):
            assert phase.start_date
            assert phase.end_date
            event = Event()
            # The same in each of a network's plans, so that importing a revision updates it.
            names = [plan.network, slot.work, phase.phase] if place else [plan.network, slot.work]
            event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, "\n".join(names))))
            event.add("sequence", sequence)
            event.add("dtstamp", datetime.now(UTC))
            title = ": ".join(filter(None, (slot.work, slot.name)))
            event.add("summary", f"{title} (phase {phase.phase})" if phase.phase else title)
            about = (
                f"Stages {phase.start} to {phase.end} of plan {plan.name}.",
                slot.option and f"({slot.option})",
                in_words(slot.working_days, slot.working_hours),
                _times(slot, phase.phase),
            )
            event.add("description", " ".join(filter(None, about)))
            event.add("dtstart", phase.start_date)
            event.add("dtend", phase.end_date + timedelta(days=1))  # the format leaves this day out
            event.add("status", status)
            event.add("transp", "TRANSPARENT")
            calendar.add_component(event)
    return bytes(calendar.to_ical())


def _times(slot: Slot, phase: str) -> str:
    """An all-day event would hide these."""
    spells = [spell for spell in slot.spells if spell.phase == phase]
    if not spells or not (spells[0].begins % DAY or spells[-1].ends % DAY):
        return ""
    return f"At work from {spells[0].start:%Y-%m-%d %H:%M} to {spells[-1].end:%Y-%m-%d %H:%M}."


def _slots(store: Store, plan: Plan) -> Iterator[tuple[Slot, str]]:
    """With the works still to come that were dropped since the plan that it goes on from."""
    yield from ((slot, "CONFIRMED") for slot in sorted(plan.slots, key=lambda s: (s.start, s.end)))
    kept = {*plan.starts, *plan.left_out}
    past = plan.limits.days(plan.limits.first_open) if plan.limits else None
    if not plan.from_plan or not past:
        return
    with suppress(InputError):  # it may have been deleted
        for slot in store.read_plan(plan.from_plan).slots:
            if slot.work not in kept and slot.end_date and slot.end_date >= past[0]:
                yield slot, "CANCELLED"
