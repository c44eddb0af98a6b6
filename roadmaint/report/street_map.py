"""The rows of `network-map` as shapes, and as the compact drawing that the page shows."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from roadmaint.model.arrays import Flags, Floats, Ints

Point = tuple[float, float]

_SIDE = 100_000  # a drawing's longer side, in whole units
_MOST_LABELLED = 40  # nodes
_WIDEST_REGION = 6.0  # degrees. Coordinates that spread further are taken to be on a plane


@dataclass(frozen=True)
class Streets:
    """A network's shape. Ids are text."""

    node_ids: list[str]
    points: Floats  # by node: x and y, NaN where unknown
    through: Flags
    link_ids: list[str]
    names: list[str]
    ends: Ints  # by link: its from and to node
    times: Floats
    flows: list[float | None]
    geometry: list[list[float]]

    @classmethod
    def of(cls, row: dict[str, Any]) -> "Streets":
        nodes, x, y, through = zip(*row["nodes"], strict=True)
        links, names, tails, heads, times, flows, geometry = zip(*row["links"], strict=True)
        return cls(
            [str(node) for node in nodes],
            np.array([x, y], dtype=np.float64).T,
            np.array(through, dtype=np.bool_),
            [str(link) for link in links],
            [name or "" for name in names],
            np.array([tails, heads], dtype=np.int32).T,
            np.array(times, dtype=np.float64),
            list(flows),
            [shape or [] for shape in geometry],
        )

    @property
    def in_degrees(self) -> bool:
        """Whether the coordinates pass for a region's longitudes and latitudes."""
        known = self.points[np.isfinite(self.points).all(axis=1)]
        within = len(known) and (np.abs(known) <= (180, 90)).all()
        on_a_grid = (known == known.round()).all()
        return bool(within and not on_a_grid and np.ptp(known, axis=0).max() < _WIDEST_REGION)

    def shape(self, link: int) -> list[Point]:
        """In the file's coordinates; empty where they are unknown."""
        flat = self.geometry[link] or self.points[self.ends[link]].ravel().tolist()
        return [] if any(map(math.isnan, flat)) else list(zip(flat[::2], flat[1::2], strict=True))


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
