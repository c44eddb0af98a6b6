"""A network's shape, from the row of the query `network-map`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from roadmaint.model.arrays import Flags, Floats, Ints
from roadmaint.model.coordinates import in_degrees
from roadmaint.model.reference import LON_LAT, projection

Point = tuple[float, float]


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
    crs: str | None
    places: dict[int, tuple[str | None, str | None]]  # by node: its name and its zone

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
            row.get("crs"),
            {node: (name, zone) for node, name, zone in row.get("places", ())},
        )

    @property
    def in_degrees(self) -> bool:
        return in_degrees(*self.points.T)

    def shape(self, link: int) -> list[Point]:
        """In longitude and latitude if the reference system is known. Empty without coordinates."""
        flat = self.geometry[link] or self.points[self.ends[link]].ravel().tolist()
        if any(map(math.isnan, flat)):
            return []
        if self.crs:
            flat = (
                projection(self.crs, LON_LAT)(np.reshape(flat, (-1, 2))).round(7).ravel().tolist()
            )
        return list(zip(flat[::2], flat[1::2], strict=True))
