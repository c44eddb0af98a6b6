"""How much of a link's capacity each row of a works file leaves."""

import math
import re
from contextlib import suppress
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.programme.closures import (
    CLOSED,
    EXAMPLES,
    Closure,
    closure_of,
    hint_of_less,
    share_left,
)
from roadmaint.loaders.tables import cells
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import key
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote, quoted

# Where a file has one of these, a blank may as well mean no restriction as a closure.
_TELLING = ("capacity_lost", "lanes_closed", "lanes_open", "closure")
_OF = re.compile(r"(\d+) *(?:lanes? )?(?:of|out of|/) *(\d+)(?: lanes?)?", re.I)


class _Lanes(NamedTuple):
    """A number of lanes, and of how many if the cell says."""

    number: float
    of: float = math.nan


class Severities:
    """A share beats a number of lanes, which beats words. A contradiction is never passed over."""

    def __init__(self, table: Table, network: Network, options: LoadOptions, notes: Notes) -> None:
        self._table, self._links, self._options, self._notes = table, network.links, options, notes
        self._left, self._lost = (_shares(table, n) for n in ("capacity_factor", "capacity_lost"))
        self._closed = table.parsed("lanes_closed", _lanes_or_words)
        self._open = table.parsed("lanes_open", _lanes)
        self._lanes = table.numbers("total_lanes").tolist()
        self._default = _default(options)
        self._remarks: dict[str, list[int]] = {}  # the rows that each warning is about
        self._closed_by_default: set[int] = set()
        self._by_lanes = False

    def factor(self, row: int, link: int, *, slowed: bool) -> float:
        """Raises ValueError with the reason. `slowed`: the row adds time."""
        if not math.isnan(share := self._share(row)):
            return share
        lanes = next(
            (n for n in (self._lanes[row], float(self._links.lanes[link])) if n > 0),
            self._options.default_lanes or math.nan,
        )
        closure = self._words(row)
        for name, said in (("lanes_closed", self._closed[row]), ("lanes_open", self._open[row])):
            if isinstance(said, _Lanes):
                lanes = said.of if said.of > 0 else lanes
                said = self._counted(row, name, said.number, lanes, closure)
            closure = said or closure
        if closure is None:
            return 1.0 if slowed else self._unsaid(row, lanes)
        return self._share_left(row, closure, lanes)

    def report(self) -> None:
        table, notes = self._table, self._notes
        for remark, rows in self._remarks.items():
            more = f", and {len(set(rows)) - 1:,} more" if len(set(rows)) > 1 else ""
            notes.warnings.append(
                f"{table.problems.at(int(table.lines[rows[0]]))}{more}: {remark}."
            )
        if self._closed_by_default:
            rows_closed = counted(len(self._closed_by_default), "row")
            what = (
                f"{quote(words)} holds"
                if (words := self._options.default_closure)
                else "the link is closed"
            )
            notes.assumptions.append(
                f"{table.path}: {what} on {rows_closed} with no severity (--default-closure)."
            )
        if self._by_lanes:
            notes.assumptions.append(
                f"A lane left open carries {self._options.open_lane_capacity:.0%} of its usual "
                "traffic (--open-lane-capacity)."
            )

    def _remark(self, row: int, remark: str) -> None:
        self._remarks.setdefault(remark, []).append(row)

    def _share(self, row: int) -> float:
        left, lost = self._left[row], self._lost[row]
        if abs(left + lost - 1) > 0.011:
            raise ValueError("capacity_factor and capacity_lost do not add up to 1; mend one")
        share = round(1 - lost, 12) if math.isnan(left) else left
        with suppress(ValueError):
            words = self._words(row) if not math.isnan(share) else None
            if words and (words == CLOSED) != (share == 0):
                self._remark(row, "the share of capacity is used, though closure says otherwise")
        return share

    def _words(self, row: int) -> Closure | None:
        table = self._table
        if not (text := table.cell("closure", row)):
            return None
        heading = table.headings["closure"]
        if re.search("clos", heading, re.I) and "type" not in key(heading):
            with suppress(ValueError):  # no says only what it is not
                return CLOSED if cells.yes_or_no(text) else None
        try:
            return closure_of(text)
        except ValueError as error:
            raise ValueError(f"{quote(heading)} {quote(text)} {error}") from None

    def _counted(
        self, row: int, name: str, count: float, lanes: float, words: Closure | None
    ) -> Closure:
        cell = f"{name} {quote(self._table.cell(name, row))}"
        if not count:
            return CLOSED if name == "lanes_open" else words or Closure("open")
        if math.isnan(lanes):
            if words == CLOSED and name == "lanes_closed":
                return CLOSED
            raise ValueError(
                f"{cell} needs the link's lanes, which the network lacks; "
                "give --default-lanes, or a column total_lanes"
            )
        if count > lanes:
            raise ValueError(
                f"{cell} is more than the link's {counted(lanes, 'lane')}; "
                "count one direction's lanes, or give a column total_lanes"
            )
        closed = count if name == "lanes_closed" else lanes - count
        if closed < lanes and words == CLOSED:
            raise ValueError(f"{cell} leaves lanes open, but closure says closed; mend one")
        if closed == lanes and words is None:
            self._remark(row, "all of the link's lanes are closed, and so it is closed")
            return CLOSED
        if words and (words.kind != "lanes" or not closed):
            return words
        return Closure("lanes", closed) if closed else Closure("open")

    def _share_left(self, row: int, closure: Closure, lanes: float) -> float:
        self._by_lanes |= closure.kind in ("lanes", "alternating", "shoulder")
        if closure.kind == "lanes" and math.isnan(lanes):
            self._remark(
                row, "the link's lanes are unknown, and one is taken to stay open (--default-lanes)"
            )
        elif closure.kind == "lanes" and closure.amount >= lanes:
            self._remark(row, "the link has no lane to spare, so traffic is taken to alternate")
        return share_left(closure, lanes, self._options.open_lane_capacity)

    def _unsaid(self, row: int, lanes: float) -> float:
        table = self._table
        if self._default is None:
            way_on = "fill in closure or capacity_factor, or give --default-closure"
            if telling := [table.headings[name] for name in _TELLING if name in table]:
                raise ValueError(f"no severity is given under {quoted(telling)}; {way_on}")
            for name in ("name", *(each for each in table.unread if not table.is_ignored(each))):
                if hint := hint_of_less(table.cell(name, row)):
                    raise ValueError(
                        f"no severity is given, and {quote(hint)} under "
                        f"{quote(table.headings[name])} suggests that it is no full closure; "
                        f"{way_on}"
                    )
        self._closed_by_default.add(row)
        return self._share_left(row, self._default or CLOSED, lanes)


def _default(options: LoadOptions) -> Closure | None:
    try:
        return closure_of(options.default_closure) if options.default_closure else None
    except ValueError:
        raise InputError(f"--default-closure takes words such as {EXAMPLES}.") from None


def _shares(table: Table, name: str) -> list[float]:
    values = table.shares(name)
    sense = "left" if name == "capacity_factor" else "lost"

    def too_large(row: int) -> str:
        fault = (
            f"{name} {quote(table.cell(name, row))} is above 1; it is the share of capacity "
            f"{sense}, such as 0.5 or 50%"
        )
        work = table.cell("work_id", row)
        return f"work {quote(work)}: {fault}" if work else fault

    table.reject(values > 1, too_large)
    return list(map(float, values))


def _lanes_or_words(text: str) -> _Lanes | Closure:
    with suppress(ValueError):
        return _lanes(text)
    return closure_of(text)


def _lanes(text: str) -> _Lanes:
    if parts := _OF.fullmatch(text):
        return _Lanes(int(parts[1]), int(parts[2]))
    if (count := cells.identifier(text)).isdecimal():
        return _Lanes(int(count[:9]))
    raise ValueError("must be a whole number of lanes, or such as 1 of 3")
