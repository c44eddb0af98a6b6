"""A table from any source: named columns, a line for each row, and typed accessors."""

import itertools
import math
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from roadmaint.loaders.tables import cells, size_limits
from roadmaint.loaders.tables.messages import MOST_OF_A_KIND, Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.model.arrays import Flags, Floats, Ints
from roadmaint.model.limits import LAST_STAGE
from roadmaint.model.network import HOURS_PER_UNIT
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote

T = TypeVar("T")
Row = tuple[int, Sequence[str]]  # the line on which it starts, and its cells

# Rows turned into columns at a time. More would set off the garbage collector, whose every full
# pass walks all the texts read so far.
_BATCH = 128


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
        options: LoadOptions,
        problems: Problems,
        usual_mark: str | None = "point",
        headings: Mapping[str, str] | None = None,
    ) -> None:
        """Every row must reach every position. `usual_mark` holds where no cell shows one.

        It is "typed" for a format with real numbers, which prove nothing about those in text.
        """
        self.headings = headings or {}
        self.path = path
        self.problems = problems
        self._schema = schema
        self._options = options
        self._usual_mark = usual_mark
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

    def keep(self, rows: Flags) -> None:
        """Forget all other rows."""
        self.lines = self.lines[rows]
        for name, (texts, codes) in self._columns.items():
            used, renumbered = np.unique(codes[rows], return_inverse=True)
            self._columns[name] = [texts[code] for code in used], renumbered.astype(np.int32)

    def unit(self, name: str) -> str | None:
        return self._schema.unit(name, self.headings.get(name, ""))

    def cell(self, name: str, row: int) -> str:
        texts, codes = self._column(name)
        return texts[int(codes[row])]

    def error(self, row: int, message: str) -> None:
        self.problems.add(int(self.lines[row]), message)

    def reject(self, rows: Flags, message: Callable[[int], str]) -> None:
        """Report one kind of error on all marked rows, wording only the first few."""
        marked = np.flatnonzero(rows)
        for row in marked[:MOST_OF_A_KIND].tolist():
            self.error(row, message(row))
        self.problems.add_unshown(len(marked) - MOST_OF_A_KIND)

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
        """Free text, on one line."""
        return self._values(name, cells.one_line, "")

    def ids(self, name: str, *, required: bool = False) -> list[str]:
        distinct, codes = self.coded_ids(name, required=required)
        return [distinct[code] for code in codes.tolist()]

    def coded_ids(self, name: str, *, required: bool = False) -> tuple[list[str], Ints]:
        """Ids, and each row's position among them. A blank or bad id is empty."""
        return self._parse(name, cells.identifier, "", required=required)

    def distinct_ids(self, name: str) -> set[str]:
        texts = self._column(name)[0]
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
        """Finite numbers, negative only if `signed`. A blank or bad cell is NaN."""
        point = self._mark == "point"

        def parse(text: str) -> float:
            if point and len(text) < 100 and text.replace(".", "", 1).isdecimal():
                return float(text)
            if unknown_is_blank and cells.is_unknown(text):
                return math.nan
            value = cells.number(text, self._mark)
            if value < 0 and not signed:
                raise ValueError("is negative")
            return value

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
        if (values[bare] <= 1).all():
            self.reject(
                bare,
                lambda row: (
                    f"{quote(self.cell(name, row))} under {quote(self.headings[name])} may be a "
                    "share or a percentage; add % to the cell, or take it off the heading"
                ),
            )
        return np.where(bare, values / 100, values)

    def overruled_point(self) -> str | None:
        """A cell such as 1.234 that would be a fraction but for --decimal comma."""
        if self._usual_mark != "point" or self._options.decimal != "comma" or self._mark != "comma":
            return None
        texts = (text for name in self._schema.numeric for text in self._column(name)[0])
        return next((text for text in texts if re.fullmatch(r"\d{1,3}\.\d{3}", text)), None)

    def counts(self, name: str) -> list[int | None]:
        """Whole numbers of stages, from 1."""
        return self._values(name, self._count, None)

    def stages_or_dates(self, name: str) -> list[int | date | None]:
        def parse(text: str) -> int | date:
            if text.lstrip("+-").replace(",", ".").replace(".", "", 1).isdecimal():
                return self._count(text)
            return cells.day(text, self._date_order or cells.date_order(text))

        return self._values(name, parse, None)

    def _count(self, text: str) -> int:
        value = cells.number(text, self._mark)
        if value < 1 or not value.is_integer():
            raise ValueError("must be a whole number of stages, from 1")
        if value > LAST_STAGE:
            raise ValueError(f"is above {LAST_STAGE:,} stages; write a date as 2027-03-15")
        return int(value)

    @cached_property
    def _mark(self) -> str | None:
        """The option settles only what the file leaves open, as a city's files may differ."""
        if self._usual_mark == "typed":
            return self._options.decimal
        texts = [text for name in self._schema.numeric for text in self._column(name)[0]]
        point_is_usual = self._usual_mark == "point"
        unopposed = point_is_usual and self._options.decimal != "comma"
        if unopposed and not any("," in text for text in texts):
            return "point"
        mark = _only({cells.decimal_mark(text) for text in texts})
        # One stray 0,5 must not turn every 1.234 of an ordinary file into thousands.
        if mark == "comma" and point_is_usual and any("." in text for text in texts):
            mark = None
        return mark or self._options.decimal

    @cached_property
    def _date_order(self) -> str | None:
        every_text = (text for texts, _ in self._columns.values() for text in texts)
        return self._options.date_order or _only(set(map(cells.date_order, every_text)))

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


def _only(findings: set[str | None]) -> str | None:
    """What a file's cells prove, unless they contradict each other."""
    findings.discard(None)
    return findings.pop() if len(findings) == 1 else None
