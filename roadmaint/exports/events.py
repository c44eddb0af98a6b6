"""The schedule as an iCalendar file: an all-day event for each work."""

import uuid
from datetime import UTC, date, datetime, timedelta

from roadmaint.errors import InputError
from roadmaint.model.plan import Plan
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
    for row in store.query("plan-works", {"plan": plan.name}):
        event = Event()
        # The same for each export, so that importing again updates the events.
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, f"{plan.name}\n{row['work']}")))
        event.add("dtstamp", datetime.now(UTC))
        event.add("summary", ": ".join(filter(None, (row["work"], row["name"]))))
        event.add("description", f"Stages {row['start']} to {row['end']} of plan {plan.name}.")
        event.add("dtstart", date.fromisoformat(row["start_date"]))
        event.add("dtend", date.fromisoformat(row["end_date"]) + timedelta(days=1))  # exclusive
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())
