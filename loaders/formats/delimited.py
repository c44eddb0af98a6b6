"""Read CSV and its relatives, as spreadsheets and people save them."""

import csv
import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from roadmaint.errors import InputError
from roadmaint.loaders.formats.rows import HEADER_WITHIN, grid_table
from roadmaint.loaders.formats.square_matrix import MATRIX_HINT, matrix_start
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Row, Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote

_MOST_HEADINGS = 500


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
    return grid_table(
        _records(itertools.chain(start[skipped:], stream), delimiter, path, skipped),
        schema,
        options,
        notes,
        Problems(path),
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


def _records(lines: Iterable[str], delimiter: str, path: Path, skipped: int) -> Iterator[Row]:
    # Strict, because a quotation mark left open would swallow the rest of the file unseen.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = skipped + 1
    try:
        for row in reader:
            yield line, row
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, line {line}: a quotation mark is misplaced or never closed ({error})"
        ) from None
