"""Weekly patterns, as sets of minutes: bit m stands for the m-th minute from Monday's first."""

from functools import lru_cache, reduce
from operator import or_

DAY = 1440
WEEK = 7 * DAY
ALWAYS = (1 << WEEK) - 1
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@lru_cache(maxsize=4096)
def pattern(days: str | None, hours: str | None) -> int:
    """Of texts as they are stored: `Mon-Wed, Sat` and `07:00-09:00, 20:00-05:00`. None is all.

    A night belongs to the day on which it begins. Hours that differ by day name their own days:
    `Mon-Thu: 05:00-17:00; Fri: 05:00-12:00`.
    """
    if hours and hours[0].isalpha():
        return reduce(or_, (pattern(*part.split(": ")) for part in hours.split("; ")))
    a_day = 0
    for span in (hours or "00:00-24:00").split(", "):
        first, last = (int(clock[:2]) * 60 + int(clock[3:]) for clock in span.split("-"))
        a_day |= between(first, last if last > first else last + DAY)
    minutes = 0
    for run in (days or "Mon-Sun").split(", "):
        for day in range(DAY_NAMES.index(run[:3]), DAY_NAMES.index(run[-3:]) + 1):
            minutes |= a_day << day * DAY
    return (minutes | minutes >> WEEK) & ALWAYS


def between(first: int, end: int) -> int:
    return (1 << end) - (1 << first)


def over_days(minutes: int, weekday: int, days: int) -> int:
    """A pattern, laid out from the midnight that begins this weekday."""
    weeks = sum(minutes << week * WEEK for week in range((weekday + days) // 7 + 1))
    return weeks >> weekday * DAY & between(0, days * DAY)


def count_within(minutes: int, first: int, length: int) -> int:
    """How many of a pattern's minutes lie in a stretch of time, given from any Monday."""
    weeks, rest = divmod(length, WEEK)
    twice = minutes << WEEK | minutes
    return weeks * minutes.bit_count() + (twice >> first % WEEK & between(0, rest)).bit_count()


def in_words(days: str | None, hours: str | None) -> str:
    return hours if hours and hours[0].isalpha() else " ".join(filter(None, (days, hours)))


def first_of(minutes: int) -> str:
    """Such as Mon 07:00."""
    day, minute = divmod((minutes & -minutes).bit_length() - 1, DAY)
    return f"{DAY_NAMES[day]} {minute // 60:02}:{minute % 60:02}"
