"""Load the demand and limits that vary from stage to stage."""

import math
from datetime import date
from pathlib import Path

import numpy as np

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.model.limits import CalendarRow
from roadmaint.options.loading import DEFAULTS, LoadOptions

_ODD_FACTOR = 10
_VALUES = ("demand_factor", "max_concurrent", "crews", "budget")
CALENDAR = Schema(
    "calendar",
    {
        "stage": "period week stage_number",
        "demand_factor": "demand traffic_factor",
        "max_concurrent": "max_works concurrent v",
        "crews": "crew max_crews",
        "budget": "max_budget",
    },
    required=("stage",),
    numeric=("stage", *_VALUES),
    strict=True,
    measured={"demand_factor": "share", "budget": "money"},
    keys=("stage",),
)


def load_calendar(
    path: Path | str, *, options: LoadOptions = DEFAULTS, notes: Notes | None = None
) -> dict[int, CalendarRow]:
    """The rows by stage. A stage that has none, like a blank cell, keeps the default."""
    notes = notes or Notes()
    table = read_source(Path(path), CALENDAR, options, notes).table
    given = table.stages_or_dates("stage", notes)
    stages = [stage if isinstance(stage, int) else None for stage in given]
    table.reject(np.array([isinstance(s, date) for s in given]), lambda _: "stage is a date")
    table.reject(table.where("stage", lambda text: not text), lambda _: "stage is blank")
    table.reject_repeats([stage or "" for stage in stages], lambda row: f"stage {stages[row]}")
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
    table.problems.check()
    calendar = {}
    for row, stage in enumerate(stages):
        cells = (float(values[name][row]) for name in _VALUES)
        factor, most, crews, budget = (None if math.isnan(cell) else cell for cell in cells)
        calendar[stage or 0] = CalendarRow(
            factor, most if most is None else int(most), crews, budget
        )
    return calendar
