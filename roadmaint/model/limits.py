"""What each stage can take, and where the stages lie on the calendar."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import Literal

from roadmaint.errors import InputError
from roadmaint.model.spells import moment_of
from roadmaint.model.week import DAY

Objective = Literal["delay", "total", "money"]

# The highest stage that a user may name. A spreadsheet's day numbers have been above it since 1954.
LAST_STAGE = 20_000


@dataclass(frozen=True)
class CalendarRow:
    """How one stage differs from the rest. None keeps the default."""

    demand_factor: float | None = None
    max_concurrent: int | None = None
    crews: float | None = None
    budget: float | None = None


@dataclass(frozen=True)
class CalendarEntry:
    """Stages or days, both ends included, that differ from the rest."""

    first: int | date
    last: int | date
    row: CalendarRow
    name: str = ""

    @property
    def is_embargo(self) -> bool:
        return self.row.max_concurrent == 0


@dataclass(frozen=True)
class StageLimits:
    """The demand and limits that hold in one stage."""

    demand_factor: float
    max_concurrent: float
    crews: float
    budget: float


@dataclass(frozen=True)
class Limits:
    """The limits of a whole programme. None means no limit."""

    max_concurrent: int | None
    stages: int | None = None
    crews: float | None = None
    budget: float | None = None
    calendar: Mapping[int, CalendarRow] = field(default_factory=dict)
    start: date | None = None
    stage_days: int = 7
    as_of: int | date | None = None
    max_moves: int | None = None
    move_cost: float | None = None  # vehicle-hours
    max_shift: int | None = None  # days
    pins: Mapping[str, int] = field(default_factory=dict)  # a work's first stage
    entries: tuple[CalendarEntry, ...] = ()  # the calendar as it was given
    by_hour: bool = False  # the network has periods
    time_zone: str | None = None  # where the plan has periods and dates, so that clocks matter

    @property
    def spells(self) -> tuple[CalendarEntry, ...]:
        """Another name for `entries`, which programs may use."""
        return self.entries

    @cached_property
    def has_budget(self) -> bool:
        rows = self.calendar.values()
        return self.budget is not None or any(row.budget is not None for row in rows)

    @property
    def stage_minutes(self) -> int:
        return self.stage_days * DAY

    def opening(self, stage: int) -> int:
        """The moment at which a stage begins. Without dates, stage 1 begins on a Monday."""
        return (moment_of(self.start) if self.start else 0) + (stage - 1) * self.stage_minutes

    def span(self, first: int | date, last: int | date) -> tuple[int, int]:
        """The moment at which one stage or day begins, and that at which another ends."""
        begins = moment_of(first) if isinstance(first, date) else self.opening(first)
        ends = moment_of(last) + DAY if isinstance(last, date) else self.opening(last + 1)
        return begins, ends

    def stage_at(self, moment: int) -> int:
        return (moment - self.opening(1)) // self.stage_minutes + 1

    @property
    def first_open(self) -> int:
        """The first stage that begins on or after `as_of`."""
        if isinstance(self.as_of, date):
            return max(self.stage_of(self.as_of) + (0 if self._opens_a_stage(self.as_of) else 1), 1)
        return self.as_of or 1

    def _opens_a_stage(self, day: date) -> bool:
        return moment_of(day) == self.opening(self.stage_of(day))

    def stage_of(self, when: int | date) -> int:
        """The stage that holds a day. It may lie before the first."""
        if isinstance(when, int):
            return when
        if self.start is None:
            raise InputError(f"{when} is a date; give --start to put the stages on a calendar.")
        return (when - self.start).days // self.stage_days + 1

    @property
    def weekdays(self) -> int:
        """How many weekdays the stages begin on, where that matters to their traffic."""
        return 7 if self.by_hour and self.stage_days % 7 else 1

    def weekday(self, stage: int) -> int:
        """The one that a stage begins on, from 0. Without dates, stage 1 begins on a Monday."""
        return ((self.start.weekday() if self.start else 0) + (stage - 1) * self.stage_days) % 7

    def named(self, stage: int) -> str:
        """A stage for people: by its number, and its first day if it has one."""
        days = self.days(stage)
        return f"stage {stage}" + (f" ({days[0]})" if days else "")

    def at(self, stage: int) -> StageLimits:
        row = self.calendar.get(stage, CalendarRow())
        return StageLimits(
            _first(row.demand_factor, 1.0),
            _first(row.max_concurrent, self.max_concurrent),
            _first(row.crews, self.crews),
            _first(row.budget, self.budget),
        )

    def days(self, stage: int) -> tuple[date, date] | None:
        """A stage's first and last day, where the programme has a start date."""
        if self.start is None:
            return None
        first = self.start + timedelta(days=(stage - 1) * self.stage_days)
        return first, first + timedelta(days=self.stage_days - 1)


def _first(*values: float | None) -> float:
    return next((value for value in values if value is not None), math.inf)
