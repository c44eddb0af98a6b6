"""Load a schedule that someone else made."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.works import Work
from roadmaint.options.loading import DEFAULTS, LoadOptions
from roadmaint.wording import quote, quoted

SCHEDULE = Schema(
    "schedule",
    {"work_id": "work id project project_id", "start": "start_stage stage first_stage start_date"},
    required=("work_id", "start"),
    numeric=("start",),
    dated=("start",),
    keys=("start",),
)


def load_schedule(
    path: Path | str,
    works: Sequence[Work],
    limits: Limits,
    *,
    options: LoadOptions = DEFAULTS,
    notes: Notes | None = None,
) -> dict[str, int]:
    """Each listed work's first stage. A date stands for the stage that it falls in."""
    notes = notes or Notes()
    table = read_source(Path(path), SCHEDULE, options, notes).table
    known = dict.fromkeys(work.id for work in works)
    # An export puts an apostrophe before an id that a spreadsheet would take for a formula.
    ids = [
        name[1:] if name not in known and name.startswith("'") else name
        for name in table.ids("work_id", required=True)
    ]
    table.reject_repeats(ids, lambda row: f"work {quote(ids[row])}")
    table.reject(table.where("start", lambda text: not text), lambda _: "start is blank")
    starts = {}
    for row, (name, start) in enumerate(
        zip(ids, table.stages_or_dates("start", notes), strict=True)
    ):
        if name and name not in known:
            table.error(
                row,
                f"unknown work {quote(name)}; the works are {quoted(list(known))}",
            )
        elif start is not None:
            try:
                starts[name] = _stage_of(start, limits) if isinstance(start, date) else start
            except ValueError as error:
                table.error(row, f"start {start} {error}")
    table.problems.check()
    return starts


def _stage_of(day: date, limits: Limits) -> int:
    if limits.start is None:
        raise ValueError("is a date; give --start and --stage-days to put stages on a calendar")
    stage = (day - limits.start).days // limits.stage_days + 1
    if stage < 1:
        raise ValueError(f"is before the first stage, which --start puts at {limits.start}")
    if stage > LAST_STAGE:
        raise ValueError(f"is more than {LAST_STAGE:,} stages after --start")
    return stage
