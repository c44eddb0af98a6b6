"""The schedule as CSV or as a workbook."""

import csv
import io
from collections.abc import Iterable
from datetime import date
from typing import Any

from roadmaint.exports.units import unit_of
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
    document = plan_document(plan)
    periods = {p.period: f"delay_hours in {p.period}" for s in plan.stages for p in s.periods}
    stages = [
        {name: value for name, value in row.items() if name not in ("periods", "by_class")}
        | {f"delay_hours of {name}": plan.hours(delay) for name, delay in row["by_class"].items()}
        | {"works": ", ".join(stage.works)}
        | _days(stage.start_date, stage.end_date)
        | dict.fromkeys(periods.values(), 0.0)
        | {periods[part.period]: plan.hours(part.delay) for part in stage.periods}
        for row, stage in zip(document["stages"], plan.stages, strict=True)
    ]
    facts = [*document.items(), *(document["limits"] or {}).items()]
    single = {key: v for key, v in reversed(facts) if not isinstance(v, list | tuple | dict)}
    summary = [{"item": key, "value": single[key]} for key in dict(facts) if key in single]
    summary += [{"item": "left_out", "value": work} for work in plan.left_out]
    summary += [{"item": "unplaced", "value": f"{w.work_id}: {w.reason}"} for w in plan.unplaced]
    summary += [{"item": "violation", "value": text} for text in plan.violations]
    summary += [{"item": "assumption", "value": text} for text in plan.assumptions]
    sheets = {"Schedule": _schedule(store, plan), "Stages": stages, "Plan": summary}
    units = [
        {"sheet": title, "column": name, "unit": unit}
        for title, rows in sheets.items()
        for name in (rows[0] if rows is not summary else dict(facts))
        if (unit := unit_of(name, plan, of_work=title == "Schedule"))
    ]
    return workbook(sheets | {"Units": units})


def table_as_workbook(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> bytes:
    return workbook({"Works": [dict(zip(headings, row, strict=True)) for row in rows]})


def workbook(sheets: dict[str, list[Row]]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        _add_sheet(book.create_sheet(title), rows)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _schedule(store: Store, plan: Plan) -> list[Row]:
    """`evaluate` reads it back."""
    slots = {slot.work: slot for slot in plan.slots}
    extras = ["booked_start", "booked_date", "moved"] if plan.has_bookings else []
    if plan.options:
        extras.append("option")
    if plan.hours_a_week:
        extras += ["working_days", "working_hours"]
    return [
        {"work_id": row["work"], "name": row["name"], "start": row["start"], "end": row["end"]}
        | _days(slots[row["work"]].start_date, slots[row["work"]].end_date)
        | {"crews": row["crews"], "cost": row["cost"]}
        | {name: getattr(slots[row["work"]], name) for name in extras}
        | ({"currency": plan.currency} if plan.currency else {})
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
        title = sheet.cell(1, column, ILLEGAL_CHARACTERS_RE.sub("?", heading))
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
