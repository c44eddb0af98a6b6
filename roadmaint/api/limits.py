"""A call's limits, with its calendar and dates read."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime

from roadmaint.errors import InputError
from roadmaint.loaders.programme.calendar import load_calendar
from roadmaint.loaders.tables.cells import date_order, day
from roadmaint.loaders.tables.messages import Notes
from roadmaint.model.limits import Limits
from roadmaint.options.loading import LoadOptions
from roadmaint.options.planning import ProgrammeCall
from roadmaint.progress import Progress

_LAST_YEAR = 2999  # a later start is a slip, and its stages could run off the calendar


def limits_of(call: ProgrammeCall, max_concurrent: int) -> Limits:
    with remarks(call.progress) as notes:
        path = call.calendar
        rows = load_calendar(path, options=reading(call), notes=notes) if path else {}
    if call.costs and any(row.demand_factor not in (None, 1) for row in rows.values()):
        raise InputError("--costs has one cost for each set, so --calendar can't vary demand.")
    days = call.stage_days or Limits.stage_days
    start = _first_day(call)
    if start is not None and start.year > _LAST_YEAR:
        raise InputError(f"--start must be in the year {_LAST_YEAR} or before, not {start}.")
    return Limits(max_concurrent, call.stages, call.crews, call.budget, rows, start, days)


def reading(call: ProgrammeCall) -> LoadOptions:
    return LoadOptions(encoding=call.encoding, decimal=call.decimal, date_order=call.date_order)


@contextmanager
def remarks(progress: Progress) -> Iterator[Notes]:
    """Pass on the warnings from reading a file."""
    notes = Notes()
    yield notes
    for warning in notes.warnings:
        progress.note(warning)


def _first_day(call: ProgrammeCall) -> date | None:
    if not isinstance(call.start, str):
        return call.start.date() if isinstance(call.start, datetime) else call.start
    try:
        return day(call.start, call.date_order or date_order(call.start))
    except ValueError as error:
        raise InputError(f"--start {call.start!r} {error}") from None
