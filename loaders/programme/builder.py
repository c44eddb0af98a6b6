"""Put a work together from its rows, with an option for each way to do it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Any

from roadmaint.loaders.programme.bookings import with_booking
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network, Week
from roadmaint.model.week import ALWAYS, DAY, count_within, in_words
from roadmaint.model.works import Restriction, Work, combine
from roadmaint.wording import quote

NEEDS_PERIODS = (
    "the traffic at each hour: load the network with --periods FILE or --periods typical"
)
_OF_AN_OPTION = ("duration", "end", "end_time", "crews", "cost", "working_days", "working_hours")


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
        shared = self._agreed(name, rows, [f for f in self.fields if f not in _OF_AN_OPTION])
        shared["name"] = next(filter(None, (self._names[row] for row in rows)), "")
        by_option: dict[str, list[int]] = {}
        for row in rows:
            by_option.setdefault(self._options[row].casefold(), []).append(row)
        common = by_option.pop("", [])
        groups = [own + common for own in by_option.values()] or [common]
        fields = [shared | self._agreed(name, own, _OF_AN_OPTION) for own in groups]
        ways = [Work(name, self._merged(name, own), option=self._options[own[0]]) for own in groups]
        booked = _booked_option(ways, fields)
        ways = [self._finished(*each) for each in zip(ways, fields, groups, strict=True)]
        if by_option and len({"duration" in own or "end" in own for own in fields}) > 1:
            self.table.error(
                rows[0], f"work {quote(name)}: some options have no duration; give each one"
            )
        return replace(ways[booked], options=tuple(ways) if by_option else ())

    @cached_property
    def _names(self) -> list[str]:
        return self.table.texts("name")

    @cached_property
    def _options(self) -> list[str]:
        return self.table.ids("option")

    def _finished(self, way: Work, fields: dict[str, Any], rows: list[int]) -> Work:
        who = f"work {quote(way.id)}" + f", option {quote(way.option)}" * bool(way.option)
        try:
            way, doubt = _with_fields(way, fields)
            if fault := never_costed(way, self.network.week):
                raise ValueError(fault)
        except ValueError as error:
            self.table.error(rows[0], f"{who}: {error}")
            return way
        if doubt:
            where = self.table.problems.at(int(self.table.lines[rows[0]]))
            self.notes.warnings.append(f"{where}: {who}: {doubt}.")
        return way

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


def never_costed(way: Work, week: Week) -> str | None:
    """Why its hours would count for nothing, or could not be told from others."""
    if way.minutes == ALWAYS:
        return None
    when = in_words(way.working_days, way.working_hours)
    if not week.periods:
        return f"costing its hours, {when}, needs {NEEDS_PERIODS}"
    if not way.minutes & week.minutes:
        return f"its hours, {when}, meet no period; add one with its demand_factor to --periods"
    if way.moments and (ends := way.moments[1]):
        begins = way.moments[0]
        first = begins.weekday() * DAY + begins.hour * 60 + begins.minute
        if not count_within(way.minutes, first, (ends - begins) // timedelta(minutes=1)):
            return f"none of its hours, {when}, lie between its start and its end; mend one"
    return None


def _with_fields(way: Work, fields: Mapping[str, Any]) -> tuple[Work, str | None]:
    plain = {name: value for name, value in fields.items() if name != "duration"}
    return with_booking(replace(way, **plain), fields.get("duration"))


def _booked_option(ways: list[Work], fields: list[dict[str, Any]]) -> int:
    """One end beside several durations is the booking's, so the other options lose it here."""
    ends = {(own.get("end"), own.get("end_time")) for own in fields} - {(None, None)}
    if len(ends) != 1 or len({own.get("duration") for own in fields}) == 1:
        return 0
    fitting = []
    for place, own in enumerate(fields):
        with suppress(ValueError):
            fitting += [place] * ("end" in own and not _with_fields(ways[place], own)[1])
    booked = fitting[0] if fitting else next((p for p, own in enumerate(fields) if "end" in own), 0)
    for own in fields:
        if own.get("duration") not in (None, fields[booked].get("duration")):
            own.update(end=None, end_time=None)
    return booked
