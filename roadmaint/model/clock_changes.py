"""The hours that a time zone's clocks skip, and those that they show twice."""

from datetime import date, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from roadmaint.model.spells import as_datetime, day_of, moment_of
from roadmaint.model.week import DAY

# Clocks are taken to be steady outside these moments.
_FIRST, _LAST = moment_of(date(1900, 1, 1)), moment_of(date(9998, 1, 1))


class ClockChange(NamedTuple):
    """Minutes of the local clock that never happen, or that happen twice."""

    begins: int
    ends: int
    times: int  # 0 or 2


def changes_between(zone: str | None, begins: int, ends: int) -> list[ClockChange]:
    """In order, and cut to these two moments."""
    if zone is None:
        return []
    return [
        ClockChange(max(change.begins, begins), min(change.ends, ends), change.times)
        for year in range(_year(begins), _year(ends) + 1)
        for change in _changes_in(zone, year)
        if change.begins < ends and begins < change.ends
    ]


def true_minutes(zone: str | None, begins: int, ends: int) -> int:
    """How long it really is from one moment to another."""
    changes = changes_between(zone, begins, ends)
    return ends - begins + sum((each.times - 1) * (each.ends - each.begins) for each in changes)


def _year(moment: int) -> int:
    return day_of(min(max(moment, _FIRST), _LAST)).year


@cache
def _changes_in(zone: str, year: int) -> tuple[ClockChange, ...]:
    info = ZoneInfo(zone)

    def offset(moment: int) -> timedelta:
        """Within a change, this is still the offset from before it."""
        return as_datetime(moment).replace(tzinfo=info).utcoffset() or timedelta()

    changes = []
    for midnight in range(moment_of(date(year, 1, 1)), moment_of(date(year + 1, 1, 1)), DAY):
        before, after = offset(midnight), offset(midnight + DAY)
        if before != after:
            ends = next(m for m in range(midnight, midnight + DAY + 1) if offset(m) != before)
            length = abs(after - before) // timedelta(minutes=1)
            changes.append(ClockChange(ends - length, ends, 0 if after > before else 2))
    return tuple(changes)
