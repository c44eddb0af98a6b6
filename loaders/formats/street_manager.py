"""The events of the UK's Street Manager, as features. A permit's latest event holds."""

from datetime import datetime, timedelta
from typing import Any

# By column: the fields that may fill it, the likeliest first.
_FIELDS = {
    "work_id": ("permit_reference_number", "work_reference_number", "activity_reference_number"),
    "name": ("activity_name",),
    "street": ("street_name",),
    "geometry": ("works_location_coordinates", "activity_coordinates"),
    "closure": ("traffic_management_type", "traffic_management_type_ref"),
    "start": (
        "actual_start_date_time",
        "proposed_start_time",
        "proposed_start_date",
        "start_time",
        "start_date",
    ),
    "end": (
        "actual_end_date_time",
        "proposed_end_time",
        "proposed_end_date",
        "end_time",
        "end_date",
    ),
    "promoter": ("promoter_organisation",),
}


def as_features(document: Any) -> dict[str, Any] | None:
    """None for a document of another kind."""
    events = document if isinstance(document, list) else [document]
    if not events or not all(isinstance(each, dict) and "object_data" in each for each in events):
        return None
    latest: dict[object, dict[str, Any]] = {}
    for event in sorted(events, key=lambda event: str(event.get("event_time"))):
        data = event["object_data"]
        found = {
            name: next((f for f in fields if data.get(f)), "") for name, fields in _FIELDS.items()
        }
        row = {name: data.get(field) for name, field in found.items()}
        for name in (name for name in ("start", "end") if found[name].endswith("_date")):
            row[name] = _day(str(row[name]))
        dropped = data.get("permit_status") in ("cancelled", "refused", "revoked")
        dropped = dropped or data.get("cancelled") == "Yes"
        row["status"] = "cancelled" if dropped else data.get("work_status")
        row["external"] = str(data.get("work_category")).startswith("Immediate") or None
        latest[row["work_id"] or len(latest)] = {"properties": row}
    return {"features": list(latest.values()), "crs": {"properties": {"name": "EPSG:27700"}}}


def _day(stamp: str) -> str:
    """A day is written as its midnight, which in summer is 23:00 of the day before."""
    try:
        return (
            (datetime.fromisoformat(stamp) + timedelta(hours=stamp[11:16] == "23:00"))
            .date()
            .isoformat()
        )
    except ValueError:
        return stamp
