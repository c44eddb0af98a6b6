"""Say how the works' durations and dates were read, and question those hard to believe."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.messages import Notes, first_few
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network
from roadmaint.model.works import Work
from roadmaint.wording import counted, quote, quoted

_YEARS_FROM_THE_REST, _YEARS_AHEAD, _YEARS_LONG = 8, 15, 8


def question_times(
    table: Table,
    works: Sequence[Work],
    rows_of: Mapping[str, list[int]],
    network: Network,
    notes: Notes,
) -> None:
    phases = [phase for work in works for job in work.jobs for phase in job.every_phase]
    notes.assumptions += _readings(works, phases)
    notes.warnings += [f"{table.path}: {text}" for text in _lengths(table, phases, network)]
    notes.warnings += first_few(
        [
            f"{table.problems.at(int(table.lines[rows_of[work][0]]))}: work {quote(work)} {doubt}. "
            "Check the year."
            for work, doubt in dict(_odd_years(phases)).items()
        ]
    )


def _ids(phases: Iterator[Work]) -> list[str]:
    return list(dict.fromkeys(phase.id for phase in phases))


def _counts(phase: Work, unit: str) -> bool:
    """Whether its duration is in this unit, as `duration_text` spells it."""
    return (phase.duration_text or "").removesuffix("s").partition(" ")[2] == unit


def _readings(works: Sequence[Work], phases: Sequence[Work]) -> Iterator[str]:
    if any(_counts(phase, "working day") for phase in phases):
        yield "Working days are Monday to Friday, unless working_days names others."
    if ids := _ids(phase for phase in phases if _counts(phase, "day") and phase.shifts):
        yield f"Beside working_days, a duration in days counts those days only: {quoted(ids)}."
    counting = (p for p in phases if _counts(p, "night") or _counts(p, "shift"))
    if ids := _ids(phase for phase in counting if not phase.working_days):
        yield f"Without working_days, nights and shifts fall on every day: {quoted(ids)}."
    if ids := _ids(job for work in works for job in work.jobs if job.phases):
        yield (
            f"The rows of {quoted(ids)} are phases, which move together and keep their gaps. "
            "Crews and cost are for the whole work. If they are separate works, give each its "
            "own id."
        )


def _lengths(table: Table, phases: Sequence[Work], network: Network) -> Iterator[str]:
    filled = {text for text in table.distinct("duration") if text}
    bare = sorted(text for text in filled if not units.split(text, "span")[1])
    if bare and table.unit("duration") is None and any(phase.duration_text for phase in phases):
        yield f"durations with no unit count stages: {quoted(bare)}. Others have one."
    dated = [phase for phase in phases if isinstance(phase.start, date)]
    endless = _ids(phase for phase in dated if phase.amount.unit == "stages")
    if endless and "end" in table and "duration" not in table:
        yield f"works with no end take one stage: {quoted(endless)}."
    brief = _ids(phase for phase in dated if (phase.duration_days or 1) < 1)
    if brief and not network.week.periods:
        yield (
            f"{counted(len(brief), 'work')}, such as {quote(brief[0])}, of less than a day. "
            "Without --periods each counts for a whole stage, which overstates it."
        )
    all_day = _ids(phase for phase in phases if _counts(phase, "night") and not phase.working_hours)
    if all_day and network.week.periods:
        yield (
            f"works that count nights but have no working_hours are charged for whole days: "
            f"{quoted(all_day)}. Give their hours."
        )


def _odd_years(phases: Sequence[Work]) -> Iterator[tuple[str, str]]:
    """Works, each with what is odd about a date of its."""
    years = [phase.start.year for phase in phases if isinstance(phase.start, date)]
    if not years:
        return
    this_year = date.today().year
    middle = statistics.median_low(years), statistics.median_high(years)
    usual = min(middle, key=lambda year: abs(year - this_year))
    for phase in phases:
        if not isinstance(phase.start, date):
            continue
        if abs(phase.start.year - usual) > _YEARS_FROM_THE_REST:
            yield phase.id, f"starts on {phase.start}, but most works start around {usual}"
        elif phase.start.year > this_year + _YEARS_AHEAD:
            yield (
                phase.id,
                f"starts on {phase.start}, {phase.start.year - this_year} years from now",
            )
        elif isinstance(phase.end, date) and phase.end.year - phase.start.year > _YEARS_LONG:
            yield phase.id, f"starts on {phase.start}, but ends on {phase.end}"
