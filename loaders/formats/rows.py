"""Turn rows of cells, from a text file or a sheet, into a table."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from roadmaint.loaders.formats.square_matrix import MATRIX_HEADER, matrix_rows
from roadmaint.loaders.tables.cells import clean
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Row, Table
from roadmaint.options.loading import LoadOptions

HEADER_WITHIN = 50  # rows


def grid_table(
    records: Iterator[Row],
    path: Path,
    schema: Schema,
    options: LoadOptions,
    notes: Notes,
    *,
    is_matrix: bool = False,
    usual_mark: str | None = "point",
    problems: Problems | None = None,
) -> Table:
    """The first record is the header."""
    problems = problems or Problems(path)
    line, header = next(records)
    rows = _data_rows(records, header, problems)
    if is_matrix:
        rows, header = matrix_rows((line, header), rows, problems), MATRIX_HEADER
        notes.assumptions.append(f"{path} is a matrix: its rows are origins.")
    positions = schema.match(header, path, line, notes)
    return Table(
        path,
        schema,
        positions,
        rows,
        options=options,
        problems=problems,
        usual_mark=usual_mark,
        headings={name: clean(header[at]) for name, at in positions.items()},
    )


def _data_rows(records: Iterable[Row], header: Iterable[str], problems: Problems) -> Iterator[Row]:
    width = len(list(header))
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
