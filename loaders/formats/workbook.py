"""Read a table from a sheet of an Excel workbook."""

import itertools
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from roadmaint.errors import InputError
from roadmaint.loaders.formats.file_names import is_named_for
from roadmaint.loaders.formats.rows import HEADER_WITHIN, grid_table
from roadmaint.loaders.formats.square_matrix import matrix_start
from roadmaint.loaders.tables import size_limits, units
from roadmaint.loaders.tables.cells import UNREADABLE, unambiguous
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Row, Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote, quoted

_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)"')
_LITERAL = re.compile(r'"[^"]*"|\\.')
_LAST_ROW = 1_048_576  # Excel's own


def sheet_names(path: Path) -> list[str]:
    """The sheets that Excel shows."""
    with _opened(path, values=False) as book:
        return [sheet.title for sheet in _visible(book)]


def read_sheet(
    path: Path, title: str | None, schema: Schema, options: LoadOptions, notes: Notes
) -> Table:
    """Without a title, read the one sheet that is named for, or headed as, such a table."""
    with ExitStack() as stack:
        book = stack.enter_context(_opened(path, values=False))
        # The values of formulas take a second pass, which most workbooks can do without.
        results = cache(lambda: stack.enter_context(_opened(path, values=True)))
        sheet = _choose(book, title, path, schema)
        place = Path(f"{path}#{sheet.title}")
        if title is None and len(book.worksheets) > 1:
            notes.assumptions.append(
                f"{path}: the sheet of {schema.kind} is {quote(sheet.title)} "
                f"(choose another as {path.name}#SHEET)."
            )
        found = _header(sheet, schema)
        if found is None:
            raise InputError(f"{place} has {schema.no_header}")
        rows = _unmerged(_rows(sheet, results, place), sheet, found[0])
        top, margin = _top(sheet), _margin(sheet)
        margin = 0 if any(top[found[0]][:margin]) else margin
        return grid_table(
            _aligned(itertools.islice(rows, found[0], None), margin, max(map(len, top))),
            schema,
            options,
            notes,
            Problems(place, place="row"),
            above=top[found[0] - 1][margin:] if found[0] else [],
            is_matrix=found[1],
            usual_mark="typed",
        )


@contextmanager
def _opened(path: Path, *, values: bool) -> Iterator[Any]:
    try:
        with path.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            unpacked = sum(entry.file_size for entry in zipfile.ZipFile(stream).infolist())
            size_limits.check(path, unpacked, size_limits.FILE_BYTES, "bytes once unpacked")
            with closing(
                openpyxl.load_workbook(stream, read_only=True, data_only=values, keep_links=False)
            ) as book:
                yield book
    except InputError:
        raise
    except Exception as error:  # openpyxl reads lazily, and passes on whatever its parsers raise
        raise InputError(
            f"{path} is not a readable workbook ({quote(str(error))}); save it again as .xlsx"
        ) from None


def _visible(book: Any) -> list[Any]:
    return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _choose(book: Any, title: str | None, path: Path, schema: Schema) -> Any:
    sheets = _visible(book)
    if title is not None:
        found = [sheet for sheet in book.worksheets if sheet.title.casefold() == title.casefold()]
        fault = f"no sheet {quote(title)}"
    else:
        fitting = [sheet for sheet in sheets if _fits(sheet, schema)]
        found = [sheet for sheet in fitting if is_named_for(sheet.title, schema.kind)] or fitting
        found = found or [sheet for sheet in sheets if _header(sheet, schema)]
        fault = f"several sheets that may hold {schema.kind}" if found else schema.no_header
    if len(found) != 1:
        titles = quoted([sheet.title for sheet in found or sheets], most=20)
        raise InputError(f"{path} has {fault}; name a sheet as {path.name}#SHEET, among {titles}")
    return found[0]


