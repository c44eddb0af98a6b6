"""Load a schedule that someone else made, or one of our exports that was edited."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from roadmaint.loaders.formats.detection import read_source
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.model.limits import LAST_STAGE, Limits
from roadmaint.model.works import Work
from roadmaint.options.loading import DEFAULTS, LoadOptions
from roadmaint.timing.staging import StagedWork
from roadmaint.wording import quote, quoted

_WHEN = ("start", "start_date", "end", "end_date")
SCHEDULE = Schema(
    "schedule",
    {
        "work_id": "work id project project_id | ref",
        "start": "start_stage stage first_stage",
        "start_date": "",
        "end": "end_stage",
        "end_date": "",
        "option": "",
    },
    required=("work_id", "start"),
    numeric=("start",),
    stand_ins={"start": ("start_date",)},
    rare=("end", "end_date", "option"),
    dated=_WHEN,
    keys=("start", "start_date"),
)


class _Row(NamedTuple):
    start: int | date | None
    start_date: int | date | None
    end: int | date | None
    end_date: int | date | None


class ScheduleFile:
    """Its dates are the truth, unless only a stage was edited."""

    def __init__(
        self,
        path: Path | str,
        works: Sequence[Work],
        *,
        options: LoadOptions = DEFAULTS,
        notes: Notes | None = None,
    ) -> None:
        self._notes = notes or Notes()
        self._table = table = read_source(Path(path), SCHEDULE, options, self._notes).table
        known = dict.fromkeys(work.id for work in works)
        # An export puts an apostrophe before an id that a spreadsheet would take for a formula.
        self.ids = [
            name[1:] if name not in known and name.startswith("'") else name
            for name in table.ids("work_id", required=True)
        ]
        table.reject_repeats(self.ids, lambda row: f"work {quote(self.ids[row])}")
        blank = ~table.where("start", bool) & ~table.where("start_date", bool)
        table.reject(blank, lambda _: "start is blank")
        for row, name in enumerate(self.ids):
            if name and name not in known:
                table.error(row, f"unknown work {quote(name)}; the works are {quoted(list(known))}")
        columns = (table.stages_or_dates(name, self._notes) for name in _WHEN)
        self._rows = list(map(_Row, *columns))
        self.options = dict(zip(self.ids, table.ids("option"), strict=True))
        table.problems.check()

    def own_stages(self) -> tuple[date, int] | None:
        """The first day and the stage's length that most rows with stages and dates agree on."""
        found: Counter[tuple[date, int]] = Counter()
        for start, first, end, last in self._rows:
            if isinstance(start, int) and isinstance(first, date):
                days = Limits.stage_days
                if isinstance(end, int) and isinstance(last, date) and end >= start:
                    each, rest = divmod((last - first).days + 1, end - start + 1)
                    days = each if each > 0 and not rest else days
                found[first - timedelta(days * (start - 1)), days] += 1
        return found.most_common(1)[0][0] if found else None

    def first_days(self) -> dict[str, date]:
        """The day on which each work starts, where the file gives one."""
        given = zip(self.ids, (row.start_date or row.start for row in self._rows), strict=True)
        return {name: day for name, day in given if isinstance(day, date)}

    def starts(self, works: Sequence[StagedWork], limits: Limits) -> dict[str, int]:
        """Each listed work's first stage. A date stands for the stage that it falls in."""
        table, staged, starts = self._table, {work.id: work for work in works}, {}
        for at, (name, row) in enumerate(zip(self.ids, self._rows, strict=True)):
            if name not in staged:
                continue
            work = staged[name]
            if self.options[name] and not any(w.option == self.options[name] for w in work.jobs):
                table.error(
                    at, f"work {quote(name)} can't have the option {quote(self.options[name])}"
                )
            job = next((job for job in work.jobs if job.option == self.options[name]), work)
            try:
                starts[name] = self._stage(at, row, job, limits)
            except ValueError as error:
                table.error(at, f"start {row.start_date or row.start} {error}")
        table.problems.check()
        return starts

    def _stage(self, at: int, row: _Row, work: StagedWork, limits: Limits) -> int:
        when = row.start_date or row.start or 1
        if isinstance(when, date) and limits.start is None:
            raise ValueError("is a date; give --start and --stage-days to put stages on a calendar")
        stage, doubt = limits.stage_of(when), ""
        if stage < 1 and work.held and limits.stage_of(work.start or 1) < 1:
            stage = work.booked_stage  # it began before the plan
        if isinstance(row.start, int) and row.start != stage:
            unedited = row.end == work.last_stage(stage)
            stage = row.start if unedited else stage
            doubt = (
                f"start and start_date differ, and the {'stage' if unedited else 'date'} is used"
            )
        if stage < 1:
            raise ValueError(f"is before the first stage, which --start puts at {limits.start}")
        if stage > LAST_STAGE:
            raise ValueError(f"is more than {LAST_STAGE:,} stages after --start")
        days = work.days(stage)
        keeps_days = isinstance(work.start, date) or limits.by_hour
        if days and keeps_days and isinstance(when, date) and when != days[0] and not doubt:
            doubt = f"it moves by whole stages, and so starts on {days[0]}"
        elif (
            days and when == days[0] and isinstance(row.end_date, date) and row.end_date != days[1]
        ):
            doubt = (
                doubt or f"it ends on {days[1]}; to change that, load the works with another end"
            )
        if doubt:
            where = self._table.problems.at(int(self._table.lines[at]))
            self._notes.warnings.append(f"{where}: work {quote(work.id)}: {doubt}.")
        return stage
