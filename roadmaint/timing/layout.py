"""Laying a work out from a start.

A work is an amount of work, and its end follows from its start. Wherever it is moved, it is at work
for no fewer hours than it is booked for.
"""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from roadmaint.model.clock_changes import changes_between, true_minutes
from roadmaint.model.limits import Limits
from roadmaint.model.spells import Spell, day_of, moment_of
from roadmaint.model.week import ALWAYS, DAY, WEEK, runs_between, shift_on
from roadmaint.model.works import Work

_HALF_A_MINUTE = 0.5


class Layout(NamedTuple):
    """A job from one start."""

    spells: tuple[Spell, ...]  # in order of their beginnings
    on_site: tuple[Spell, ...]  # by phase: from its start to its end, with its days off

    @property
    def begins(self) -> int:
        """Its first minute at work."""
        return self.spells[0].begins

    @property
    def ends(self) -> int:
        """The minute after its last at work."""
        return max(spell.ends for spell in self.spells)

    @property
    def days(self) -> tuple[date, date]:
        """Its first and last day on site."""
        first = min(phase.begins for phase in self.on_site)
        return day_of(first), day_of(max(phase.ends for phase in self.on_site) - 1)

    def moved(self, minutes: int) -> "Layout":
        return Layout(*(tuple(spell.moved(minutes) for spell in spells) for spells in self))


class _Phase(NamedTuple):
    """One phase, laid out."""

    on_site: Spell
    spells: list[Spell]
    minutes: int  # at work, by the true length of each night


def lay_out(job: Work, begins: int, limits: Limits, *, steady_clocks: bool = False) -> Layout:
    """When a job is at work, if it starts at this moment.

    With `steady_clocks`, it is laid out as if no clock changed while it lasts.
    """
    zone = None if steady_clocks else limits.time_zone
    booked = [] if job.start is None else _as_booked(job, limits)
    phases: list[_Phase] = []
    for place, phase in enumerate(job.every_phase):
        if booked:
            first = _keeping_its_gap(booked, phases, begins)
            least = booked[place].minutes
        else:
            first = phases[-1].on_site.ends if phases else begins
            least = _least_unbooked(phase, limits)
        phases.append(_lay_out_phase(phase, first, least, limits, zone))
    spells = sorted(spell for phase in phases for spell in phase.spells)
    return Layout(tuple(spells), tuple(phase.on_site for phase in phases))


def minds_the_clocks(job: Work, limits: Limits) -> bool:
    """Whether a change of the clocks can move its end, because it owes a number of true hours."""
    if limits.time_zone is None:
        return False
    if job.start is not None:
        return True
    for phase in job.every_phase:
        size, unit = phase.amount
        may_miss_its_days = unit == "days" and size < 7 and phase.pattern != ALWAYS
        if unit == "hours" or may_miss_its_days or _least_unbooked(phase, limits):
            return True
    return False


def booked_moment(job: Work, limits: Limits) -> int:
    """When a job or a phase that has a start is booked to start."""
    assert job.start is not None
    if isinstance(job.start, date):
        return moment_of(job.start, job.start_time)
    return limits.opening(job.start)


def booked_length(phase: Work) -> int:
    """The minutes on the clock from a start to an end that are both dates."""
    assert isinstance(phase.start, date)
    assert isinstance(phase.end, date)
    ends = moment_of(phase.end, phase.end_time) + (DAY if phase.end_time is None else 0)
    return ends - moment_of(phase.start, phase.start_time)


def _as_booked(job: Work, limits: Limits) -> list[_Phase]:
    """A phase that has no start of its own follows the one before."""
    phases: list[_Phase] = []
    for phase in job.every_phase:
        if not phases:
            begins = booked_moment(job, limits)
        elif phase.start is None:
            begins = phases[-1].on_site.ends
        else:
            begins = booked_moment(phase, limits)
        as_in_its_row = not job.is_alternative and not job.rebooked
        least = 0 if as_in_its_row else _least_unbooked(phase, limits)
        phases.append(_lay_out_phase(phase, begins, least, limits, limits.time_zone))
    return phases


