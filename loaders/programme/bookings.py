"""Read where works are booked, and settle how long each takes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from roadmaint.loaders.tables import cells, hours, units
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Span, Table
from roadmaint.model.limits import Limits
from roadmaint.model.week import DAY, shift_on
from roadmaint.model.works import Work, whole_stages
from roadmaint.timing.layout import booked_length
from roadmaint.wording import counted, quote

_YEARS = range(1990, 2200)


def booking_fields(table: Table, notes: Notes) -> dict[str, Sequence[object]]:
    """By column and row, with None for a blank."""
    fields = _pattern_fields(table, notes) | {"duration": table.spans("duration")}
    for name in ("start", "end"):
        fields[name] = table.stages_or_dates(name, notes)
        own, within = table.parsed(f"{name}_time", _clock), table.parsed(name, cells.time_of_day)
        fields[f"{name}_time"] = [a or b for a, b in zip(own, within, strict=True)]
    for name in ("fixed", "external"):
        fields[name] = table.parsed(name, cells.yes_or_no)
    return fields


def _pattern_fields(table: Table, notes: Notes) -> dict[str, Sequence[object]]:
    filled = [text for text in table.distinct("working_days") if text]
    if filled and "duration" not in table and all(map(str.isdecimal, filled)):
        notes.assumptions.append(
            f"{table.path}: {quote(table.headings['working_days'])} is duration."
        )
        table.translate("working_days", {text: f"{text} working days" for text in filled})
        table.rename("working_days", "duration")
    days = table.parsed("working_days", hours.days_of)
    both = [each or (None, None) for each in table.parsed("working_hours", hours.days_and_hours)]
    for row, (own, _) in enumerate(both):
        if own and days[row] not in (None, own):
            table.error(row, "working_days and working_hours name different days; mend one")
        days[row] = days[row] or own
    return {"working_days": days, "working_hours": [span for _, span in both]}


def with_booking(work: Work, span: Span | None) -> tuple[Work, str | None]:
    """With its duration settled, and any doubt about that. Raises ValueError."""
    if work.start_time in (None, time()):  # programs write a plain day as its midnight
        work = replace(
            work, start_time=None, end_time=work.end_time if work.end_time != time() else None
        )
    if span and work.end is None:
        work = work.counting(*span)
    if work.working_days == "Mon-Sun":
        work = replace(work, working_days=None)
    if work.working_hours == "00:00-24:00":
        work = replace(work, working_hours=None)
    if work.end_time == time(23, 59):
        work = replace(work, end_time=None)
    start, end = work.start, work.end
    if start is None and (end is not None or work.external):
        cause = "it is external" if end is None else "it has an end"
        way_on = "give one" if end is None else "give one, or use latest_end"
        raise ValueError(f"{cause}, but no start; {way_on}")
    if end is not None and isinstance(start, date) != isinstance(end, date):
        raise ValueError("start and end must be both stages, or both dates")
    if any(isinstance(day, date) and day.year not in _YEARS for day in (start, end)):
        raise ValueError("the year of its start or end must be mistyped")
    if isinstance(start, int) and isinstance(end, int):
        if end < start or (span and span.unit == "stages" and span.amount != end - start + 1):
            raise ValueError(f"stages {start} to {end} are not its duration; mend one")
        return replace(work, duration=end - start + 1), None
    if isinstance(end, date):
        days = booked_length(work) / DAY
        if days <= 0:
            raise ValueError(f"it ends on {end}, before it starts on {start}; mend one")
        doubt = (
            None
            if span is None or _agrees(span, work, days)
            else f"{_text(span)} is not the {days:g} days from its start to its end, which hold"
        )
        return replace(work, **_in_days(days, None)), doubt
    if span is None or span.unit == "stages":
        return replace(work, duration=int(span.amount) if span else 1), None
    return replace(work, **_in_days(units.in_days(*span), _text(span))), None


def _clock(text: str) -> time:
    if (found := cells.time_of_day(text)) is None:
        raise ValueError("is no time of day such as 20:30")
    return found


def _text(span: Span) -> str:
    return counted(span.amount, span.unit.removesuffix("s"))


def _in_days(days: float, text: str | None) -> dict[str, Any]:
    stages = whole_stages(days, Limits.stage_days)
    return {"duration": stages, "duration_days": days, "duration_text": text}


def _shifts_booked(work: Work) -> int:
    assert isinstance(work.start, date)
    assert isinstance(work.end, date)
    days = range(work.start.weekday(), work.start.weekday() + (work.end - work.start).days + 1)
    return sum(bool(shift_on(work.working_days, work.working_hours, day % 7)) for day in days)


def _agrees(span: Span, work: Work, days: float) -> bool:
    """Registers count days, working days or weeks, often without saying which."""
    assert isinstance(work.start, date)
    working = int(np.busday_count(work.start, work.start + timedelta(days=round(days))))
    in_days = abs(span.amount - days) <= 1 or span.amount == working
    if span.unit == "stages":
        return in_days or abs(span.amount - days / 7) < 1.9
    if span.unit in ("days", "working days", "nights", "shifts"):
        return in_days or span.amount == _shifts_booked(work)
    return span.unit == "hours" or abs(units.in_days(*span) - days) < units.DAYS[span.unit]
