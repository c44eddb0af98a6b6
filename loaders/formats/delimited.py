"""Read CSV and its relatives, as spreadsheets and people save them."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from roadmaint.errors import InputError
from roadmaint.loaders.formats.rows import HEADER_WITHIN, grid_table
from roadmaint.loaders.formats.square_matrix import MATRIX_HINT, matrix_start
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.messages import SKIPPING, Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Row, Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import counted, quote

_MOST_HEADINGS = 500
_MOST_LINES = 60  # of one broken row


def read_delimited(
    stream: TextIO, path: Path, schema: Schema, options: LoadOptions, notes: Notes
) -> Table:
    csv.field_size_limit(max(csv.field_size_limit(), size_limits.CELL_CHARACTERS))
    start = list(itertools.islice(stream, HEADER_WITHIN))
    matrix = _find_matrix(start, schema) if schema.kind == "demand" else None
    delimiter, skipped = matrix or _find_header(start, path, schema)
    above: list[str] = []
    with suppress(csv.Error):
        above = next(csv.reader(start[skipped - 1 : skipped], delimiter=delimiter), [])
    lines, problems = itertools.chain(start[skipped:], stream), Problems(path)
    way_on = f". {SKIPPING}" if schema.vocabulary else ""
    return grid_table(
        _mended_records(list(lines), delimiter, problems, skipped, notes)
        if schema.tolerant
        else _records(lines, delimiter, path, skipped, way_on),
        schema,
        options,
        notes,
        problems,
        above=above,
        is_matrix=matrix is not None,
        # Semicolons come from places where 1.234 is as likely to be a thousand and more.
        usual_mark=None if delimiter == ";" else "point",
    )


def _find_matrix(lines: list[str], schema: Schema) -> tuple[str, int] | None:
    """The delimiter and the top line of a matrix, unless the lines are those of a list."""
    found = None
    for delimiter in ",;\t|":
        with suppress(csv.Error):
            rows = [next(csv.reader([line], delimiter=delimiter)) for line in lines]
            if any(schema.suffices(row[:HEADER_WITHIN]) for row in rows):
                return None
            if found is None and (top := matrix_start(rows)) is not None:
                found = delimiter, top
    return found


def _find_header(lines: list[str], path: Path, schema: Schema) -> tuple[str, int]:
    """The delimiter and the line that together name the most columns."""
    # Spaces come last of all, or the words of a title might pass for columns.
    for delimiters in (",;\t|", " "):
        best, most = None, 0
        for position, delimiter in itertools.product(range(len(lines)), delimiters):
            with suppress(csv.Error):
                reader = csv.reader(lines[position:], delimiter=delimiter, skipinitialspace=True)
                score = schema.score(next(reader)[:_MOST_HEADINGS])
                if score > most:
                    best, most = (delimiter, position), score
        if best:
            return best
    first = next((line.strip() for line in lines if line.strip()), None)
    if first is None:
        raise InputError(f"{path} is empty; give a file that holds {schema.kind}")
    hint = MATRIX_HINT if schema.kind == "demand" else ""
    raise InputError(f"{path}, line 1: {schema.no_header}; the file begins {quote(first)}{hint}")


def _records(
    lines: Iterable[str], delimiter: str, path: Path, skipped: int, way_on: str
) -> Iterator[Row]:
    # Strict, because a quotation mark left open would swallow the rest of the file unseen.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = skipped + 1
    try:
        for row in reader:
            yield line, row
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, line {line}: a quotation mark is misplaced or never closed ({error}){way_on}"
        ) from None


def _mended_records(
    lines: list[str], delimiter: str, problems: Problems, skipped: int, notes: Notes
) -> Iterator[Row]:
    """A row with stray quotation marks is read if some split gives it the header's width."""
    at, width, mended = 0, 0, []
    while at < len(lines):
        rest = (lines[line] for line in range(at, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        line = skipped + at + 1
        try:
            row, taken = next(reader), reader.line_num
        except csv.Error:
            row, taken = _split_loosely(lines[at : at + _MOST_LINES], delimiter, width)
            if row:
                mended.append(line)
            else:
                problems.labels[line] = lines[at].split(delimiter)[0].strip('" \r\n')
                problems.add_row(line, "a quotation mark is misplaced or never closed")
        width, at = width or len(row), at + taken
        if row:
            yield line, row
    if mended:
        notes.warnings.append(
            f"{problems.at(mended[0])}: stray quotation marks are read as text, "
            f"in {counted(len(mended), 'row')}."
        )


def _split_loosely(lines: list[str], delimiter: str, width: int) -> tuple[list[str], int]:
    """The cells and the lines that they take. A cell ends only at a mark before a separator."""
    between = re.escape(delimiter)
    cell = re.compile(
        rf'(?:"(\{{.*?\}}|.*?)"|([^"\n{between}][^\n{between}]*|))(?:{between}|\Z)', re.S
    )
    for taken in range(1, len(lines) + 1):
        text, row, end = "".join(lines[:taken]).rstrip("\r\n"), list[str](), 0
        while end < len(text) and (found := cell.match(text, end)):
            row.append(found[2] if found[1] is None else found[1].replace('""', '"'))
            end = found.end()
        if text.endswith(delimiter):
            row.append("")
        if end == len(text) and len(row) == width:
            return row, taken
        if len(row) > width:
            break
    return [], 1
