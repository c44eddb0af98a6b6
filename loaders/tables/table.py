"""A table from any source: named columns, a line for each row, and typed accessors."""

import copy
import itertools
import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from roadmaint.loaders.tables import cells, size_limits, units
from roadmaint.loaders.tables.messages import MOST_OF_A_KIND, Notes, Problems
from roadmaint.loaders.tables.schema import Schema, key
from roadmaint.model.arrays import Flags, Floats, Ints
from roadmaint.model.limits import LAST_STAGE
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.wording import quote

T = TypeVar("T")
Row = tuple[int, Sequence[str]]  # the line on which it starts, and its cells

# Rows turned into columns at a time. More would set off the garbage collector, whose every full
# pass walks all the texts read so far.
_BATCH = 128
_CONVERTED = ("length", "speed", "time")  # cells in another unit, to that of their column


UNREAD = "?"  # begins the name of a column that the schema lacks; its number follows
_YEARS = range(1990, 2101)


class Span(NamedTuple):
    """A length of time."""

    amount: float
    unit: str


class Table:
    """Accessors put each bad cell in `problems` and go on, so that all are reported together.

    A column is held as its distinct texts and a code for each row. That keeps millions of rows
    small, and each text is parsed once. A column that the file lacks reads as blank.
    """

    def __init__(
        self,
        path: Path,
        schema: Schema,
        positions: Mapping[str, int],
        rows: Iterable[Row],
        *,
        problems: Problems,
        usual_mark: str | None = "point",
        headings: Mapping[str, str] | None = None,
    ) -> None:
        """Every row must reach every position. `usual_mark` holds where no cell shows one.

        It is "typed" for a format with real numbers, which prove nothing about those in text, and
        "fixed" for one that always has a point.
        """
        self.headings = dict(headings or {})
        self.path = path
        self.crs: str | None = None  # of its shapes, where the file says
        self.skipped: list[tuple[str, str]] = []  # the ids of records that are no rows, and why
        self.problems = problems
        self._schema = schema
        self.usual_mark = usual_mark
        self.mark: str | None = "point"  # until the conventions are settled
        self.date_order: str | None = None
        lines = array("i")
        codes = {name: array("i") for name in positions}
        seen: dict[str, dict[str, int]] = {
            name: defaultdict(itertools.count().__next__) for name in positions
        }
        remaining = iter(rows)
        while batch := list(itertools.islice(remaining, _BATCH)):
            lines.extend([line for line, _ in batch])
            size_limits.check(path, len(lines), size_limits.most_rows(schema.kind), "rows")
            for name, position in positions.items():
                code_of = seen[name]
                codes[name].extend([code_of[row[position]] for _, row in batch])
        self.lines: Ints = np.asarray(lines, dtype=np.int32)
        self._columns = {
            name: (list(map(cells.clean, seen[name])), np.asarray(codes[name], dtype=np.int32))
            for name in positions
        }

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    @property
    def unread(self) -> list[str]:
        return [name for name in self._columns if name.startswith(UNREAD)]

    def is_ignored(self, name: str) -> bool:
        """Whether the user has said that this unread column does not matter."""
        vocabulary = self._schema.vocabulary
        return bool(vocabulary and key(self.headings[name]) in vocabulary.renamed)

    def keep(self, rows: Flags | Ints) -> None:
        """Forget all other rows. Given by position, a row may be kept twice."""
        self.lines = self.lines[rows]
        for name, (texts, codes) in self._columns.items():
            used, renumbered = np.unique(codes[rows], return_inverse=True)
            self._columns[name] = [texts[code] for code in used], renumbered.astype(np.int32)

    def only(self, rows: Flags) -> "Table":
        other = copy.copy(self)
        other._columns, other.headings = dict(self._columns), dict(self.headings)
        other.keep(rows)
        return other

    def unit(self, name: str) -> str | None:
        """That of the heading, or else of the first cell that names one."""
        meaning = self._schema.meaning(self.headings.get(name, ""))
        quantity = self._schema.measured.get(name, "")
        cells_own = (units.split(text, quantity)[1] for text in self.distinct(name))
        if meaning and meaning.unit:
            return meaning.unit
        return next(filter(None, cells_own), None) if quantity in _CONVERTED else None

    def distinct(self, name: str) -> list[str]:
        return self._column(name)[0]

    def translate(self, name: str, meanings: Mapping[str, str]) -> None:
        """Put other texts in the place of some."""
        if name in self:
            texts, codes = self._columns[name]
            self._columns[name] = [meanings.get(text, text) for text in texts], codes

    def put(self, name: str, texts: Sequence[str]) -> None:
        """Add or replace a column, given each row's cell."""
        codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
        self._columns[name] = list(codes), np.array([codes[t] for t in texts], dtype=np.int32)
        self.headings.setdefault(name, name)

    def raw(self, name: str) -> list[str]:
        """As they are, whatever is wrong with them."""
        texts, codes = self._column(name)
        return [texts[code] for code in codes.tolist()]

    def borrow(self, sources: Mapping[str, str], rows: Flags) -> None:
        """On the marked rows, give each of these columns the cells of another, all at once."""
        old = {name: self._column(name) for name in (*sources, *sources.values())}
        for name, source in sources.items():
            (texts, codes), (others, theirs) = old[name], old[source]
            mixed = np.where(rows, theirs + len(texts), codes).astype(np.int32)
            self._columns[name] = texts + others, mixed
        self.keep(np.ones(len(self), dtype=np.bool_))  # drops the texts that no row has now

    def rename(self, name: str, other: str) -> None:
        self._columns[other] = self._columns.pop(name)
        self.headings[other] = self.headings.pop(name)

    def drop(self, name: str) -> None:
        self._columns.pop(name, None)

    def cell(self, name: str, row: int) -> str:
        texts, codes = self._column(name)
        return texts[int(codes[row])]

    def error(self, row: int, message: str) -> None:
        self.problems.add_row(int(self.lines[row]), message)

    def reject(self, rows: Flags, message: Callable[[int], str]) -> None:
        """Report one kind of error on all marked rows, wording only the first few."""
        marked = np.flatnonzero(rows)
        most = MOST_OF_A_KIND if self.problems.set_aside is None else len(marked)
        for row in marked[:most].tolist():
            self.error(row, message(row))
        self.problems.add_unshown(len(marked) - most)

    def reject_repeats(self, keys: Sequence[object], message: Callable[[int], str]) -> None:
        """Report rows whose key an earlier row has. An empty key is never a repeat."""
        first: dict[object, int] = {}
        earliest = [
            first.setdefault(key, row) if key != "" else row for row, key in enumerate(keys)
        ]
        self.reject(
            np.array(earliest) != np.arange(len(keys)),
            lambda row: f"{message(row)} is already on line {self.lines[earliest[row]]}",
        )

    def where(self, name: str, test: Callable[[str], bool]) -> Flags:
        texts, codes = self._column(name)
        return np.array([test(text) for text in texts], dtype=np.bool_)[codes]

    def texts(self, name: str) -> list[str]:
        """Free text, on one line. A fault in a column that is not read is no error."""
        if name.startswith(UNREAD):
            return [cells.one_line(self.cell(name, row)) for row in range(len(self))]
        return self._values(name, cells.one_line, "")

    def ids(self, name: str, *, required: bool = False) -> list[str]:
        distinct, codes = self.coded_ids(name, required=required)
        return [distinct[code] for code in codes.tolist()]

    def coded_ids(self, name: str, *, required: bool = False) -> tuple[list[str], Ints]:
        """Ids, and each row's position among them. A blank or bad id is empty."""
        return self._parse(name, cells.identifier, "", required=required)

    def distinct_ids(self, name: str, rows: Flags) -> set[str]:
        every, codes = self._column(name)
        texts = (every[code] for code in np.unique(codes[rows]).tolist())
        return {cells.identifier(text) for text in texts if text and text.isprintable()}

    def flags(self, name: str) -> list[bool]:
        return self._values(name, cells.yes_or_no, False)

    def numbers(
        self,
        name: str,
        *,
        required: bool = False,
        signed: bool = False,
        unknown_is_blank: bool = False,
    ) -> Floats:
        """Finite numbers in the column's unit, negative only if `signed`. A blank is NaN."""
        quantity, unit = self._schema.measured.get(name, ""), self.unit(name)
        sizes = units.SIZES.get(quantity, {})
        meaning = self._schema.meaning(self.headings.get(name, ""))
        by_cell = unit and not (meaning and meaning.unit)
        is_money = quantity == "money"
        plain = self.mark == "point" and not by_cell and not is_money

        def parse(text: str) -> float:
            if plain and len(text) < 100 and text.replace(".", "", 1).isdecimal():
                return float(text)
            if unknown_is_blank and cells.is_unknown(text):
                return math.nan
            bare, own = units.split(text, quantity) if sizes else (text, None)
            whole = unit == "units" or (not unit and units.CURRENCY.search(text))
            value = cells.number(bare, self.mark, money=bool(whole) and own in (None, "units"))
            if value < 0 and not signed:
                raise ValueError("is negative")
            if text.endswith("%") and (sizes or quantity == "capacity"):
                raise ValueError("is a percentage, where an amount is needed")
            if by_cell and own is None and value:
                raise ValueError("has no unit, where other cells have; give it one")
            if is_money:
                return value * sizes[own or unit or "units"]
            return value * sizes[own] / sizes[unit] if own and unit else value

        values, codes = self._parse(name, parse, math.nan, required=required)
        return np.array(values, dtype=np.float64)[codes]

    def times(
        self, name: str, unit: str, notes: Notes, *, unknown_is_blank: bool = False
    ) -> Floats:
        """Numbers in this unit of time, whichever the heading names."""
        values = self.numbers(name, unknown_is_blank=unknown_is_blank)
        own = self.unit(name) or unit
        if own == unit:
            return values
        notes.assumptions.append(
            f"{self.path}: {quote(self.headings[name])} is converted from {own} to {unit}."
        )
        with np.errstate(over="ignore"):
            return values * HOURS_PER_UNIT[own] / HOURS_PER_UNIT[unit]

    def shares(self, name: str) -> Floats:
        """Numbers that are percentages if the heading says so."""
        values = self.numbers(name)
        if self.unit(name) is None:
            return values
        bare = ~self.where(name, lambda text: text.endswith("%")) & (values > 0)
        self.reject(
            bare if (values[bare] <= 1).all() else bare & (values < 1),
            lambda row: (
                f"{quote(self.cell(name, row))} under {quote(self.headings[name])} may be a "
                "share or a percentage; add % to the cell, or take it off the heading"
            ),
        )
        return np.where(bare, values / 100, values)

    def spans(self, name: str) -> list[Span | None]:
        """A number with no unit, in its cell or its heading, counts stages."""

        def parse(text: str) -> Span:
            bare, unit = units.split(text, "span")
            unit = unit or usual
            if unit == "stages":
                return Span(self._count(bare), unit)
            count = cells.number(bare, self.mark)
            if bare.endswith("%") or not 0 < units.in_days(count, unit) <= 7 * LAST_STAGE:
                raise ValueError(f"must be above 0, and at most {LAST_STAGE:,} weeks")
            return Span(count, unit)

        usual = self.unit(name) or "stages"
        return self.parsed(name, parse)

    def stages_or_dates(self, name: str, notes: Notes) -> list[int | date | None]:
        def parse(text: str) -> int | date:
            if text.lstrip("+-").replace(",", ".").replace(".", "", 1).isdecimal():
                return self._count(text)
            return cells.day(text, self.date_order or cells.date_order(text))

        values = self.parsed(name, parse)
        years = (row for row, value in enumerate(values) if type(value) is int and value in _YEARS)
        if (row := next(years, None)) is not None:
            notes.warnings.append(
                f"{self.problems.at(int(self.lines[row]))}: {name} {values[row]} is read as a "
                f"stage. If it is a year, write a date, such as {values[row]}-12-31."
            )
        return values

    def parsed(self, name: str, parse: Callable[[str], T]) -> list[T | None]:
        """`parse` raises ValueError with the end of a sentence about the cell."""
        return self._values(name, parse, None)

    def _count(self, text: str) -> int:
        value = cells.number(text, self.mark)
        if value < 1 or not value.is_integer() or text.endswith("%"):
            raise ValueError("must be a whole number of stages, from 1")
        if value > LAST_STAGE:
            raise ValueError(f"is above {LAST_STAGE:,} stages; write a date as 2027-03-15")
        return int(value)

    def _column(self, name: str) -> tuple[list[str], Ints]:
        return self._columns.get(name) or ([""], np.zeros(len(self), dtype=np.int32))

    def _values(self, name: str, parse: Callable[[str], T], blank: T) -> list[T]:
        values, codes = self._parse(name, parse, blank, required=False)
        return [values[code] for code in codes.tolist()]

    def _parse(
        self, name: str, parse: Callable[[str], T], blank: T, *, required: bool
    ) -> tuple[list[T], Ints]:
        texts, codes = self._column(name)
        values = [blank] * len(texts)
        faults: dict[int, str] = {}
        for code, text in enumerate(texts):
            if text.startswith(cells.UNREADABLE):
                faults[code] = f"{name} {cells.one_line(text)}"
            elif text:
                try:
                    values[code] = parse(text)
                except ValueError as error:
                    faults[code] = f"{name} {quote(text)} {error}"
            elif required:
                faults[code] = f"{name} is blank"
        if faults:
            self.reject(np.isin(codes, list(faults)), lambda row: faults[int(codes[row])])
        return values, codes
