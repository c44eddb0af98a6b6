"""Load the demand and limits that vary from stage to stage."""

import itertools
import math
from datetime import date
from pathlib import Path

import numpy as np

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags
from roadmaint.model.limits import CalendarEntry, CalendarRow
from roadmaint.options.loading import DEFAULTS, LoadOptions

_ODD_FACTOR = 10
_VALUES = ("demand_factor", "max_concurrent", "crews", "budget")
CALENDAR = Schema(
    "calendar",
    {
        "stage": "period week stage_number",
        "start": "from start_date | date first_day date_from from_date",
        "end": "to end_date | until last_day date_to to_date",
        "embargo": "",
        "name": "| label event holiday reason",
        "demand_factor": "demand traffic_factor",
        "max_concurrent": "max_works concurrent v",
        "crews": "crew max_crews",
        "budget": "max_budget",
    },
    required=("stage",),
    numeric=("stage", *_VALUES),
    strict=True,
    measured={"demand_factor": "share", "budget": "money"},
    keys=("stage", "start"),
    stand_ins={"stage": ("start",)},
    dated=("stage", "start", "end"),
    rare=("start", "end", "name"),
)


def load_calendar(
    path: Path | str, *, options: LoadOptions = DEFAULTS, notes: Notes | None = None
) -> tuple[CalendarEntry, ...]:
    """A stage that has no row, like a blank cell, keeps the default."""
    notes = notes or Notes()
    table = read_source(Path(path), CALENDAR, options, notes).table
    spans = _spans(table, notes)
    values = {name: table.numbers(name) for name in _VALUES[1:]}
    values["demand_factor"] = table.shares("demand_factor")
    table.reject(
        np.asarray(values["max_concurrent"] % 1 > 0),
        lambda row: f"max_concurrent {table.cell('max_concurrent', row)} must be a whole number",
    )
    table.reject(
        np.asarray(values["demand_factor"] == 0), lambda _: "demand_factor must be above 0"
    )
    table.reject(
        (values["demand_factor"] >= _ODD_FACTOR)
        & ~table.where("demand_factor", lambda t: "%" in t),
        lambda row: (
            f"demand_factor {(cell := table.cell('demand_factor', row))} would multiply the "
            f"traffic by as much; write {cell}%, or a share such as 0.8"
        ),
    )
    values["max_concurrent"][table.flags("embargo")] = 0
    _refuse_overlaps(table, spans, values["demand_factor"] > 0)
    table.problems.check()
    entries = []
    for row, (span, name) in enumerate(zip(spans, table.texts("name"), strict=True)):
        cells = (float(values[column][row]) for column in _VALUES)
        factor, most, crews, budget = (None if math.isnan(cell) else cell for cell in cells)
        changes = CalendarRow(factor, most if most is None else int(most), crews, budget)
        entries.append(CalendarEntry(*span, changes, name))
    if idle := [row for row, entry in enumerate(entries) if entry.row == CalendarRow()]:
        notes.warnings.append(
            f"{table.problems.at(int(table.lines[idle[0]]))} changes nothing. "
            "For an embargo, give max_concurrent 0."
        )
    return tuple(entries)


def _spans(table: Table, notes: Notes) -> list[tuple[int | date, int | date]]:
    stages, starts, ends = (table.stages_or_dates(n, notes) for n in ("stage", "start", "end"))
    blank = ~table.where("stage", bool) & ~table.where("start", bool)
    table.reject(blank, lambda _: "stage is blank; give a stage, or a start and an end")
    table.reject_repeats([stage or "" for stage in stages], lambda row: f"stage {stages[row]}")
    spans = []
    for row, (stage, start, end) in enumerate(zip(stages, starts, ends, strict=True)):
        first = stage or start or 1
        last = first if stage and start else end or first
        if type(first) is not type(last) or _number(last) < _number(first):
            table.error(row, "end must be a stage or a date, like start, and not before it")
        spans.append((first, last))
    return spans


def _number(when: int | date) -> int:
    return when if isinstance(when, int) else when.toordinal()


def _refuse_overlaps(table: Table, spans: list[tuple[int | date, int | date]], rows: Flags) -> None:
    """Limits may overlap, as the lowest holds. Demands may not."""
    ranked = sorted((*map(_number, spans[row]), row) for row in np.flatnonzero(rows).tolist())
    for (_, last, earlier), (first, _, row) in itertools.pairwise(ranked):
        if first <= last:
            table.error(row, f"its demand_factor overlaps that of line {table.lines[earlier]}")
