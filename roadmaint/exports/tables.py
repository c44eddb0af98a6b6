"""The schedule as CSV or as a workbook."""

import csv
import io
from collections.abc import Iterable
from datetime import date
from typing import Any

from roadmaint.model.documents import plan_document
from roadmaint.model.plan import Plan
from roadmaint.store import Store

Row = dict[str, Any]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
_WIDEST_COLUMN = 50


def as_csv(store: Store, plan: Plan) -> bytes:
    rows = _schedule(store, plan)
    return table_as_csv(rows[0], (row.values() for row in rows))


def table_as_csv(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings)
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def as_workbook(store: Store, plan: Plan) -> bytes:
    from openpyxl import Workbook

    document = plan_document(plan)
    stages = [
        row | {"works": ", ".join(stage.works)} | _days(stage.start_date, stage.end_date)
        for row, stage in zip(document["stages"], plan.stages, strict=True)
    ]
    facts = [(key, value) for key, value in document.items() if key not in ("stages", "starts")]
    summary = [{"item": key, "value": value} for key, value in facts if key != "violations"]
    summary += [{"item": "violation", "value": text} for text in plan.violations]
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in ("Schedule", _schedule(store, plan)), ("Stages", stages), ("Plan", summary):
        _add_sheet(book.create_sheet(title), rows)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _schedule(store: Store, plan: Plan) -> list[Row]:
    """`work_id` and `start` are what `evaluate` reads."""
    return [
        {"work_id": row["work"], "name": row["name"], "start": row["start"], "end": row["end"]}
        | _days(plan.stages[row["start"] - 1].start_date, plan.stages[row["end"] - 1].end_date)
        | {"crews": row["crews"], "cost": row["cost"]}
        for row in store.query("plan-works", {"plan": plan.name})
    ]


def _days(first: date | None, last: date | None) -> Row:
    return {"start_date": first, "end_date": last}


def _inert(value: object) -> object:
    """An apostrophe stops a spreadsheet from running text as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def _add_sheet(sheet: Any, rows: list[Row]) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    for column, heading in enumerate(rows[0], 1):
        title = sheet.cell(1, column, heading)
        title.font = Font(bold=True)
        for line, row in enumerate(rows, 2):
            value = row[heading]
            if isinstance(value, str):
                cell = sheet.cell(line, column, ILLEGAL_CHARACTERS_RE.sub("?", value))
                cell.data_type, cell.number_format = "s", "@"  # text, even if it is edited
            else:
                sheet.cell(line, column, value)
        longest = max(len(heading), *(len(str(row[heading])) for row in rows))
        sheet.column_dimensions[title.column_letter].width = min(longest + 2, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"
