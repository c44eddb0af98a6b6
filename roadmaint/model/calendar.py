"""Putting a calendar's entries on the stages."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date

from roadmaint.model.limits import LAST_STAGE, CalendarEntry, CalendarRow, Limits


def with_calendar(limits: Limits) -> Limits:
    """A stage takes the lowest limit that touches it, and the mean of its days' demand."""
    touching: dict[int, list[tuple[CalendarRow, float]]] = defaultdict(list)
    for entry in limits.entries:
        first, last = limits.stage_of(entry.first), limits.stage_of(entry.last)
        for stage in range(max(first, 1), min(last, LAST_STAGE) + 1):
            touching[stage].append((entry.row, _share(entry, stage, limits)))
    return replace(limits, calendar={s: _merged(rows, limits) for s, rows in touching.items()})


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
