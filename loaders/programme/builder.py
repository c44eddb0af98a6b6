"""Put a work together from its rows, with its options and their phases."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from roadmaint.loaders.programme.bookings import with_booking
from roadmaint.loaders.programme.phases import rows_by_phase, with_phases
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network, Week
from roadmaint.model.spells import moment_of
from roadmaint.model.week import ALWAYS, in_words, runs_between
from roadmaint.model.works import Restriction, Work, combine
from roadmaint.timing.layout import booked_length
from roadmaint.wording import quote

NEEDS_PERIODS = (
    "the traffic at each hour: load the network with --periods FILE or --periods typical"
)
_START = ("start", "start_time")
_OF_A_PHASE = ("duration", "end", "end_time", "working_days", "working_hours")
_OF_AN_OPTION = ("crews", "cost")


@dataclass(frozen=True)
class Builder:
    """Puts each fault in the table's problems."""

    table: Table
    network: Network
    fields: Mapping[str, Sequence[object]]  # by column and row, with None for a blank
    restrictions: Sequence[tuple[Restriction, ...]]  # by row
    notes: Notes

    def work(self, name: str, rows: list[int]) -> Work:
        """A row that names no option is part of every one. The first is the one that is booked."""
        own_fields = (*_START, *_OF_A_PHASE, *_OF_AN_OPTION)
        shared = self._agreed(name, rows, [f for f in self.fields if f not in own_fields])
        shared["name"] = next(filter(None, (self._names[row] for row in rows)), "")
        by_option: dict[str, list[int]] = {}
        for row in rows:
            by_option.setdefault(self._options[row].casefold(), []).append(row)
        common = by_option.pop("", [])
        groups = [own + common for own in by_option.values()] or [common]
        try:
            phases = [rows_by_phase(sorted(own), self._phases, self.fields) for own in groups]
        except ValueError as error:
            self.table.error(rows[0], f"work {quote(name)}: {error}")
            return Work(name, ())
        first_rows = {row for own in phases for row in next(iter(own.values()))}
        shared |= self._agreed(name, sorted(first_rows), _START)
        jobs = [Work(name, (), option=self._options[own[0]]) for own in groups]
        fields = [
            shared | self._agreed(name, own, _OF_AN_OPTION + (_OF_A_PHASE if "" in split else ()))
            for own, split in zip(groups, phases, strict=True)
        ]
        booked = _booked_option(jobs, fields)
        jobs = [self._job(*each) for each in zip(jobs, fields, phases, strict=True)]
        has_length = {
            any(
                self.fields[column][row] is not None
                for column in ("duration", "end")
                for row in own
            )
            for own in groups
        }
        if len(has_length) > 1:
            self.table.error(
                rows[0], f"work {quote(name)}: some options have no duration; give each one"
            )
        return replace(jobs[booked], options=tuple(jobs) if by_option else ())

    def _job(self, job: Work, fields: dict[str, Any], phases: dict[str, list[int]]) -> Work:
        if "" in phases:
            return self._finished(job, fields, phases[""])
        first, built = next(iter(phases.values())), list[Work]()
        for name, rows in phases.items():
            own = self._agreed(job.id, rows, _START + _OF_A_PHASE)
            if not built:  # it may have the work's start from another option's row
                own |= {column: fields[column] for column in _START if column in fields}
            built.append(self._finished(replace(job, phase=name), own, rows))
        if fields.get("external") and "start" not in fields:
            fault = "it is external, but no start; give one"
            self.table.error(first[0], f"work {quote(job.id)}: {fault}")
        return with_phases(replace(replace(job, **fields), start_time=built[0].start_time), built)

    @cached_property
    def _phases(self) -> list[str]:
        return self.table.ids("phase")

    @cached_property
    def _names(self) -> list[str]:
        return self.table.texts("name")

    @cached_property
    def _options(self) -> list[str]:
        return self.table.ids("option")

    def _finished(self, job: Work, fields: dict[str, Any], rows: list[int]) -> Work:
        names = ("work", job.id), ("option", job.option), ("phase", job.phase)
        who = ", ".join(f"{what} {quote(name)}" for what, name in names if name)
        job = replace(job, restrictions=self._merged(job.id, rows))
        try:
            job, doubt = _with_fields(job, fields)
            if fault := never_costed(job, self.network.week):
                raise ValueError(fault)
        except ValueError as error:
            self.table.error(rows[0], f"{who}: {error}")
            return job
        if doubt:
            where = self.table.problems.at(int(self.table.lines[rows[0]]))
            self.notes.warnings.append(f"{where}: {who}: {doubt}.")
        return job

    def _agreed(self, work: str, rows: list[int], names: Sequence[str]) -> dict[str, Any]:
        """The value of each column that some of these rows fill."""
        agreed, table = dict[str, Any](), self.table
        for name in names:
            values = self.fields[name]
            filled = [row for row in rows if values[row] is not None]
            for row in filled:
                if agreed.setdefault(name, values[row]) != values[row]:
                    table.error(
                        row,
                        f"work {quote(work)}: its rows disagree: {name} is "
                        f"{quote(table.cell(name, row))} here but "
                        f"{quote(table.cell(name, filled[0]))} on line {table.lines[filled[0]]}",
                    )
        return agreed

    def _merged(self, work: str, rows: list[int]) -> tuple[Restriction, ...]:
        """A work may name a link twice, as long as it does the same to it."""
        by_link: dict[int, tuple[int, tuple[float, float]]] = {}
        for row in rows:
            for new in self.restrictions[row]:
                effect = new.capacity_factor, new.extra_time
                if new.bars and effect == (1, 0):  # a ban goes with anything
                    continue
                first, old = by_link.setdefault(new.link, (row, effect))
                if old != effect:
                    self.table.error(
                        row,
                        f"work {quote(work)}: its rows disagree: link "
                        f"{quote(self.network.links.ids[new.link])} has another capacity_factor "
                        f"or extra_time on line {self.table.lines[first]}",
                    )
        return combine(each for row in rows for each in self.restrictions[row])


