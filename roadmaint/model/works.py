"""Road works, and what they do to links."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, time
from typing import Any, Literal, NamedTuple, Self

from roadmaint.model import week

_USUAL_WORKING_DAYS = "Mon-Fri"


@dataclass(frozen=True)
class Restriction:
    """What a work does to one link. A capacity factor of 0 closes it."""

    link: int  # position in Network.links
    capacity_factor: float = 0.0
    extra_time: float = 0.0
    closed_to: tuple[str, ...] = ()  # classes of vehicle, sorted
    banned_turns: tuple[int, ...] = ()  # the links that can't be entered from this one, sorted

    @property
    def bars(self) -> bool:
        """Whether it takes a route from anyone."""
        return bool(not self.capacity_factor or self.closed_to or self.banned_turns)


class Amount(NamedTuple):
    """How much work there is to do.

    `days` are elapsed, and `hours` are at work. A `booking` is the hours at work between a start
    and an end, so it has no count.
    """

    size: float
    unit: Literal["stages", "days", "hours", "shifts", "booking"]


@dataclass(frozen=True)
class Work:
    """A work as its rows give it. Each of its options and phases is a whole `Work` too.

    Windows are stages counted from 1, or dates. Rules name other works by id.
    """

    id: str
    restrictions: tuple[Restriction, ...]  # at most one for each link
    name: str = ""
    duration: int = 1
    earliest_start: int | date | None = None
    latest_end: int | date | None = None
    crews: float = 1.0
    cost: float = 0.0
    after: tuple[str, ...] = ()
    not_with: tuple[str, ...] = ()
    starts_with: tuple[str, ...] = ()
    # Where the duration has a unit: about how many days it takes. `duration` then counts weeks.
    duration_days: float | None = None
    duration_text: str | None = None
    shifts: float | None = None  # where the duration counts those
    hours: float | None = None  # at work, where the duration counts those
    # Where it is booked: stages, or days with both included. Without `end`, it takes its duration.
    start: int | date | None = None
    end: int | date | None = None
    start_time: time | None = None
    end_time: time | None = None
    fixed: bool = False
    external: bool = False
    working_days: str | None = None  # as `week.pattern` takes them
    working_hours: str | None = None
    assumed: str | None = None  # for an option that the user did not spell out, what it rests on
    option: str = ""  # its own name; or for a work that has options, the one that is booked
    options: tuple["Work", ...] = ()
    is_alternative: bool = False  # an option, but not the one that is booked
    rebooked: bool = False  # its start or its option is an earlier plan's, and not its row's
    phase: str = ""  # its own name, if it is a phase
    phases: tuple["Work", ...] = ()  # in order. `restrictions` then holds those of them all

    @property
    def jobs(self) -> tuple["Work", ...]:
        """What it may be done as: each of its options, or else itself."""
        return self.options or (self,)

    @property
    def booked_job(self) -> "Work":
        return self.job(self.option)

    def job(self, option: str) -> "Work":
        """The first, if it has no such option."""
        return next((job for job in self.jobs if job.option == option), self.jobs[0])

    @property
    def every_phase(self) -> tuple["Work", ...]:
        return self.phases or (self,)

    @property
    def amount(self) -> Amount:
        """Of a phase, or of a job that has none."""
        if isinstance(self.end, date):
            return Amount(0, "booking")
        if self.shifts:
            return Amount(self.shifts, "shifts")
        if self.hours:
            return Amount(self.hours, "hours")
        if self.duration_days:
            return Amount(self.duration_days, "days")
        return Amount(self.duration, "stages")

    @property
    def counts_stages(self) -> bool:
        """Whether any of it is a number of whole stages, and so can't start within one."""
        return any(p.amount.unit == "stages" for job in self.jobs for p in job.every_phase)

    @property
    def pattern(self) -> int:
        """The minutes of the week that are its working hours."""
        return week.pattern(self.working_days, self.working_hours)

    @property
    def has_usual_working_days(self) -> bool:
        """Whether its only hours are those that a duration in working days brings with it."""
        usual = (self.working_days, self.working_hours) == (_USUAL_WORKING_DAYS, None)
        return usual and "working day" in (self.duration_text or "")

    def counting(self, size: float, unit: str) -> Self:
        """With the amount that a duration such as `12 nights` stands for, beside its own days."""
        if unit == "working days":
            return replace(self, shifts=size, working_days=self.working_days or _USUAL_WORKING_DAYS)
        if unit in ("nights", "shifts") or (unit == "days" and self.working_days):
            return replace(self, shifts=size)
        return replace(self, hours=size) if unit == "hours" else self

    def changed(self, **fields: Any) -> Self:
        """With its options changed alike."""
        options = tuple(replace(option, **fields) for option in self.options)
        return replace(self, options=options, **fields)

    @property
    def closures(self) -> list[Restriction]:
        return [each for each in self.restrictions if each.bars]


def every_restriction(works: Iterable[Work]) -> list[Restriction]:
    return [each for work in works for job in work.jobs for each in job.restrictions]


def whole_stages(days: float, stage_days: int) -> int:
    return math.ceil(round(days / stage_days, 9)) or 1


def combine(restrictions: Iterable[Restriction]) -> tuple[Restriction, ...]:
    """Merge by link, in link order: the lowest capacity, highest extra time and all bans hold."""
    merged: dict[int, Restriction] = {}
    for new in restrictions:
        old = merged.get(new.link)
        merged[new.link] = (
            new
            if old is None
            else Restriction(
                new.link,
                min(old.capacity_factor, new.capacity_factor),
                max(old.extra_time, new.extra_time),
                tuple(sorted({*old.closed_to, *new.closed_to})),
                tuple(sorted({*old.banned_turns, *new.banned_turns})),
            )
        )
    return tuple(merged[link] for link in sorted(merged))
