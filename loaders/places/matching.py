"""The way in: from any place to its links, and a sketch to check them by."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from roadmaint.loaders.places.areas import place_area
from roadmaint.loaders.places.lines import place_line
from roadmaint.loaders.places.place import Match, Place, joined, nowhere
from roadmaint.loaders.places.points import place_point
from roadmaint.loaders.places.roads import Roads
from roadmaint.loaders.places.stretches import place_stretch
from roadmaint.model.placement import Sketch

_STRETCH = re.compile(r"(?:on )?(.+?),? (?:from (.+) to|between (.+) (?:and|&)) (.+)", re.I)
_AROUND, _MOST_AROUND = 150.0, 250  # metres, and links


def match(roads: Roads, place: Place) -> Match:
    """A shape beats names, which then serve to check it."""
    if not place.from_street and (said := _STRETCH.fullmatch(place.street[:300])):
        place = replace(place, street=said[1], from_street=said[2] or said[3], to_street=said[4])
    if place.shape is not None:
        return joined([_part(roads, place, part) for part in _parts(place.shape)])
    return place_stretch(roads, place) if place.street else nowhere("its row gives no place")


def sketch(roads: Roads, shapes: Sequence[Any], links: Sequence[int], street: str) -> Sketch | None:
    """None where there is no road to show."""
    parts = [part for shape in shapes if shape is not None for part in _parts(shape)]
    chosen = [roads.shapes[link] for link in links if roads.length[link]]
    subject = shapely.geometrycollections(parts or list(map(shapely.linestrings, chosen)))
    lines = shapely.geometrycollections(list(map(shapely.linestrings, chosen)))
    subject = shapely.geometrycollections([subject, shapely.shortest_line(subject, lines)])
    around = {frozenset((roads.tail[a], roads.head[a])): a for a in roads.around(subject, _AROUND)}
    if not around:
        return None
    work = [np.asarray(shapely.get_coordinates(getattr(part, "exterior", part))) for part in parts]
    near = [(roads.shapes[a], roads.name(a)) for a in list(around.values())[:_MOST_AROUND]]
    return Sketch(work, chosen, near, shapely.get_coordinates(subject), street)


def _parts(shape: Any) -> Iterator[Any]:
    if shape.geom_type == "MultiLineString" and shape.length:
        shape = shapely.line_merge(shape, directed=True)
    if hasattr(shape, "geoms"):
        yield from (part for each in shape.geoms if not each.is_empty for part in _parts(each))
    else:
        yield shape


def _part(roads: Roads, place: Place, shape: Any) -> Match:
    if shape.geom_type == "Point":
        return place_point(roads, place, shapely.get_coordinates(shape)[0])
    return (place_area if shape.geom_type == "Polygon" else place_line)(roads, place, shape)
