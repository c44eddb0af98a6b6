"""WZDx 3.x and 4.x, and CWZ: a feed's work zones as features with a works file's columns."""

import re
from typing import Any

from roadmaint.loaders.tables.schema import key

Feature = dict[str, Any]

_THROUGH_LANES = re.compile(r"general|lane|(left|right|middle|center)-lane|(middle-)?(left|right)")
_OWN_SOURCE = "roadmaint"  # writes a work as several events, with #2 and so on after its id


def as_works(document: dict[str, Any]) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """With the id of each event that is no work, and what it is. Other documents are unchanged."""
    events = [_flat(each.get("properties") or {}) for each in document["features"]]
    is_feed = {"feedinfo", "roadeventfeedinfo"} & set(map(key, document))
    if not is_feed and not any("coredetails" in e or "vehicleimpact" in e for e in events):
        return document, []
    features, skipped = [], []
    for number, (feature, event) in enumerate(zip(document["features"], events, strict=True), 1):
        name = str(feature.get("id") or event.get("roadeventid") or number)
        kind = str(event.get("eventtype") or "work-zone")
        if key(kind) != "workzone" or event.get("eventstatus") == "cancelled":
            skipped.append((name, "cancelled" if key(kind) == "workzone" else kind))
        else:
            features.append(_work(name, event, feature.get("geometry")))
    return {"features": features}, skipped


def _flat(properties: dict[str, Any]) -> dict[str, Any]:
    event = {key(name): value for name, value in properties.items()}
    return event | {key(name): value for name, value in (event.get("coredetails") or {}).items()}


def _work(name: str, event: dict[str, Any], shape: Any) -> Feature:
    roads = event.get("roadnames") or [event.get("roadname"), event.get("roadnumber")]
    if shape and shape.get("type") == "MultiPoint":  # its start and its end
        points = shape.get("coordinates") or []
        shape = {"type": "LineString", "coordinates": points} if points[1:] else shape
    direction = event.get("direction")
    row = {
        "work_id": re.sub(r"#\d+$", "", name) if event.get("datasourceid") == _OWN_SOURCE else name,
        "name": event.get("name"),
        "street": "; ".join(map(str, filter(None, [roads] if isinstance(roads, str) else roads))),
        "from_street": event.get("beginningcrossstreet"),
        "to_street": event.get("endingcrossstreet"),
        # An event is for one direction, and is drawn that way.
        "direction": direction if str(direction).endswith("bound") else "forward",
        "closure": _closure(str(event.get("vehicleimpact") or ""), event.get("lanes") or []),
        # Spelt so, a stamp is never taken for a plain day.
        **{
            end: str(event.get(f"{end}date") or "").replace("Z", "+00:00")
            for end in ("start", "end")
        },
        "description": event.get("description"),
    }
    lanes = [lane.get("status") for lane in _through(event.get("lanes") or [])]
    if str(row["closure"]).startswith("some-lanes") and 0 < lanes.count("closed") < len(lanes):
        row["lanes_closed"] = f"{lanes.count('closed')} of {len(lanes)}"
    return {"properties": row, "geometry": shape}


def _through(lanes: list[Feature]) -> list[Feature]:
    return [
        lane
        for lane in lanes
        if _THROUGH_LANES.fullmatch(str(lane.get("type") or lane.get("lane_type")))
    ]


def _closure(impact: str, lanes: list[Feature]) -> str:
    """Lanes settle what the impact leaves open."""
    through = {lane.get("status") for lane in _through(lanes)}
    shoulder = any(
        "shoulder" in str(each.get("type")) and each.get("status") == "closed" for each in lanes
    )
    if any(str(status).startswith("alternating") for status in through):
        return "alternating-one-way"
    if impact in ("", "unknown"):
        return "some-lanes-closed" if "closed" in through and len(through) > 1 else ""
    if shoulder and (impact == "all-lanes-open" or (through == {"open"} and "some" in impact)):
        return "shoulder"
    return impact
