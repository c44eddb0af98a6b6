"""The checker's own account of when a job is at work. It walks the calendar hour by hour."""

import math
import re
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from itertools import count
from typing import NamedTuple
from zoneinfo import ZoneInfo

from roadmaint.model.limits import Limits
from roadmaint.model.spells import as_datetime, moment_of
from roadmaint.model.week import ALWAYS, DAY, WEEK, Run, shift_on
from roadmaint.model.works import Work

_HOUR = 60


class Walked(NamedTuple):
    """One phase."""

    begins: int  # on site
    ends: int
    at_work: list[Run]
    minutes: int


def start_of(job: Work, limits: Limits) -> int | None:
    """The moment that is booked, if any."""
    if isinstance(job.start, date):
        return moment_of(job.start, job.start_time)
    return None if job.start is None else limits.opening(job.start)


def walk(job: Work, begins: int, limits: Limits, *, is_booked: bool) -> list[Walked]:
    """By phase. `is_booked` says that the job is the option that the work's rows book."""
    booked_start = start_of(job, limits)
    if booked_start is None:
        return _in_turn(job, begins, limits, own_hours=False)
    booked = _in_turn(job, booked_start, limits, own_hours=is_booked and not job.rebooked)
    if begins == booked_start:
        return booked
    phases: list[Walked] = []
    for phase, old in zip(job.every_phase, booked, strict=True):
        delays, gaps = [], []
        for was, now in zip(booked, phases, strict=False):
            old_end, new_end = was.at_work[-1][1], now.at_work[-1][1]
            if old_end <= old.begins:
                gaps.append((old_end, new_end))
            elif 2 * old.begins <= was.begins + old_end:
                delays.append(now.begins - was.begins)
            else:
                delays.append(new_end - old_end)
        if gaps:
            delays.append(max(gaps)[1] - max(gaps)[0])
        first = max([begins, *(old.begins + delay for delay in delays)])
        phases.append(_phase(phase, first, old.minutes, limits, limits.time_zone))
    return phases


def _in_turn(job: Work, begins: int, limits: Limits, *, own_hours: bool) -> list[Walked]:
    phases: list[Walked] = []
    for phase in job.every_phase:
        if phases:
            own = start_of(phase, limits)
            begins = phases[-1].ends if own is None else own
        owed = 0 if own_hours else _owed_anywhere(phase, limits)
        zone = limits.time_zone if phase.amount.unit == "hours" else None
        walked = _phase(phase, begins, owed, limits, zone)
        _, minutes = _worked(phase, walked.at_work[0][0], limits.time_zone, until=walked.ends)
        phases.append(walked._replace(minutes=minutes))
    return phases


def _owed_anywhere(phase: Work, limits: Limits) -> int:
    size, unit = phase.amount
    if phase.pattern == ALWAYS:
        return 0
    if unit == "shifts":
        spans = [_over_shifts(phase, day * DAY, size) for day in range(7)]
        return max(_worked(phase, first, None, until=last)[1] for first, last in spans)
    if unit == "days":
        length = max(round(size * DAY), 1)
    elif unit == "stages" and limits.stage_days < 7:
        length = phase.duration * limits.stage_days * DAY
    else:
        return 0
    return _most_minutes(phase, length) or length


def _phase(phase: Work, begins: int, owed: int, limits: Limits, zone: str | None) -> Walked:
    size, unit = phase.amount
    first, ends, on_its_weekday = begins, begins, True
    if unit == "stages":
        ends = limits.opening(limits.stage_at(begins) + phase.duration)
    elif unit == "days":
        ends += max(round(size * DAY), 1)
    elif unit == "hours":
        first, owed = _over_shifts(phase, begins, 1)[0], max(owed, round(size * _HOUR), 1)
    elif unit == "shifts":
        first, ends = _over_shifts(phase, begins, size)
    elif isinstance(phase.start, date) and isinstance(phase.end, date):
        booked = moment_of(phase.start, phase.start_time)
        ends += moment_of(phase.end, phase.end_time) + (0 if phase.end_time else DAY) - booked
        on_its_weekday = begins % WEEK == booked % WEEK
    runs, minutes = _worked(phase, first, zone, until=max(first, ends))
    if not minutes and not owed:
        owed = _most_minutes(phase, ends - begins) or ends - begins
    if minutes < owed or (unit == "booking" and owed and (minutes > owed or not on_its_weekday)):
        runs, _ = _worked(phase, first, zone, owed=owed)
        ends, minutes = runs[-1][1], owed
    return Walked(begins, ends, runs, minutes)


