"""Writing a stored plan to a file."""

import json
from collections.abc import Callable
from pathlib import Path

from roadmaint.engine.connection import open_store
from roadmaint.engine.stored_plans import why_of_all
from roadmaint.errors import InputError, RoadmaintError
from roadmaint.exports.events import as_calendar
from roadmaint.exports.features import as_geojson
from roadmaint.exports.files import write_file
from roadmaint.exports.tables import as_csv, as_workbook
from roadmaint.exports.wzdx import as_feed
from roadmaint.model.documents import plan_document
from roadmaint.model.plan import Plan
from roadmaint.options.planning import REPORT_SECONDS, Reporting
from roadmaint.progress import SILENT, Progress
from roadmaint.report.pages import plan_page
from roadmaint.store import Store
from roadmaint.wording import listing


def write_report(
    plan: str,
    output: Path | str,
    *,
    time_limit: float = REPORT_SECONDS,
    progress: Progress = SILENT,
) -> Path:
    """Write the plan's page as one HTML file that works offline.

    Up to `time_limit` seconds go into costing each work's other starts.
    """
    Reporting(time_limit=time_limit)
    path = Path(output)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path} must end in .html. For a PDF, print that page from a browser.")
    with open_store(progress) as store:
        store.read_plan(plan)
        try:
            answers = why_of_all(store, plan, time_limit, progress)
        except RoadmaintError as error:  # as where the login may not write, or a rule has changed
            progress.note(f"The page will lack the works' other starts. {error}")
            answers = []
        return write_file(path, plan_page(store, plan, answers, offline=True).encode())


def export(plan: str, output: Path | str, *, progress: Progress = SILENT) -> Path:
    """Write the plan as its file ends: .csv, .xlsx, .json, .ics, .geojson, .wzdx or .wzdx.json."""
    formats: dict[str, Callable[[Store, Plan], bytes]] = {
        ".csv": as_csv,
        ".xlsx": as_workbook,
        ".json": lambda _, found: json.dumps(plan_document(found), indent=2).encode(),
        ".ics": as_calendar,
        ".geojson": lambda store, found: as_geojson(store, found, progress),
        ".wzdx": lambda store, found: as_feed(store, found, progress),
    }
    path = Path(output)
    is_feed = path.name.lower().endswith((".wzdx.json", ".wzdx.geojson"))
    if (ending := ".wzdx" if is_feed else path.suffix.lower()) not in formats:
        raise InputError(f"{path} has no known ending. The formats are {listing(list(formats))}.")
    with open_store(progress) as store:
        return write_file(path, formats[ending](store, store.read_plan(plan)))
