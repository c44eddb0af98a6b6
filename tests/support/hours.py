"""When a work is at work, found by stepping through real hours. It shares no code with roadmaint.

An hour is the local time at which it begins. The one that the clocks repeat is met twice, and the
second has `fold` 1. The one that they skip is never met.
"""

from datetime import UTC, date, datetime, time, timedelta
from itertools import takewhile
from typing import NamedTuple
from zoneinfo import ZoneInfo

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
DAYS = {
    None: range(7),
    "Mon-Sun": range(7),
    "Mon-Fri": range(5),
    "Sat-Sun": (5, 6),
    "Wed, Sun": (2, 6),
}
BY_DAY = "Mon-Fri: 07:00-19:00; Sat-Sun: 08:00-12:00"


class Laid(NamedTuple):
    """One phase."""

    phase: object
    begins: datetime
    ends: datetime
    hours: list


def hours_from(local, zone):
    clocks = ZoneInfo(zone or "UTC")
    moment = local.replace(tzinfo=clocks).astimezone(UTC)
    while True:
        yield moment.astimezone(clocks).replace(tzinfo=None)
        moment += HOUR


def hours_between(begins, ends, zone):
    return list(takewhile(lambda hour: hour < ends, hours_from(begins, zone)))


def shift_of(days, hours, hour):
    """The day whose shift holds this hour, if any does."""
    if hours == BY_DAY:
        hours = "07:00-19:00" if hour.weekday() < 5 else "08:00-12:00"
    first, last = (int(clock[:2]) for clock in (hours or "00:00-24:00").split("-"))
    day = hour.date() - DAY if first >= last > hour.hour else hour.date()
    inside = first <= hour.hour < last if first < last else not last <= hour.hour < first
    return day if inside and day.weekday() in DAYS[days] else None


class Walker:
    """Lays jobs out on the stages of one plan."""

    def __init__(self, limits):
        self.limits, self.zone, self._laid = limits, limits.time_zone, {}

    def opening(self, stage):
        return datetime.combine(self.limits.start, time()) + (stage - 1) * self.length

    @property
    def length(self):
        return self.limits.stage_days * DAY

    def stage(self, moment):
        return (moment - self.opening(1)) // self.length + 1

    def booked(self, one):
        if isinstance(one.start, date):
            return datetime.combine(one.start, one.start_time or time())
        return one.start and self.opening(one.start)

    def begins(self, job, start):
        if booked := self.booked(job):
            return booked + (start - self.stage(booked)) * self.length
        opens = job.earliest_start
        in_stages = any(_in_stages(phase) for phase in job.phases or [job])
        if isinstance(opens, date) and not in_stages:
            midnight = datetime.combine(opens, time())
            if self.stage(midnight) == start:
                return midnight
        return self.opening(start)

    def lay(self, job, start, *, as_in_its_row):
        """`start` is the stage of its true beginning, which may lie before the plan."""
        if (key := (job.id, job.option, start)) not in self._laid:
            self._laid[key] = self._lay(job, self.begins(job, start), as_in_its_row)
        return self._laid[key]

    def _lay(self, job, begins, as_in_its_row):
        booking, laid = self.booked(job), []
        for phase in job.phases or [job]:
            first = (self.booked(phase) or laid[-1].ends) if laid else booking or begins
            owed = 0 if booking and as_in_its_row else self._owed_anywhere(phase)
            by_the_clock = self._phase(phase, first, owed, self.zone if phase.hours else None)
            real = hours_between(by_the_clock.hours[0], by_the_clock.ends, self.zone)
            hours = by_the_clock.hours if phase.hours else [h for h in real if _shift(phase, h)]
            laid.append(by_the_clock._replace(hours=hours))
        if not booking or begins == booking:
            return laid
        moved = []
        for old in laid:
            first = max([begins, *(old.begins + delay for delay in _delays(old, laid, moved))])
            moved.append(self._phase(old.phase, first, len(old.hours), self.zone))
        return moved

    def _owed_anywhere(self, phase):
        midnights = [datetime(2024, 1, 1) + day * DAY for day in range(7)]
        if not (phase.working_days or phase.working_hours) or phase.hours or phase.end:
            return 0
        if phase.shifts:
            return max(len(self._phase(phase, each, 0, None).hours) for each in midnights)
        if phase.duration_days:
            return self._most(phase, phase.duration_days * DAY)
        return self._most(phase, phase.duration * self.length) if self.length < 7 * DAY else 0

    def _most(self, phase, length):
        midnights = (datetime(2024, 1, 1) + day * DAY for day in range(7))
        return max(
            sum(bool(_shift(phase, hour)) for hour in hours_between(each, each + length, None))
            for each in midnights
        )

    def _phase(self, phase, begins, owed, zone):
        ends = _after_shifts(phase, begins) if phase.shifts else self._usual_end(phase, begins)
        first_day = begins.date() if phase.shifts or phase.hours else date.min
        ahead = (h for h in hours_from(begins, zone) if (d := _shift(phase, h)) and d >= first_day)
        wanted = int(max(owed, phase.hours or 0))
        hours = []
        while len(hours) <= wanted or hours[-1] < ends:
            hours.append(next(ahead))
        usual = [hour for hour in hours if hour < ends]
        if not wanted and not usual:
            return self._phase(phase, begins, self._most(phase, ends - begins), zone)
        is_exact = isinstance(phase.end, date) and wanted
        other_weekday = is_exact and (begins - self.booked(phase)) % (7 * DAY)
        if len(usual) < wanted or (is_exact and len(usual) > wanted) or other_weekday:
            return Laid(phase, begins, hours[wanted - 1] + HOUR, hours[:wanted])
        return Laid(phase, begins, ends, usual)

    def _usual_end(self, phase, begins):
        if isinstance(phase.end, date):
            end = datetime.combine(phase.end, phase.end_time or time())
            return (
                begins + (end - self.booked(phase)) + (DAY if phase.end_time is None else 0 * DAY)
            )
        if phase.hours:
            return begins
        if phase.duration_days:
            return begins + phase.duration_days * DAY
        return self.opening(self.stage(begins) + phase.duration)


def _delays(old, booked, moved):
    """How much later each phase before it would have a phase start."""
    pairs = [
        (a, b, a.hours[-1] + HOUR, b.hours[-1] + HOUR) for a, b in zip(booked, moved, strict=False)
    ]
    if ended := [(was, now) for _, _, was, now in pairs if was <= old.begins]:
        yield max(ended)[1] - max(ended)[0]
    for a, b, was, now in pairs:
        if was > old.begins:
            yield b.begins - a.begins if old.begins - a.begins <= was - old.begins else now - was


def _in_stages(phase):
    return not (isinstance(phase.end, date) or phase.shifts or phase.hours or phase.duration_days)


def _shift(phase, hour):
    return shift_of(phase.working_days, phase.working_hours, hour)


def _after_shifts(phase, begins):
    """Each hour is a share of its shift, by the clock."""
    done = 0.0
    for hour in hours_from(begins, None):
        if (day := _shift(phase, hour)) and day >= begins.date():
            midnight = datetime.combine(day, time())
            done += 1 / sum(_shift(phase, midnight + step * HOUR) == day for step in range(48))
            if done > phase.shifts - 1e-9:
                return hour + HOUR
    return None
