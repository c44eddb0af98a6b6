"""Time at work.

A moment is a number of minutes on the local clock, from the first midnight of the year 1. That day
is a Monday, so a moment's place in its week is `moment % WEEK`.
"""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from roadmaint.model.week import DAY


class Spell(NamedTuple):
    """An unbroken stretch of time in which one phase of a work restricts its links."""

    begins: int
    ends: int  # the first minute after it
    phase: str = ""

    @property
    def start(self) -> datetime:
        return as_datetime(self.begins)

    @property
    def end(self) -> datetime:
        return as_datetime(self.ends)

    def moved(self, minutes: int) -> "Spell":
        return Spell(self.begins + minutes, self.ends + minutes, self.phase)

    def meets(self, begins: int, ends: int) -> bool:
        return self.begins < ends and begins < self.ends


def moment_of(day: date, clock: time | None = None) -> int:
    """Without a time of day, the midnight that begins the day."""
    midnight = (day.toordinal() - 1) * DAY
    return midnight if clock is None else midnight + 60 * clock.hour + clock.minute


def day_of(moment: int) -> date:
    return date.fromordinal(moment // DAY + 1)


def as_datetime(moment: int) -> datetime:
    return datetime.min + timedelta(minutes=moment)