def _top(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs declare a sheet smaller than it is
    rows = sheet.iter_rows(max_row=HEADER_WITHIN, values_only=True)
    return [["" if value is None else str(value) for value in row] for row in rows]


def _margin(sheet: Any) -> int:
    """The empty columns to the left of the table."""
    rows = [row for row in _top(sheet) if sum(map(bool, row)) > 1]
    return min((next(at for at, cell in enumerate(row) if cell) for row in rows), default=0)


def _header(sheet: Any, schema: Schema) -> tuple[int, bool] | None:
    """The header's position, and whether it is a matrix's."""
    rows = _top(sheet)
    scores = [schema.score(row) for row in rows]
    best = max(scores, default=0)
    if schema.kind == "demand" and not any(map(schema.suffices, rows)):
        margin = _margin(sheet)
        if (start := matrix_start([row[margin:] for row in rows])) is not None:
            return start, True
    return (scores.index(best), False) if best else None


def _fits(sheet: Any, schema: Schema) -> bool:
    """A cover sheet may well have a cell that says "Project", but not a whole header."""
    found = _header(sheet, schema)
    if found is None:
        return False
    rows = _top(sheet)[max(found[0] - 1, 0) : found[0] + 2]  # a header may have two
    return found[1] or schema.suffices(list(itertools.chain.from_iterable(rows)))


def _rows(sheet: Any, results: Callable[[], Any], place: Path) -> Iterator[tuple[int, list[str]]]:
    saved: Iterator[tuple[int, Any]] | None = None
    for line, row in enumerate(sheet.iter_rows(), 1):
        size_limits.check(place, line, _LAST_ROW, "rows in a sheet")
        values = row
        if any(cell.data_type == "f" for cell in row):
            if saved is None:
                twin = results()[sheet.title]
                twin.reset_dimensions()
                saved = enumerate(twin.iter_rows(), 1)
            values = next(cells for at, cells in saved if at == line)
        yield line, [_text(cell, value) for cell, value in zip(row, values, strict=True)]


def _text(cell: Any, saved: Any) -> str:
    value = saved.value
    if value is None:
        # A formula whose result is the empty text has been calculated.
        if cell.data_type == "f" and saved.data_type not in ("s", "str"):
            return f"{UNREADABLE}is a formula with no saved value; open and save it in Excel"
        return ""
    if saved.data_type == "e":
        return f"{UNREADABLE}holds the error {quote(str(value))}"
    if isinstance(value, date):
        timed = isinstance(value, datetime) and value.time() != time()
        return value.isoformat()[: 16 if timed else 10]
    if isinstance(value, timedelta):
        return f"{unambiguous(value / timedelta(hours=1))} hours"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return unescape(str(value)).replace("\0", "")
    return _as_shown(value, saved.number_format)


def _as_shown(value: float, form: str) -> str:
    """With the percent sign or the unit that its format adds."""
    if "%" in _LITERAL.sub("", form):
        return unambiguous(float(f"{value * 100:.15g}")) + "%"
    return unambiguous(value) + _unit_shown(form)


@cache
def _unit_shown(form: str) -> str:
    shown = "".join(text.strip('"\\') for text in _LITERAL.findall(form.split(";")[0])).strip()
    if shown == "%":
        return shown
    # A lone m or k may be a scale that the format itself applies.
    known = any(units.named(shown, quantity) for quantity in ("span", "time", "speed", "length"))
    return f" {shown}" if known and shown.lower() != "m" else ""


def _unmerged(rows: Iterator[tuple[int, list[str]]], sheet: Any, header: int) -> Iterator[Row]:
    """A cell merged over several rows holds for each, though only the first stores it."""
    starting = defaultdict(list)
    # openpyxl gives merged ranges only for a sheet that it holds whole in memory.
    with sheet._get_source() as source:
        for area in _MERGED.findall(source.read()):
            column, first, _, last = (edge or 0 for edge in range_boundaries(area.decode()))
            if first > header + 1:
                starting[first].append((column - 1, last))
    held: list[tuple[int, int, str]] = []
    for line, row in rows:
        held = [each for each in held if each[1] >= line]
        if any(row):
            for at, _, text in held:
                row.extend([""] * (at + 1 - len(row)))
                row[at] = text
        held += [(at, last, row[at]) for at, last in starting.get(line, ()) if at < len(row)]
        yield line, row


def _aligned(rows: Iterator[Row], margin: int, width: int) -> Iterator[Row]:
    """Make all rows as wide as those at the top: a remark further out shifts no cell."""
    for line, row in rows:
        yield line, [*row[margin:width], *[""] * (width - max(len(row), margin))]
