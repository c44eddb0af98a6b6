"""Turn rows of cells, from a text file or a sheet, into a table."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from roadmaint.loaders.formats.square_matrix import MATRIX_HEADER, matrix_rows
from roadmaint.loaders.tables.cells import clean
from roadmaint.loaders.tables.header import joined, match, richness
from roadmaint.loaders.tables.messages import SKIPPING, Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Row, Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote

HEADER_WITHIN = 50  # rows

_NOTE = re.compile(r"(notes?|sources?|n\.?b\.?) ?:|\*+ ?[^\W\d]{2,} ", re.I)
_WORDS_OF_A_NOTE = 5


def grid_table(
    records: Iterator[Row],
    schema: Schema,
    options: LoadOptions,
    notes: Notes,
    problems: Problems,
    *,
    above: Sequence[str] | None = None,
    is_matrix: bool = False,
    usual_mark: str | None = "point",
) -> Table:
    """The first record is the header. Given the row `above` it, it may be one of two rows."""
    line, header = next(records)
    problems.set_aside = {} if schema.tolerant else None
    if above is not None and not is_matrix:
        header, records = _whole_header(above, header, records, schema)
    rows = _data_rows(records, header, schema, problems, notes)
    if is_matrix:
        rows, header = matrix_rows((line, header), rows, problems, options, notes), MATRIX_HEADER
    header = [" ".join(clean(heading).split()) for heading in header]
    positions = match(header, schema, problems, line, notes)
    return Table(
        problems.path,
        schema,
        positions,
        rows,
        problems=problems,
        usual_mark=usual_mark,
        headings={name: header[at] for name, at in positions.items()},
    )


def _whole_header(
    above: Sequence[str], header: Sequence[str], records: Iterator[Row], schema: Schema
) -> tuple[Sequence[str], Iterator[Row]]:
    """With the row above or below, where that names more."""
    below = list(itertools.islice(records, 1))
    choices = [(header, below), (joined(above, header, schema), below)]
    choices += [(joined(header, row, schema), []) for _, row in below if len(row) <= len(header)]
    best, kept = max(choices, key=lambda choice: richness(choice[0] or (), schema))
    return best or header, itertools.chain(kept, records)


def _data_rows(
    records: Iterable[Row], header: Sequence[str], schema: Schema, problems: Problems, notes: Notes
) -> Iterator[Row]:
    width, keyed = len(header), schema.column(header[0]) in schema.keys
    for line, row in records:
        if len(row) == width and row[0].isalnum():  # nearly every row
            yield line, row
        elif not clean("".join(row)) or (row[0].startswith("# ") and not any(row[1:])):
            continue
        elif _is_note(row, fewest=_WORDS_OF_A_NOTE if keyed else 3):
            sure = _NOTE.match(row[0]) or not schema.strict
            (notes.assumptions if sure else notes.warnings).append(
                f"{problems.at(line)} is skipped as a note: {quote(row[0])}."
            )
        elif clean("".join(row[width:])):
            problems.labels[line] = row[0]
            problems.way_on = SKIPPING if schema.vocabulary else ""
            problems.add_row(
                line,
                f"{len(row)} cells, but the header has {width}; "
                "put a cell that holds the separator in quotation marks",
            )
        else:
            yield line, [*row, *[""] * (width - len(row))]


def _is_note(row: Sequence[str], *, fewest: int) -> bool:
    """Commas may have cut one into several cells, which are then all words."""
    if _NOTE.match(row[0]):
        return all(" " in cell.strip() or not cell.strip() for cell in row[1:])
    return not any(row[1:]) and len(re.findall(r"[^\W\d]{2,}", row[0])) >= fewest and " " in row[0]
