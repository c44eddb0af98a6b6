"""The plan as a WZDx 4.2 feed: an event for each stretch of a work, each time it is at work."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from roadmaint.errors import InputError
from roadmaint.model.coordinates import in_degrees
from roadmaint.model.descriptions import place
from roadmaint.model.network import Network
from roadmaint.model.plan import Plan, Slot
from roadmaint.model.reference import LON_LAT, projection
from roadmaint.model.works import Restriction, Work
from roadmaint.progress import Progress
from roadmaint.store import Store
from roadmaint.timing.older_plans import spells_between
from roadmaint.wording import listing

SOURCE = "roadmaint"
_BOUNDS = ("northbound", "eastbound", "southbound", "westbound")
_UNVERIFIED = [
    f"is_{end}_{what}_verified" for end in ("start", "end") for what in ("date", "position")
]


def as_feed(store: Store, plan: Plan, progress: Progress) -> bytes:
    stored = store.pull_plan(plan.name)[1]
    network, works = stored.network, {work.id: work for work in stored.works}
    if plan.stages[0].start_date is None:
        raise InputError(
            f"Plan {plan.name!r} has no dates, and a feed needs them. Plan it again with --start."
        )
    if not network.time_zone:
        progress.note(
            "The network has no --time-zone, so its times are written as if they were UTC."
        )
    features: list[dict[str, Any]] = []
    for slot in plan.slots:
        job = works[slot.work].job(slot.option or "")
        stretches = {
            phase.phase: [(own, _points(own, network)) for own in _stretches(phase, network)]
            for phase in job.every_phase
        }
        spells = slot.spells or spells_between(job, slot)
        for spell in spells:
            name = f"{slot.work}/{spell.phase}" if spell.phase else slot.work
            if len(spells) > 1:
                name += f"@{spell.start:%Y-%m-%dT%H:%M}"
            for number, (own, points) in enumerate(stretches[spell.phase], 1):
                numbered = number > 1 or re.search(r"#\d+$", name)
                event = _event(slot, own, points, (spell.start, spell.end), network)
                feature: dict[str, Any] = {
                    "id": f"{name}#{number}" if numbered else name,
                    "type": "Feature",
                }
                shape = {"type": "LineString", "coordinates": points}
                features.append(feature | {"properties": event, "geometry": shape})
    about = {
        "publisher": SOURCE,
        "version": "4.2",
        "update_date": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
        "data_sources": [{"data_source_id": SOURCE, "organization_name": plan.network}],
    }
    return json.dumps(
        {"feed_info": about, "type": "FeatureCollection", "features": features}
    ).encode()


def _stretches(phase: Work, network: Network) -> Iterator[list[Restriction]]:
    """Links that follow each other without turning back, and are restricted alike."""
    tail, head, left = network.links.tail, network.links.head, list(phase.restrictions)

    def follows(one: Restriction, other: Restriction) -> bool:
        ahead = head[one.link] == tail[other.link] and head[other.link] != tail[one.link]
        return bool(ahead) and replace(one, link=0, extra_time=0) == replace(
            other, link=0, extra_time=0
        )

    while left:
        stretch = [next((b for b in left if not any(follows(a, b) for a in left)), left[0])]
        left.remove(stretch[0])
        while onward := next((each for each in left if follows(stretch[-1], each)), None):
            stretch.append(onward)
            left.remove(onward)
        yield stretch


def _points(stretch: list[Restriction], network: Network) -> list[list[float]]:
    nodes, links, flat = network.nodes, network.links, list[float]()
    for link in (each.link for each in stretch):
        ends = links.tail[link], links.head[link]
        flat += links.geometry[link] or [axis[end] for end in ends for axis in (nodes.x, nodes.y)]
    points = np.reshape(flat, (-1, 2))
    if np.isnan(points).any() or not (network.crs or in_degrees(*points.T)):
        raise InputError(
            "A feed needs longitude and latitude. Load the network with coordinates, and "
            "with --crs if they are projected."
        )
    points = (projection(network.crs, LON_LAT)(points) if network.crs else points).round(7)
    new = np.append(True, np.diff(points, axis=0).any(axis=1))
    return list((points[new] if new.sum() > 1 else points).tolist())


def _event(
    slot: Slot,
    stretch: list[Restriction],
    points: list[list[float]],
    spell: tuple[datetime, datetime],
    network: Network,
) -> dict[str, Any]:
    (x0, y0), (x1, y1), left = points[0], points[-1], stretch[0].capacity_factor
    angle = math.degrees(math.atan2((x1 - x0) * math.cos(math.radians(y0)), y1 - y0))
    names = dict.fromkeys(filter(None, (network.links.names[each.link] for each in stretch)))
    barred, turns = stretch[0].closed_to, stretch[0].banned_turns
    bans = f" Closed to {listing(barred)}." if barred else ""
    bans += "".join(f" No turn into {place([onward], network)}." for onward in turns)
    trucks = any(re.search("truck|lorr|hgv|heavy|freight", name, re.I) for name in barred)
    zone = ZoneInfo(network.time_zone or "UTC")
    first, last = (f"{at.replace(tzinfo=zone).astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}" for at in spell)
    return {
        "core_details": {
            "event_type": "work-zone",
            "data_source_id": SOURCE,
            "road_names": list(names) or ["Unnamed road"],
            "direction": _BOUNDS[round(angle / 90) % 4] if points[0] != points[-1] else "undefined",
            "name": slot.name or slot.work,
            "description": f"Planned, with {left:.0%} of the capacity left.{bans}",
        },
        "start_date": first,
        "end_date": last,
        **dict.fromkeys(_UNVERIFIED, False),
        **({"restrictions": [{"type": "no-trucks"}]} if trucks else {}),
        "location_method": "other",
        "vehicle_impact": {0.0: "all-lanes-closed", 1.0: "all-lanes-open"}.get(
            left, "some-lanes-closed"
        ),
    }
