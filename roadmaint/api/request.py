"""What `plan`, `sweep` and `evaluate` are asked for, checked once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import get_args

from roadmaint.api import checks
from roadmaint.costing.stage_solver import DEFAULT_GAP, Settings
from roadmaint.errors import InputError
from roadmaint.loaders import LoadOptions
from roadmaint.loaders.calendar import load_calendar
from roadmaint.loaders.cells import date_order, day
from roadmaint.loaders.messages import Notes
from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.plan import Objective
from roadmaint.progress import Progress

# Delay is a small difference of large totals: at 1e-5 it can be out by half a percent.
LOOSEST_GAP = 1e-6
_LAST_YEAR = 2999  # a later start is a slip, and its stages could run off the calendar


@dataclass(frozen=True, kw_only=True)
class Request:
    """Each field is the flag of the same name."""

    stages: int | None = None
    objective: Objective = "delay"
    crews: float | None = None
    budget: float | None = None
    calendar: Path | str | None = None
    start: date | str | None = None
    stage_days: int | None = None
    costs: Path | str | None = None
    cut_off_penalty: float | None = None
    value_of_time: float | None = None
    gap: float = DEFAULT_GAP
    workers: int | None = None
    scheduler: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        checks.at_least(1, stages=self.stages, stage_days=self.stage_days, workers=self.workers)
        checks.not_negative(
            crews=self.crews,
            budget=self.budget,
            cut_off_penalty=self.cut_off_penalty,
            value_of_time=self.value_of_time,
        )
        checks.one_of(get_args(Objective), objective=self.objective)
        checks.relative_gap(self.gap)
        if self.gap > LOOSEST_GAP:
            raise InputError(f"--gap must be {LOOSEST_GAP:g} or tighter to tell schedules apart.")
        if (self.stages or 0) > LAST_STAGE:
            raise InputError(f"--stages can be {LAST_STAGE:,} at most.")
        if self.scheduler and self.workers:
            raise InputError("--workers counts threads here, so it does not go with --scheduler.")
        if self.stage_days is not None and self.start is None:
            raise InputError("--stage-days needs --start, the first day of stage 1.")
        if (self.stage_days or 0) > 366:
            raise InputError("--stage-days can be 366 at most.")

    @property
    def settings(self) -> Settings:
        return Settings(self.gap, self.cut_off_penalty)

    @property
    def reading(self) -> LoadOptions:
        return LoadOptions(encoding=self.encoding, decimal=self.decimal, date_order=self.date_order)

    def limits(self, max_concurrent: int, progress: Progress) -> Limits:
        checks.at_least(1, max_concurrent=max_concurrent)
        with remarks(progress) as notes:
            path = self.calendar
            rows = load_calendar(path, options=self.reading, notes=notes) if path else {}
        if self.costs and any(row.demand_factor not in (None, 1) for row in rows.values()):
            raise InputError("--costs has one cost for each set, so --calendar can't vary demand.")
        days = self.stage_days or Limits.stage_days
        start = self._day()
        if start is not None and start.year > _LAST_YEAR:
            raise InputError(f"--start must be in the year {_LAST_YEAR} or before, not {start}.")
        return Limits(max_concurrent, self.stages, self.crews, self.budget, rows, start, days)

    def _day(self) -> date | None:
        if not isinstance(self.start, str):
            return self.start.date() if isinstance(self.start, datetime) else self.start
        try:
            return day(self.start, self.date_order or date_order(self.start))
        except ValueError as error:
            raise InputError(f"--start {self.start!r} {error}") from None


@contextmanager
def remarks(progress: Progress) -> Iterator[Notes]:
    """Pass on the warnings from reading a file."""
    notes = Notes()
    yield notes
    for warning in notes.warnings:
        progress.note(warning)
