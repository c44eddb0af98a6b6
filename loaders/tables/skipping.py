"""Leave out rows that hold no data: totals, and those that the user has said to skip."""

import math
from contextlib import suppress

import numpy as np

from roadmaint.loaders.tables import cells
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema, Vocabulary, key
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags
from roadmaint.wording import counted, listing, quote, quoted

_MOST_LOOKED_AT = 1000  # rows without a key; more are a fault of another kind


def skip_totals(table: Table, schema: Schema, notes: Notes) -> None:
    keys = [name for name in schema.keys if name in table]
    if not keys or not len(table):
        return
    totals = np.any([table.where(name, cells.is_total) for name in keys], axis=0)
    keyless = np.flatnonzero(~np.any([table.where(name, bool) for name in keys], axis=0))
    for row in keyless[:_MOST_LOOKED_AT].tolist():
        labelled = any(cells.is_total(table.cell(name, row)) for name in table.headings)
        totals[row] = labelled or (row == len(table) - 1 and _adds_up(table, schema))
    if totals.any():
        lines = listing([str(line) for line in table.lines[totals]], most=6)
        notes.assumptions.append(
            f"{table.path}: totals are skipped, on {table.problems.place} {lines}."
        )
        table.keep(~totals)


def apply_vocabulary(table: Table, vocabulary: Vocabulary, notes: Notes) -> None:
    """Skip rows by the file's own words, and then put ours in their place."""
    dropped = np.zeros(len(table), dtype=np.bool_)
    for lists, wanted in ((vocabulary.skip, False), (vocabulary.only, True)):
        for heading, listed in lists.items():
            dropped |= _holding(table, heading, set(listed), wanted) != wanted
    table.problems.check()
    if dropped.any():
        notes.assumptions.append(
            f"{table.path}: {counted(int(dropped.sum()), 'row')} skipped, as --mapping says."
        )
        table.keep(~dropped)
    for name, meanings in vocabulary.words.items():
        table.translate(
            name, {text: meanings.get(key(text), text) for text in table.distinct(name)}
        )
    for name, heading in vocabulary.spare:
        sources = [n for n in table.unread if key(table.headings[n]) == key(heading)]
        if not sources:
            table.problems.add(0, f"no column {quote(heading)} to read as {name}; mend --mapping")
        meanings = vocabulary.words.get(name, {})
        pairs = zip(table.raw(name), table.raw(sources[0] if sources else name), strict=True)
        table.put(name, [own or meanings.get(key(other), other) for own, other in pairs])
    table.problems.check()


def _holding(table: Table, heading: str, listed: set[str], absent: bool) -> Flags:
    for name, text in table.headings.items():
        if key(heading) in (key(text), key(name)):
            return table.where(name, lambda cell: key(cell) in listed)
    headings = quoted(table.headings.values(), most=30)
    table.problems.add(0, f"--mapping picks rows by {quote(heading)}; name one of {headings}")
    return np.full(len(table), absent)


def _adds_up(table: Table, schema: Schema) -> bool:
    """Whether the last row holds the sum of some column."""
    for name in schema.numeric:
        with suppress(ValueError):
            *rest, last = (cells.number(text or "0", "point") for text in table.texts(name))
            if last and len(rest) > 1 and math.isclose(last, sum(rest), rel_tol=1e-3):
                return True
    return False
