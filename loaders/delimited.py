"""Read CSV and its relatives, as spreadsheets and people save them."""

import csv
import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from roadmaint.errors import InputError
from roadmaint.loaders.cells import clean
from roadmaint.loaders.messages import Notes, Problems, quote
from roadmaint.loaders.options import LoadOptions
from roadmaint.loaders.schema import Schema
from roadmaint.loaders.table import Row, Table

_HEADER_WITHIN = 50  # lines


def read_delimited(
    stream: TextIO, path: Path, schema: Schema, options: LoadOptions, notes: Notes
) -> Table:
    start = list(itertools.islice(stream, _HEADER_WITHIN))
    delimiter, skipped = _find_header(start, path, schema)
    records = _records(itertools.chain(start[skipped:], stream), delimiter, path, skipped)
    line, header = next(records)
    positions = schema.match(header, path, line, notes)
    problems = Problems(path)
    return Table(
        path,
        schema,
        positions,
        _data_rows(records, len(header), problems),
        options=options,
        problems=problems,
        # Semicolons come from places where 1.234 is as likely to be a thousand and more.
        usual_mark=None if delimiter == ";" else "point",
    )


def _find_header(lines: list[str], path: Path, schema: Schema) -> tuple[str, int]:
    """The delimiter and the line that together name the most columns."""
    # Spaces come last of all, or the words of a title might pass for columns.
    for delimiters in (",;\t|", " "):
        best, most = None, 0
        for position, delimiter in itertools.product(range(len(lines)), delimiters):
            with suppress(csv.Error):
                reader = csv.reader(lines[position:], delimiter=delimiter, skipinitialspace=True)
                score = schema.score(next(reader))
                if score > most:
                    best, most = (delimiter, position), score
        if best:
            return best
    first = next((line.strip() for line in lines if line.strip()), None)
    if first is None:
        raise InputError(f"{path} is empty")
    expected = ", ".join(schema.required or list(schema.columns)[:5])
    raise InputError(
        f"{path}, line 1: no header for {schema.kind}, with columns such as {expected}; "
        f"the file begins {quote(first)}"
    )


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


def _data_rows(records: Iterable[Row], width: int, problems: Problems) -> Iterator[Row]:
    for line, row in records:
        if len(row) == width and row[0].isalnum():  # nearly every row
            yield line, row
        elif not clean("".join(row)) or (row[0].startswith("# ") and not any(row[1:])):
            continue
        elif clean("".join(row[width:])):
            problems.add(
                line,
                f"{len(row)} cells, but the header has {width}; "
                "put a cell that holds the separator in quotation marks",
            )
        else:
            yield line, [*row, *[""] * (width - len(row))]
