"""What each stage can take, and where the stages lie on the calendar."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

Objective = Literal["delay", "total"]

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
class StageLimits:
    """The demand and limits that hold in one stage."""

    demand_factor: float
    max_concurrent: int
    crews: float
    budget: float


@dataclass(frozen=True)
class Limits:
    """The limits of a whole programme. None means no limit."""

    max_concurrent: int
    stages: int | None = None
    crews: float | None = None
    budget: float | None = None
    calendar: Mapping[int, CalendarRow] = field(default_factory=dict)
    start: date | None = None
    stage_days: int = 7

    def at(self, stage: int) -> StageLimits:
        row = self.calendar.get(stage, CalendarRow())
        return StageLimits(
            _first(row.demand_factor, 1.0),
            self.max_concurrent if row.max_concurrent is None else row.max_concurrent,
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
