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
    phases: list[_Phase] = []
    if job.start is None:
        for phase in job.every_phase:
            first = phases[-1].on_site.ends if phases else begins
            phases.append(_placed(phase, first, limits, zone, as_in_its_row=False))
        phases[0] = _from_its_first_shift(phases[0], job.every_phase[0], limits)
    else:
        booked = _as_booked(job, limits)
        for phase, old in zip(job.every_phase, booked, strict=True):
            first = _keeping_its_gap(booked, phases, begins)
            phases.append(_lay_out_phase(phase, first, old.minutes, limits, zone))
    spells = sorted(spell for phase in phases for spell in phase.spells)
    return Layout(tuple(spells), tuple(phase.on_site for phase in phases))


def minds_the_clocks(job: Work, limits: Limits) -> bool:
    """Whether a change of the clocks can move its end, because it owes a number of true hours."""
    counts_hours = any(phase.amount.unit == "hours" for phase in job.every_phase)
    return limits.time_zone is not None and (job.start is not None or counts_hours)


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
        phases.append(_placed(phase, begins, limits, limits.time_zone, as_in_its_row=as_in_its_row))
    return phases


def _placed(
    phase: Work, begins: int, limits: Limits, zone: str | None, *, as_in_its_row: bool
) -> _Phase:
    """A phase in its first place. Days, shifts and stages go by the clock, whatever it does."""
    least = 0 if as_in_its_row else _most_minutes(phase, limits)
    own_zone = zone if phase.amount.unit == "hours" else None
    placed = _lay_out_phase(phase, begins, least, limits, own_zone)
    return placed._replace(minutes=sum(true_minutes(zone, *spell[:2]) for spell in placed.spells))


def _from_its_first_shift(placed: _Phase, phase: Work, limits: Limits) -> _Phase:
    """A work that counts shifts or hours is not on site on the days of its stage before them."""
    first = placed.spells[0].begins
    in_its_stage = limits.stage_at(first) == limits.stage_at(placed.on_site.begins)
    if phase.amount.unit not in ("shifts", "hours") or not in_its_stage:
        return placed
    return placed._replace(on_site=placed.on_site._replace(begins=first - first % DAY))


def _keeping_its_gap(booked: Sequence[_Phase], placed: Sequence[_Phase], begins: int) -> int:
    """When the next phase starts.

    It keeps its gap to the last phase that ends before it. Beside a phase that it overlaps, it
    keeps its distance to that one's start or end, whichever is nearer. The latest of these holds.
    """
    own = booked[len(placed)].on_site.begins
    ended, anchors = [], []  # each a moment as it is booked, and as it is now
    for old, new in zip(booked, placed, strict=False):
        start = old.on_site.begins, new.on_site.begins
        end = old.spells[-1].ends, new.spells[-1].ends
        if end[0] <= own:
            ended.append(end)
        else:
            anchors.append(start if own - start[0] <= end[0] - own else end)
    if ended:
        anchors.append(max(ended))
    return max([begins, *(now + own - was for was, now in anchors)])


def _lay_out_phase(
    phase: Work, begins: int, least: int, limits: Limits, zone: str | None
) -> _Phase:
    """It is at work for at least `least` minutes, even if that takes it past its usual end."""
    opens, ends = _usual_span(phase, begins, limits, zone)
    minutes = _minutes_at_work(phase, opens, ends, zone)
    if not minutes and not least:  # all its time falls on its days off
        least = _most_minutes_in(phase, ends - begins)
    if phase.amount.unit == "booking" and least:
        # On its own weekday it keeps the days off that its booking ends with.
        other_weekday = (begins - booked_moment(phase, limits)) % WEEK != 0
        ends_elsewhere = other_weekday or minutes != least
    else:
        ends_elsewhere = minutes < least
    if ends_elsewhere:
        ends, minutes = _end_of_minutes(phase, opens, least, zone), least
    spells = [Spell(*run, phase.phase) for run in runs_between(phase.pattern, opens, ends)]
    return _Phase(Spell(begins, ends, phase.phase), spells, minutes)


def _usual_span(phase: Work, begins: int, limits: Limits, zone: str | None) -> tuple[int, int]:
    """The moments between which its amount has it at work, in its working hours."""
    size, unit = phase.amount
    if unit == "stages":
        return begins, limits.opening(limits.stage_at(begins) + int(size))
    if unit == "days":
        return begins, begins + max(round(size * DAY), 1)
    if unit == "shifts":
        return _shifts_from(phase, begins, size)
    if unit == "hours":
        opens, _ = _shifts_from(phase, begins, 1)
        return opens, _end_of_minutes(phase, opens, max(round(size * 60), 1), zone)
    return begins, begins + booked_length(phase)


def _most_minutes(phase: Work, limits: Limits) -> int:
    """What a phase owes where the planner places it, so that no start has less work in it.

    That is the most that its amount holds from any weekday. Stages of a week or more are left as
    they are, since making up their hours would take a further stage.
    """
    size, unit = phase.amount
    if phase.pattern == ALWAYS:
        return 0
    if unit == "shifts":
        spans = (_shifts_from(phase, midnight, size) for midnight in range(0, WEEK, DAY))
        return max(_minutes_at_work(phase, *span, None) for span in spans)
    if unit == "days":
        return _most_minutes_in(phase, max(round(size * DAY), 1))
    if unit == "stages" and limits.stage_days < 7:
        return _most_minutes_in(phase, int(size) * limits.stage_minutes)
    return 0


def _most_minutes_in(phase: Work, length: int) -> int:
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
