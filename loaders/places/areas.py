"""Placing a work that is drawn as a polygon."""

from typing import Any

import numpy as np
import shapely

from roadmaint.loaders.places.compass import FORWARD, bearing, turn
from roadmaint.loaders.places.place import Match, Place
from roadmaint.loaders.places.points import place_point
from roadmaint.loaders.places.roads import OTHER, SAME, Roads

# In metres. A site is often drawn beside its street, and a wide margin takes in other streets.
_NAMED_MARGIN, _BLIND_MARGIN = 25.0, 3.0
_LEAST_OVERLAP = 30.0
_LONG_AND_THIN = 2.5


def place_area(roads: Roads, place: Place, area: Any) -> Match:
    area = shapely.make_valid(area)
    near = roads.around(area, _NAMED_MARGIN)
    named = [link for link in near if roads.standing(link, place) == SAME]
    margin = _NAMED_MARGIN if named else _BLIND_MARGIN
    axis = _axis(area)
    inside, overlap = area.buffer(margin), {}
    for link in named or [link for link in near if roads.standing(link, place) != OTHER]:
        part = inside.intersection(shapely.linestrings(roads.shapes[link]))
        ends = shapely.get_coordinates(part)
        across = (
            part.length
            and axis is not None
            and 40 < turn(bearing(*(ends[-1] - ends[0])), axis) < 140
        )
        against = (
            isinstance(place.direction, float) and roads.turn_from(link, place.direction) >= 90
        )
        if not against and (named or not across):
            overlap[link] = part.length
    links = [
        a
        for a, metres in overlap.items()
        if metres >= min(_LEAST_OVERLAP + margin, roads.length[a] * 0.9)
    ]
    if not links:
        return place_point(roads, place, shapely.get_coordinates(area.representative_point())[0])
    match = Match(tuple(links), 0.9)
    if len(streets := {roads.name(link) for link in links}) > 1 and not named:
        return match.doubted(f"it covers {len(streets)} streets")
    if place.direction == FORWARD:
        return match.doubted("an area does not say which direction, so it takes all", 0.4)
    return match


def _axis(area: Any) -> float | None:
    """The bearing of its length, if it is long and thin."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(area))
    if len(corners) < 4:
        return None
    short, long = sorted(np.diff(corners[:3], axis=0), key=lambda side: float(np.hypot(*side)))
    return bearing(*long) if np.hypot(*long) > _LONG_AND_THIN * np.hypot(*short) else None