def _most_minutes(phase: Work, length: int) -> int:
    return max(_worked(phase, day * DAY, None, until=day * DAY + length)[1] for day in range(7))


def _worked(
    phase: Work, begins: int, zone: str | None, *, until: float = math.inf, owed: float = math.inf
) -> tuple[list[Run], int]:
    """Its runs and its true minutes at work, up to a moment or until it has done what it owes."""
    if phase.pattern == ALWAYS and zone is None:  # no hour differs from another
        ends = int(min(until, begins + owed))
        return [(begins, ends)], ends - begins
    marks, runs, minutes = _marks(phase.pattern), list[Run](), 0
    hour = begins - begins % _HOUR
    while hour < until and minutes < owed:
        for first, last, times in _in_hour(marks, hour, zone):
            first, last = max(first, begins), int(min(last, until))
            if first >= last or minutes >= owed:
                continue
            if minutes + times * (last - first) > owed:
                last = first + math.ceil((owed - minutes) / times)
            minutes += times * (last - first)
            runs.append((runs.pop()[0] if runs and runs[-1][1] == first else first, last))
        hour += _HOUR
    return runs, minutes


def _in_hour(marks: str, hour: int, zone: str | None) -> Iterator[tuple[int, int, int]]:
    """The hour's runs at work, each with the number of times that the clock shows it."""
    for first, last in _runs_in(marks[hour % WEEK : hour % WEEK + _HOUR]):
        if zone is None or _is_steady(zone, hour // DAY):
            yield hour + first, hour + last, 1
        else:
            yield from ((m, m + 1, _times_shown(zone, m)) for m in range(hour + first, hour + last))


def _over_shifts(phase: Work, begins: int, shifts: float) -> Run:
    """From the first minute of so many shifts to their last."""
    first = None
    for day in count(begins // DAY):
        shift = shift_on(phase.working_days, phase.working_hours, day % 7)
        minutes = [range(max(day * DAY + a, begins), day * DAY + b) for a, b in shift]
        whole = sum(b - a for a, b in shift)
        for own in filter(None, minutes):
            first = own.start if first is None else first
            if (wanted := max(round(shifts * whole), 1)) <= len(own):
                return first, own.start + wanted
            shifts -= len(own) / whole
    raise AssertionError("The days never end")


@lru_cache(maxsize=256)
def _marks(pattern: int) -> str:
    """A 1 or a 0 for each minute of the week."""
    return f"{pattern:0{WEEK}b}"[::-1]


@lru_cache(maxsize=256)
def _runs_in(marks: str) -> list[Run]:
    return [run.span() for run in re.finditer("1+", marks)]


@lru_cache(maxsize=65536)
def _is_steady(zone: str, day: int) -> bool:
    if not 1 < day < date.max.toordinal() - 3:
        return True
    around = (as_datetime(each * DAY).replace(tzinfo=ZoneInfo(zone)) for each in (day - 1, day + 2))
    return len({moment.utcoffset() for moment in around}) == 1


def _times_shown(zone: str, moment: int) -> int:
    local = as_datetime(moment).replace(tzinfo=ZoneInfo(zone))
    first, second = local.timestamp(), local.replace(fold=1).timestamp()
    return 1 if first == second else 2 if first < second else 0
