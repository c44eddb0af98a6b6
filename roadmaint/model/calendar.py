"""Putting a calendar's spells on the stages."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date

from roadmaint.model.limits import LAST_STAGE, CalendarRow, Limits, Spell


def with_calendar(limits: Limits) -> Limits:
    """A stage takes the lowest limit that touches it, and the mean of its days' demand."""
    touching: dict[int, list[tuple[CalendarRow, float]]] = defaultdict(list)
    for spell in limits.spells:
        first, last = limits.stage_of(spell.first), limits.stage_of(spell.last)
        for stage in range(max(first, 1), min(last, LAST_STAGE) + 1):
            touching[stage].append((spell.row, _share(spell, stage, limits)))
    return replace(limits, calendar={s: _merged(rows, limits) for s, rows in touching.items()})


def by_date(spell: Spell, limits: Limits) -> Spell:
    """So that it keeps its days in a plan with another start."""
    first = limits.days(spell.first) if isinstance(spell.first, int) else None
    last = limits.days(spell.last) if isinstance(spell.last, int) else None
    return replace(spell, first=first[0], last=last[1]) if first and last else spell


def _share(spell: Spell, stage: int, limits: Limits) -> float:
    days = limits.days(stage)
    if not (days and isinstance(spell.first, date) and isinstance(spell.last, date)):
        return 1.0
    return ((min(spell.last, days[1]) - max(spell.first, days[0])).days + 1) / limits.stage_days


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
