"""The schedule as an iCalendar file: an all-day event for each work."""

import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from roadmaint.errors import InputError
from roadmaint.model.plan import Plan, Slot
from roadmaint.model.week import in_words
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
        assert slot.start_date
        assert slot.end_date
        event = Event()
        # The same in each of a network's plans, so that importing a revision updates the events.
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, f"{plan.network}\n{slot.work}")))
        event.add("sequence", sequence)
        event.add("dtstamp", datetime.now(UTC))
        event.add("summary", ": ".join(filter(None, (slot.work, slot.name))))
        how = " ".join(
            filter(
                None,
                (
                    slot.option and f"({slot.option})",
                    in_words(slot.working_days, slot.working_hours),
                ),
            )
        )
        event.add(
            "description", f"Stages {slot.start} to {slot.end} of plan {plan.name}. {how}".strip()
        )
        event.add("dtstart", slot.start_date)
        event.add("dtend", slot.end_date + timedelta(days=1))  # exclusive
        event.add("status", status)
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _slots(store: Store, plan: Plan) -> Iterator[tuple[Slot, str]]:
    """With the works still to come that were dropped since the plan that it goes on from."""
    yield from ((slot, "CONFIRMED") for slot in sorted(plan.slots, key=lambda s: (s.start, s.end)))
    kept = {*plan.starts, *plan.left_out}
    past = plan.limits.days(plan.limits.first_open) if plan.limits else None
    with suppress(InputError):  # it may have been deleted
        for slot in store.read_plan(plan.from_plan).slots if plan.from_plan and past else ():
            if slot.work not in kept and past and slot.end_date and slot.end_date >= past[0]:
                yield slot, "CANCELLED"
