"""Weekly patterns, as sets of minutes: bit m stands for the m-th minute from Monday's first."""

import re
from functools import lru_cache

DAY = 1440
WEEK = 7 * DAY
ALWAYS = (1 << WEEK) - 1
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


Run = tuple[int, int]  # a first minute, and the one after the last


@lru_cache(maxsize=4096)
def pattern(days: str | None, hours: str | None) -> int:
    """Of texts as they are stored: `Mon-Wed, Sat` and `07:00-09:00, 20:00-05:00`. None is all.

    A night belongs to the day on which it begins. Hours that differ by day name their own days:
    `Mon-Thu: 05:00-17:00; Fri: 05:00-12:00`.
    """
    minutes = 0
    for weekday in range(7):
        for first, end in shift_on(days, hours, weekday):
            minutes |= between(first, end) << weekday * DAY
    return (minutes | minutes >> WEEK) & ALWAYS


@lru_cache(maxsize=4096)
def shift_on(days: str | None, hours: str | None, weekday: int) -> tuple[Run, ...]:
    """The working hours that begin on one weekday, in minutes from its first. It may have none."""
    parts = [(days or "Mon-Sun", hours or "00:00-24:00")]
    if hours and hours[0].isalpha():
        parts = [(part.split(": ")[0], part.split(": ")[1]) for part in hours.split("; ")]
    minutes = 0
    for own_days, own_hours in parts:
        if weekday not in _weekdays(own_days):
            continue
        for span in own_hours.split(", "):
            first, last = (int(clock[:2]) * 60 + int(clock[3:]) for clock in span.split("-"))
            minutes |= between(first, last if last > first else last + DAY)
    return _runs(minutes)


def runs_between(minutes: int, begins: int, ends: int) -> list[Run]:
    """A pattern's unbroken runs between two moments, which count from any Monday."""
    if minutes == ALWAYS:
        return [(begins, ends)] if begins < ends else []
    found: list[Run] = []
    in_a_week = _runs(minutes)
    for monday in range(begins - begins % WEEK, ends, WEEK):
        for first, last in in_a_week:
            first, last = max(monday + first, begins), min(monday + last, ends)
            if first >= last:
                continue
            if found and found[-1][1] == first:  # it runs on from Sunday
                first = found.pop()[0]
            found.append((first, last))
    return found


def _weekdays(days: str) -> list[int]:
    runs = ((DAY_NAMES.index(run[:3]), DAY_NAMES.index(run[-3:])) for run in days.split(", "))
    return [day for first, last in runs for day in range(first, last + 1)]


@lru_cache(maxsize=4096)
def _runs(minutes: int) -> tuple[Run, ...]:
    return tuple(run.span() for run in re.finditer("1+", f"{minutes:b}"[::-1]))


def between(first: int, end: int) -> int:
    return (1 << end) - (1 << first)


def over_days(minutes: int, weekday: int, days: int) -> int:
    """A pattern, laid out from the midnight that begins this weekday."""
    weeks = sum(minutes << week * WEEK for week in range((weekday + days) // 7 + 1))
    return weeks >> weekday * DAY & between(0, days * DAY)


def in_words(days: str | None, hours: str | None) -> str:
    return hours if hours and hours[0].isalpha() else " ".join(filter(None, (days, hours)))


def first_of(minutes: int) -> str:
    """Such as Mon 07:00."""
    day, minute = divmod((minutes & -minutes).bit_length() - 1, DAY)
    return f"{DAY_NAMES[day]} {minute // 60:02}:{minute % 60:02}"
