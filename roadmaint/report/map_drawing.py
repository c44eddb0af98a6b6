"""A network's streets as the compact drawing that the page shows."""

import math
from typing import Any

import numpy as np

from roadmaint.model.arrays import Floats
from roadmaint.model.streets import Streets

_SIDE = 100_000  # a drawing's longer side, in whole units
_MOST_LABELLED = 40  # nodes


def drawing(streets: Streets, wanted: set[str]) -> dict[str, Any]:
    """All roads as bare lines, and the wanted links in full. A line is x0, y0, x1, y1, …"""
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
    for link, shape in enumerate(() if laid_out else streets.geometry):
        if shape:
            lines[link] = whole(shape).ravel().tolist()
    small = len(points) <= _MOST_LABELLED
    # The links to zone centres are not roads, and both directions of a road draw the same line.
    is_road = streets.through[streets.ends].all(axis=1) | small
    shown = np.flatnonzero(is_road) if is_road.any() else np.arange(len(lines))
    _, first = np.unique(np.sort(streets.ends[shown], axis=1), axis=0, return_index=True)
    ids = streets.node_ids
    return {
        "laid_out": laid_out,
        "roads": [lines[link] for link in shown[first].tolist()],
        "nodes": [[name, *xy] for name, xy in zip(ids, placed.tolist(), strict=True) if small],
        "links": {
            name: {
                "name": streets.names[link],
                "from": ids[streets.ends[link, 0]],
                "to": ids[streets.ends[link, 1]],
                "flow": streets.flows[link],
                "line": lines[link],
            }
            for link, name in enumerate(streets.link_ids)
            if name in wanted
        },
    }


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