def _keeping_its_gap(booked: Sequence[_Phase], placed: Sequence[_Phase], begins: int) -> int:
    """When the next phase starts: as long after the last to end before it as it is booked to."""
    own = booked[len(placed)].on_site.begins
    before = [
        (old.spells[-1].ends, new.spells[-1].ends)
        for old, new in zip(booked, placed, strict=False)
        if old.spells[-1].ends <= own
    ]
    was, now = max(before, default=(booked[0].on_site.begins, begins))
    return now + own - was


def _lay_out_phase(
    phase: Work, begins: int, least: int, limits: Limits, zone: str | None
) -> _Phase:
    """It is at work for at least `least` minutes, even if that takes it past its usual end."""
    count, unit = phase.amount
    opens = begins
    if unit == "stages":
        ends = limits.opening(limits.stage_at(begins) + int(count))
    elif unit == "days":
        ends = begins + max(round(count * DAY), 1)
    elif unit == "hours":
        ends = _end_of_minutes(phase, begins, max(round(count * 60), 1), zone)
    elif unit == "shifts":
        opens, ends = _shifts_from(phase, begins, count)
    else:
        ends = begins + booked_length(phase)

    minutes = _minutes_at_work(phase, opens, ends, zone)
    if not minutes and not least:  # all its time falls on its days off
        least = _most_minutes(phase, ends - begins)
    if minutes < least or (unit == "booking" and 0 < least < minutes):
        ends = _end_of_minutes(phase, opens, least, zone)
        minutes = least
    spells = [Spell(*run, phase.phase) for run in runs_between(phase.pattern, opens, ends)]
    return _Phase(Spell(begins, ends, phase.phase), spells, minutes)


def _least_unbooked(phase: Work, limits: Limits) -> int:
    """Stages shorter than a week are not all working days, so a number of them means the most."""
    count, unit = phase.amount
    if unit != "stages" or limits.stage_days >= 7 or phase.pattern == ALWAYS:
        return 0
    return _most_minutes(phase, int(count) * limits.stage_minutes)


def _most_minutes(phase: Work, length: int) -> int:
    """At work in so long a time, from the best of the week's midnights."""
    midnights = range(0, WEEK, DAY)
    return max(_minutes_at_work(phase, each, each + length, None) for each in midnights) or length


def _minutes_at_work(phase: Work, begins: int, ends: int, zone: str | None) -> int:
    return sum(true_minutes(zone, *run) for run in runs_between(phase.pattern, begins, ends))


def _end_of_minutes(phase: Work, begins: int, minutes: int, zone: str | None) -> int:
    """The moment at which it has been at work for so long."""
    while True:
        for first, last in runs_between(phase.pattern, begins, begins + WEEK):
            for start, stop, times in _evenly_timed(first, last, zone):
                if minutes <= times * (stop - start):
                    return start + -(-minutes // times)
                minutes -= times * (stop - start)
        begins += WEEK


def _evenly_timed(begins: int, ends: int, zone: str | None) -> list[tuple[int, int, int]]:
    """A stretch cut where the clocks change, with how many times each part happens."""
    parts = []
    for change in changes_between(zone, begins, ends):
        parts += [(begins, change.begins, 1), (change.begins, change.ends, change.times)]
        begins = change.ends
    return [*parts, (begins, ends, 1)]


def _shifts_from(phase: Work, begins: int, shifts: float) -> tuple[int, int]:
    """When the first of so many shifts begins, and the last ends. Part of one counts as a part."""
    opens, midnight = None, begins - begins % DAY
    while True:
        shift = shift_on(phase.working_days, phase.working_hours, midnight // DAY % 7)
        length = sum(last - first for first, last in shift)
        for first, last in shift:
            first, last = max(midnight + first, begins), midnight + last
            if first >= last:
                continue
            opens = first if opens is None else opens
            if shifts * length <= last - first + _HALF_A_MINUTE:
                return opens, first + max(round(shifts * length), 1)
            shifts -= (last - first) / length
        midnight += DAY
