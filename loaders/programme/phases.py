"""Finding the phases among the rows of one job."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, time
from typing import Any

from roadmaint.model.limits import Limits
from roadmaint.model.works import Work, combine, whole_stages

_DATES = ("start", "start_time", "end", "end_time")


def rows_by_phase(
    rows: list[int], names: Sequence[str], fields: Mapping[str, Sequence[Any]]
) -> dict[str, list[int]]:
    """By name, in order of time. A job without phases has one entry. Raises ValueError."""
    starts = fields["start"]
    named = len({names[row].casefold() for row in rows} - {""}) > 1
    if named:
        phases = _by_name(rows, names)
    elif any(len({fields[name][row] for row in rows} - {None}) > 1 for name in _DATES):
        phases = _by_dates(rows, fields)
    else:
        return {"": rows}
    if len({type(starts[row]) for row in rows if starts[row] is not None}) > 1:
        raise ValueError("the starts of its phases must be all stages, or all dates")

    def booked(own: list[int]) -> tuple[Any, time] | None:
        row = next((row for row in own if starts[row] is not None), None)
        return None if row is None else (starts[row], fields["start_time"][row] or time())

    given = [start for own in phases.values() if (start := booked(own))]
    if len(given) == len(phases):
        phases = dict(sorted(phases.items(), key=lambda each: booked(each[1]) or ()))
    elif given and (booked(next(iter(phases.values()))) is None or given != sorted(given)):
        raise ValueError("only some of its phases have a start; give each one, or only the first")
    if named:
        return phases
    return {str(number): own for number, own in enumerate(phases.values(), 1)}


def with_phases(job: Work, phases: Sequence[Work]) -> Work:
    """The job's own dates, length and hours then sum up those of its phases, for readers."""
    job = replace(
        job,
        phases=tuple(phases),
        restrictions=combine(each for phase in phases for each in phase.restrictions),
        duration=sum(phase.duration for phase in phases),
    )
    if all(phase.duration_days for phase in phases):
        days = sum(phase.duration_days or 0 for phase in phases)
        job = replace(job, duration_days=days, duration=whole_stages(days, Limits.stage_days))
    if all(isinstance(phase.end, date) for phase in phases):
        last = max(phases, key=lambda phase: (phase.end, phase.end_time or time.max))
        job = replace(job, end=last.end, end_time=last.end_time)
    if len({(phase.working_days, phase.working_hours) for phase in phases}) == 1:
        job = replace(
            job, working_days=phases[0].working_days, working_hours=phases[0].working_hours
        )
    return job


def _by_name(rows: list[int], names: Sequence[str]) -> dict[str, list[int]]:
    if not all(names[row] for row in rows):
        raise ValueError("some of its rows name a phase and some do not; give each its phase")
    spelling: dict[str, str] = {}
    phases: dict[str, list[int]] = {}
    for row in rows:
        phases.setdefault(spelling.setdefault(names[row].casefold(), names[row]), []).append(row)
    return phases


def _by_dates(rows: list[int], fields: Mapping[str, Sequence[Any]]) -> dict[str, list[int]]:
    if any(fields["start"][row] is None for row in rows):
        raise ValueError(
            "its rows have different dates, so they are phases, but one has no start; "
            "give each row its dates, or add a column phase"
        )
    phases: dict[str, list[int]] = {}
    for row in rows:
        phases.setdefault(repr([fields[name][row] for name in _DATES]), []).append(row)
    return phases
