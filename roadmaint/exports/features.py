"""The works and each stage's flow changes as GeoJSON."""

import json
from collections.abc import Iterator
from typing import Any

from roadmaint.errors import InputError
from roadmaint.exports.units import unit_of
from roadmaint.model.plan import Plan
from roadmaint.model.streets import Streets
from roadmaint.progress import Progress
from roadmaint.store import Store

Feature = dict[str, Any]


def as_geojson(store: Store, plan: Plan, progress: Progress) -> bytes:
    """A feature without coordinates has no geometry."""
    streets = Streets.of(store.query("network-map", {"plan": plan.name})[0])
    link = {name: position for position, name in enumerate(streets.link_ids)}
    if not any(streets.shape(position) for position in link.values()):
        raise InputError(
            f"Network {plan.network!r} had no coordinates when {plan.name!r} was planned. "
            "Load it again with --nodes FILE --replace, and plan again."
        )
    if not (streets.crs or streets.in_degrees):
        progress.note(
            "The coordinates do not look like longitude and latitude. They are written as they "
            "were loaded, so tell your GIS their reference system, or give it to `load --crs`."
        )
    features = []
    for row in store.query("plan-works", {"plan": plan.name}):
        lines = [shape for name in row["links"] if (shape := streets.shape(link[str(name)]))]
        facts = {key: value for key, value in row.items() if key not in ("work", "links")}
        features.append(_feature(lines, kind="work", work_id=row["work"], **facts))
    features += _flow_changes(plan, streets, link)
    names = dict.fromkeys(name for feature in features for name in feature["properties"])
    units = {name: unit for name in names if (unit := unit_of(name, plan, of_work=True))}
    return json.dumps({"type": "FeatureCollection", "units": units, "features": features}).encode()


def _flow_changes(plan: Plan, streets: Streets, link: dict[str, int]) -> Iterator[Feature]:
    for stage in plan.stages:
        for shift in stage.shifts:
            position = link[shift.link]
            tail, head = (streets.node_ids[node] for node in streets.ends[position])
            yield _feature(
                [shape] if (shape := streets.shape(position)) else [],
                kind="flow_change",
                stage=stage.number,
                start_date=stage.start_date and stage.start_date.isoformat(),
                end_date=stage.end_date and stage.end_date.isoformat(),
                link_id=shift.link,
                name=streets.names[position],
                from_node=tail,
                to_node=head,
                open_flow=streets.flows[position],
                flow_change=shift.flow_change,
                period=stage.traced_period,
            )


def _feature(lines: list[Any], **properties: Any) -> Feature:
    """All are of one geometry type, so that a GIS makes one layer of them."""
    geometry = {"type": "MultiLineString", "coordinates": lines} if lines else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}
