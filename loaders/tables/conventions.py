"""Settle a file's decimal mark and its order of day and month, from the evidence of its cells."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from roadmaint.loaders.tables import cells, units
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote


class _Cell(NamedTuple):
    column: str
    text: str


def settle_conventions(table: Table, schema: Schema, options: LoadOptions, notes: Notes) -> None:
    table.mark = _decimal_mark(table, schema, options.decimal, notes)
    table.date_order = options.date_order or _date_order(table, schema, notes)


def _decimal_mark(table: Table, schema: Schema, flag: str | None, notes: Notes) -> str | None:
    """The flag settles only what the file leaves open, as a city's files may differ."""
    usual = table.usual_mark
    if usual == "typed":
        return flag
    texts = [text for name in schema.numeric for text in table.distinct(name)]
    if usual == "fixed" or (usual and flag != "comma" and not any("," in text for text in texts)):
        return "point"

    def bare(cell: _Cell) -> str:
        return units.split(cell.text, schema.measured.get(cell.column, ""))[0]

    every = _cells(table, schema.numeric)
    shown = _proofs(every, lambda cell: cells.decimal_mark(bare(cell)))
    doubtful = [cell for cell in every if cells.has_either_mark(bare(cell))]
    if len(shown) > 1:
        _warn_of_both(table, shown, "decimal marks", notes)
    mark = next(iter(shown)) if len(shown) == 1 else None
    # One stray 0,5 must not turn every 1.234 of an ordinary file into thousands.
    if mark == "comma" and usual and any("." in text for text in texts):
        mark = None
    if mark and doubtful and mark != (flag or usual) and _is_lone(table, shown[mark]):
        proof = shown[mark][0]
        near = [cell for cell in doubtful if cell.column == proof.column]
        doubt = (near or doubtful)[0]
        remark = (
            f"{quote(proof.text)} alone shows a decimal {mark}, which makes {quote(doubt.text)} "
            f"on line {_line(table, doubt)} mean {cells.number(bare(doubt), mark):g}"
        )
        if flag:
            return flag
        if usual and (near or schema.measured.get(doubt.column) == "money"):
            table.problems.add(_line(table, proof), f"{remark}; mend it, or give --decimal {mark}")
        else:
            notes.warnings.append(
                f"{table.problems.at(_line(table, proof))}: {remark} (--decimal)."
            )
    mark = mark or flag
    thousands = (text for text in texts if re.fullmatch(r"\d{1,3}\.\d{3}", text))
    if usual and flag == mark == "comma" and (text := next(thousands, None)):
        notes.warnings.append(
            f"{table.path}: {text} is read as {text.replace('.', '')}, because of --decimal comma."
        )
    return mark


def _date_order(table: Table, schema: Schema, notes: Notes) -> str | None:
    every = _cells(table, schema.dated)
    shown = _proofs(every, lambda cell: cells.date_order(cell.text))
    if len(shown) != 1:
        if shown:
            _warn_of_both(table, shown, "orders of day and month", notes)
        return None
    ((order, proofs),) = shown.items()
    doubt = next((cell for cell in every if cells.has_either_order(cell.text)), None)
    if doubt:
        remarks = notes.warnings if _is_lone(table, proofs) else notes.assumptions
        remarks.append(
            f"{table.problems.at(_line(table, proofs[0]))}: {quote(proofs[0].text)} shows that "
            f"the {'day' if order == 'dmy' else 'month'} comes first, so {quote(doubt.text)} is "
            f"read as {cells.day(doubt.text, order):%d %B %Y} (--date-order)."
        )
    return order


def _cells(table: Table, names: Iterable[str]) -> list[_Cell]:
    return [_Cell(name, text) for name in names for text in table.distinct(name) if text]


def _proofs(every: list[_Cell], shows: Callable[[_Cell], str | None]) -> dict[str, list[_Cell]]:
    found: dict[str, list[_Cell]] = {}
    for cell in every:
        if convention := shows(cell):
            found.setdefault(convention, []).append(cell)
    return found


def _is_lone(table: Table, proofs: list[_Cell]) -> bool:
    return len(proofs) == 1 and table.where(proofs[0].column, proofs[0].text.__eq__).sum() == 1


def _line(table: Table, cell: _Cell) -> int:
    return int(table.lines[np.argmax(table.where(cell.column, cell.text.__eq__))])


def _warn_of_both(table: Table, shown: dict[str, list[_Cell]], what: str, notes: Notes) -> None:
    rare, common = (proofs[0] for proofs in sorted(shown.values(), key=len))
    notes.warnings.append(
        f"{table.problems.at(_line(table, rare))}: {quote(rare.text)} and {quote(common.text)}, on "
        f"line {_line(table, common)}, have different {what}. Each is read by its own; check both."
    )
