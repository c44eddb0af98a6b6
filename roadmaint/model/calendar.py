"""Putting a calendar's entries on the stages."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date

from roadmaint.model.limits import LAST_STAGE, CalendarEntry, CalendarRow, Limits
from roadmaint.model.week import DAY


def with_calendar(limits: Limits) -> Limits:
    """A stage takes the lowest limit that touches it, and the mean of its days' demand.

    That mean is costed only without periods, where a stage is one equilibrium. An embargo
    sets no limit on a stage, since it holds on its own days.
    """
    touching: dict[int, list[tuple[CalendarRow, float]]] = defaultdict(list)
    for entry in limits.entries:
        first, last = limits.stage_of(entry.first), limits.stage_of(entry.last)
        row = replace(entry.row, max_concurrent=None) if entry.is_embargo else entry.row
        for stage in range(max(first, 1), min(last, LAST_STAGE) + 1):
            touching[stage].append((row, _share(entry, stage, limits)))
    return replace(limits, calendar={s: _merged(rows, limits) for s, rows in touching.items()})


def day_factors(limits: Limits, stage: int) -> list[float]:
    """The demand factor on each of a stage's days."""
    entries = [entry for entry in limits.entries if entry.row.demand_factor]
    if stage not in limits.calendar or not entries:
        return [limits.at(stage).demand_factor] * limits.stage_days
    factors = [1.0] * limits.stage_days
    for entry in entries:
        span = limits.span(entry.first, entry.last)
        first, end = ((moment - limits.opening(stage)) // DAY for moment in span)
        for day in range(max(first, 0), min(end, limits.stage_days)):
            factors[day] = entry.row.demand_factor or 1.0
    return factors


def in_words(entry: CalendarEntry) -> str:
    """Such as: from 2027-07-12 to 2027-07-18 (Summer fair)."""
    if isinstance(entry.first, date):
        one, several = f"on {entry.first}", f"from {entry.first} to {entry.last}"
    else:
        one, several = f"in stage {entry.first}", f"in stages {entry.first} to {entry.last}"
    when = one if entry.first == entry.last else several
    return f"{when} ({entry.name})" if entry.name else when


def by_date(entry: CalendarEntry, limits: Limits) -> CalendarEntry:
    """So that it keeps its days in a plan with another start."""
    first = limits.days(entry.first) if isinstance(entry.first, int) else None
    last = limits.days(entry.last) if isinstance(entry.last, int) else None
    return replace(entry, first=first[0], last=last[1]) if first and last else entry


def _share(entry: CalendarEntry, stage: int, limits: Limits) -> float:
    days = limits.days(stage)
    if not (days and isinstance(entry.first, date) and isinstance(entry.last, date)):
        return 1.0
    return ((min(entry.last, days[1]) - max(entry.first, days[0])).days + 1) / limits.stage_days


def _merged(rows: list[tuple[CalendarRow, float]], limits: Limits) -> CalendarRow:
    if len(rows) == 1 and rows[0][1] == 1:
        return rows[0][0]
    lowest = {}
    for name in ("max_concurrent", "crews", "budget"):
        given = [(getattr(row, name), part) for row, part in rows if getattr(row, name) is not None]
        values = [value for value, _ in given]
        if given and sum(part for _, part in given) < 1 - 1e-9:  # its other days are as usual
            values += [getattr(limits, name)]
        lowest[name] = min((value for value in values if value is not None), default=None)
    changes = [part * (row.demand_factor - 1) for row, part in rows if row.demand_factor]
    return CalendarRow(round(1 + math.fsum(changes), 9) if changes else None, **lowest)