def never_costed(job: Work, week: Week) -> str | None:
    """Why its hours would count for nothing, or could not be told from others."""
    return next(filter(None, (_never_costed(phase, week) for phase in job.every_phase)), None)


def _never_costed(phase: Work, week: Week) -> str | None:
    if phase.pattern == ALWAYS:
        return None
    when = in_words(phase.working_days, phase.working_hours)
    if not week.periods:
        if phase.has_usual_working_days:  # they then settle only its end
            return None
        return f"costing its hours, {when}, needs {NEEDS_PERIODS}"
    if not phase.pattern & week.minutes:
        return f"its hours, {when}, meet no period; add one with its demand_factor to --periods"
    if isinstance(phase.start, date) and isinstance(phase.end, date):
        begins = moment_of(phase.start, phase.start_time)
        if not runs_between(phase.pattern, begins, begins + booked_length(phase)):
            return f"none of its hours, {when}, lie between its start and its end; mend one"
    return None


def _with_fields(job: Work, fields: Mapping[str, Any]) -> tuple[Work, str | None]:
    plain = {name: value for name, value in fields.items() if name != "duration"}
    return with_booking(replace(job, **plain), fields.get("duration"))


def _booked_option(jobs: list[Work], fields: list[dict[str, Any]]) -> int:
    """One end beside several durations is the booking's, so the other options lose it here."""
    ends = {(own.get("end"), own.get("end_time")) for own in fields} - {(None, None)}
    if len(ends) != 1 or len({own.get("duration") for own in fields}) == 1:
        return 0
    fitting = []
    for place, own in enumerate(fields):
        with suppress(ValueError):
            if "end" in own and not _with_fields(jobs[place], own)[1]:
                fitting.append(place)
    booked = fitting[0] if fitting else next((p for p, own in enumerate(fields) if "end" in own), 0)
    for own in fields:
        if own.get("duration") not in (None, fields[booked].get("duration")):
            own.update(end=None, end_time=None)
    return booked
