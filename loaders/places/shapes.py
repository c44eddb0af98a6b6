"""A register's shapes, from their cells into the network's metres."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from roadmaint.errors import InputError
from roadmaint.loaders.places.roads import Roads
from roadmaint.model.reference import LON_LAT, projection, reference_system
from roadmaint.wording import quote

_SRID = re.compile(r"SRID=(\d+); ?", re.I)
_WKT = re.compile(
    r"(SRID=\d+; ?)?(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION) ?[ZM]* ?\(", re.I
)
_PAIRS = re.compile(r"\[ ?-?\d[^\[\],]*,[^\[\],]*\](, ?\[|$)")
_FAR = 5_000.0  # metres from the nearest road


def is_shape(text: str) -> bool:
    return bool(_WKT.match(text) or _PAIRS.match(text))


def shape_of(text: str) -> Any:
    """From WKT, GeoJSON or a list of [x, y]. Raises ValueError with the end of a sentence."""
    try:
        if text.startswith("{"):
            shape = shapely.geometry.shape(json.loads(text))
        elif text.startswith("["):
            points = np.array(json.loads(f"[{text}]"), dtype=np.float64).reshape(-1, 2)
            shape = shapely.linestrings(points) if len(points) > 1 else shapely.points(points[0])
        else:
            shape = shapely.from_wkt(_SRID.sub("", text))
    except (
        shapely.errors.ShapelyError,
        ValueError,
        TypeError,
        KeyError,
        IndexError,
        AttributeError,
        RecursionError,
        NotImplementedError,
    ):
        shape = None
    if shape is None or shape.is_empty or not np.isfinite(shapely.get_coordinates(shape)).all():
        raise ValueError("is no point, line or polygon; write it as WKT, such as POINT (1 2)")
    return shapely.force_2d(shape)


def system_in(texts: Sequence[str]) -> str | None:
    named = {found[1] for text in texts if (found := _SRID.match(text))}
    if len(named) > 1:
        raise InputError(
            f"The register mixes the reference systems {' and '.join(sorted(named))}; give one "
            "for each file."
        )
    return min(named, default=None)


def in_metres(shapes: list[Any], named: str | None, roads: Roads, source: str) -> list[Any]:
    """None for any that can't be projected. Refuses a register that lies far from the network."""
    if not roads.is_drawn:
        raise InputError(
            f"{source} gives places by coordinates, and the network has none. "
            "Load it again with --nodes or --geometry."
        )
    try:
        system = reference_system(named) if named else None
    except ValueError as error:
        raise InputError(f"{source}: {quote(str(named))} {error}; give --works-crs.") from None
    points = np.median(np.abs(shapely.get_coordinates(shapes)), axis=0)
    in_degrees = bool((points <= 180).all())
    system = system or (LON_LAT if in_degrees and roads.system else roads.system)
    projected = _projected(shapes, system, roads)
    distance = _distance(projected, roads)
    if distance <= _FAR:
        return projected
    if not roads.system:
        raise InputError(
            f"{source} lies {distance / 1000:,.0f} km from the network, if both are in metres. "
            "The network's reference system is unknown: give --crs, and check for swapped axes."
        )
    swapped = list(shapely.transform(shapes, lambda points: points[:, ::-1]))
    if _distance(_projected(swapped, system, roads), roads) <= _FAR:
        way_on = "With its axes swapped it would fit: exchange x and y, or longitude and latitude."
    else:
        way_on = "Check --crs and --works-crs, whether its axes are swapped, and --network."
    far = f"{distance / 1000:,.0f} km" if distance < np.inf else "off the globe, far"
    raise InputError(f"{source} lies {far} from the network. {way_on}")


def _projected(shapes: list[Any], system: str | None, roads: Roads) -> list[Any]:
    if not (system and roads.frame):
        return shapes
    project = projection(system, roads.frame)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    metres = project(points)
    bad = set(owner[~np.isfinite(metres).all(axis=1)].tolist())
    moved = shapely.set_coordinates(np.array(shapes), np.nan_to_num(metres, posinf=0, neginf=0))
    return [None if at in bad else shape for at, shape in enumerate(moved)]


def _distance(shapes: list[Any], roads: Roads) -> float:
    """Of the nearest, as a region's register may well reach beyond a town's network."""
    known = [shape for shape in shapes if shape is not None]
    return (
        float(roads.distance_to(list(shapely.point_on_surface(known))).min()) if known else np.inf
    )
