"""A network's streets as the compact drawing that the page shows."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from roadmaint.model.arrays import Floats
from roadmaint.model.reference import LON_LAT, projection
from roadmaint.model.streets import Streets

_SIDE = 100_000  # a drawing's longer side, in whole units
_MOST_LABELLED = 40  # nodes
_IMPORTANT = 0.2, 0.55  # a road's flow, as a share of a busy one's
_METRES_A_DEGREE = 111_130


def drawing(streets: Streets, wanted: Collection[int]) -> dict[str, Any]:
    """A road is [importance, name, x0, y0, x1, y1, …], and a wanted link just the points."""
    points, laid_out = _positions(streets)
    stretch = 1.0
    if not laid_out and streets.in_degrees:
        stretch = math.cos(math.radians(points[:, 1].mean()))
    corner = points.min(axis=0)
    scale = np.array([stretch, 1.0])
    scale *= _SIDE / (float((np.ptp(points, axis=0) * scale).max()) or 1.0)

    def whole(flat: Any) -> Any:
        return np.rint((np.reshape(flat, (-1, 2)) - corner) * scale).astype(int)

    placed = whole(points)
    lines = placed[streets.ends].reshape(-1, 4).tolist()
    if not laid_out:
        for link, shape in enumerate(streets.geometry):
            if shape:
                lines[link] = whole(shape).ravel().tolist()
    named = any(streets.names)
    small = len(points) <= _MOST_LABELLED and not named
    # The links to zone centres are not roads, and both directions of a road draw the same line.
    is_road = streets.through[streets.ends].all(axis=1) | small
    shown = np.flatnonzero(is_road) if is_road.any() else np.arange(len(lines))
    flows = np.nan_to_num(np.array(streets.flows, dtype=np.float64))
    shown = shown[np.argsort(-flows[shown], kind="stable")]
    _, first = np.unique(np.sort(streets.ends[shown], axis=1), axis=0, return_index=True)
    busy = np.quantile(flows[shown], 0.95)
    importance = np.digitize(flows, busy * np.array(_IMPORTANT)).tolist()
    names = {name: at for at, name in enumerate(dict.fromkeys(["", *streets.names]))}
    labels = {node: name for node, (name, _) in streets.places.items() if not streets.through[node]}
    labels = dict(enumerate(streets.node_ids)) if small else labels
    return {
        "laid_out": laid_out,
        "metres": None if laid_out or not (size := _metres(streets, points)) else size / scale[1],
        "names": list(names),
        "roads": [
            [importance[link], names[streets.names[link]], *lines[link]]
            for link in shown[first].tolist()
        ],
        "places": [[name, *placed[node].tolist()] for node, name in labels.items() if name],
        "links": {link: lines[link] for link in wanted},
    }


def _metres(streets: Streets, points: Floats) -> float | None:
    """In a step of 1 to the north. None where the coordinates' unit is unknown."""
    if not streets.crs:
        return _METRES_A_DEGREE if streets.in_degrees else None
    middle, step = points.mean(axis=0), float(np.ptp(points)) * 1e-6 or 1e-6
    ends = projection(streets.crs, LON_LAT)(np.array([middle, middle + np.array([0, step])]))
    east, north = ends[1] - ends[0]
    size = math.hypot(east * math.cos(math.radians(ends[0, 1])), north) * _METRES_A_DEGREE / step
    return size if math.isfinite(size) else None


def _positions(streets: Streets) -> tuple[Floats, bool]:
    """Every node's place, and whether the places had to be made up."""
    points = streets.points.copy()
    known = np.isfinite(points[:, 0]) & np.isfinite(points[:, 1])
    if known.mean() < 0.5 or not np.ptp(points[known], axis=0).any():
        from roadmaint.report.layout import lay_out

        return lay_out(len(points), streets.ends, streets.times), True
    pairs = np.concatenate([streets.ends, streets.ends[:, ::-1]])
    while len(edge := pairs[known[pairs[:, 0]] & ~known[pairs[:, 1]]]):
        points[edge[:, 1]], known[edge[:, 1]] = points[edge[:, 0]], True  # beside a neighbour
    points[~known] = points[known].mean(axis=0)
    return points, False
