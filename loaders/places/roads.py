"""A network's roads in metres, indexed by place and by name. Zone connectors are no roads."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import igraph
import numpy as np
import shapely

from roadmaint.loaders.places.compass import turn
from roadmaint.loaders.places.place import Place
from roadmaint.loaders.places.street_names import Name, bound_in, mentions, names_in
from roadmaint.model.arrays import Flags, Floats, Ints
from roadmaint.model.coordinates import in_degrees
from roadmaint.model.network import Network
from roadmaint.model.reference import LON_LAT, projection
from roadmaint.wording import quote

SAME, UNKNOWN, OTHER = range(3)  # how a link's name stands to a work's street
_CONNECTOR = re.compile("connector|centroid", re.I)
_ZONAL = re.compile("^connector|centroid|zon(e|al) connector", re.I)
_RAMP = re.compile(r"\bramp\b|_link$|\bslip", re.I)
_MOSTLY = 0.9


class Near(NamedTuple):
    """By entry: a point, a link, and how they stand at the link's nearest."""

    point: Ints
    link: Ints
    distance: Floats
    bearing: Floats


class Roads:
    """Without a reference system, coordinates that are not degrees are taken for metres."""

    def __init__(self, network: Network) -> None:
        self.network, links = network, network.links
        self.tail: list[int] = links.tail.tolist()
        self.head: list[int] = links.head.tolist()
        ends = np.column_stack([network.nodes.x, network.nodes.y])
        shapes = [
            np.reshape(shape, (-1, 2)) if shape else ends[[tail, head]]
            for shape, tail, head in zip(links.geometry, self.tail, self.head, strict=True)
        ]
        points, owner = (
            np.concatenate(shapes),
            np.repeat(np.arange(len(links)), list(map(len, shapes))),
        )
        self.system = network.crs or (LON_LAT if in_degrees(*points.T) else None)
        self.frame: str | None = None
        if self.system and np.isfinite(points).any():
            ((lon, lat),) = projection(self.system, LON_LAT)(np.nanmedian(points, axis=0)[None])
            self.frame = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84"
            points = projection(self.system, self.frame)(points)
        self.shapes: list[Floats] = np.split(points, np.flatnonzero(np.diff(owner)) + 1)
        kinds = links.kinds or ("",) * len(links)
        self.is_road = ~_connectors(network, kinds)
        self.is_ramp = [
            bool(_RAMP.search(k) or _RAMP.search(n))
            for k, n in zip(kinds, links.names, strict=True)
        ]
        steps = np.diff(points, axis=0)
        sizes = np.nan_to_num(np.hypot(*steps.T), posinf=0) * (np.diff(owner) == 0)
        self.length: Floats = np.bincount(owner[1:], sizes, len(links)).astype(np.float64)
        kept = (sizes > 0) & self.is_road[owner[1:]]
        self._owner, self._from, self._step = owner[1:][kept], points[:-1][kept], steps[kept]
        self.tree = shapely.STRtree(
            shapely.linestrings(np.stack([self._from, self._from + self._step], axis=1))
        )
        # A model's links often cut the corners of the roads that they stand for.
        self.drawn_straight = len(self._owner) * _MOSTLY <= self.is_road.sum()
        self._between: dict[tuple[int, int], list[int]] = defaultdict(list)
        for link in np.flatnonzero(self.is_road).tolist():
            self._between[self.tail[link], self.head[link]].append(link)

    @property
    def is_drawn(self) -> bool:
        return bool(len(self._owner))

    def near(self, points: Floats, reach: float) -> Near:
        """An entry for each point and each piece of a link within reach of it."""
        point, piece = self.tree.query(shapely.points(points), "dwithin", reach)
        offset, step = points[point] - self._from[piece], self._step[piece]
        along = ((offset * step).sum(axis=1) / (step * step).sum(axis=1)).clip(0, 1)
        distance = np.hypot(*(offset - along[:, None] * step).T)
        return Near(point, self._owner[piece], distance, np.degrees(np.arctan2(*step.T)) % 360)

    def around(self, shape: Any, reach: float) -> list[int]:
        return list(np.unique(self._owner[self.tree.query(shape, "dwithin", reach)]).tolist())

    def distance_to(self, shapes: list[Any]) -> Floats:
        return np.asarray(
            self.tree.query_nearest(shapes, return_distance=True, all_matches=False)[1]
        )

    def between(self, tail: int, head: int) -> list[int]:
        return self._between.get((tail, head), [])

    def twins(self, link: int) -> list[int]:
        """The same road the other way."""
        return [o for o in self.between(self.head[link], self.tail[link]) if self._alike(link, o)]

    def with_copies(self, links: Iterable[int]) -> tuple[int, ...]:
        """Parallel links that are drawn on top of each other can't be told apart."""
        copies = (
            o
            for a in links
            for o in self.between(self.tail[a], self.head[a])
            if self._alike(a, o, 1)
        )
        return tuple(dict.fromkeys(copies))

    def name(self, link: int) -> str:
        return self.network.links.names[link]

    def label(self, link: int) -> str:
        return (
            quote(self.name(link))
            if self.name(link)
            else f"link {quote(self.network.links.ids[link])}"
        )

    def bearing(self, link: int) -> float:
        return float(np.degrees(np.arctan2(*(self.shapes[link][-1] - self.shapes[link][0]))) % 360)

    def turn_from(self, link: int, direction: float) -> float:
        """A link that is signed eastbound is so, wherever it points."""
        signed = bound_in(self.name(link))
        return turn(self.bearing(link) if signed is None else signed, direction)

    def standing(self, link: int, place: Place) -> int:
        own = names_in(self.name(link))
        if not own or not place.names:
            return UNKNOWN
        if any(a.fits(b) for a in own for b in place.names):
            return SAME
        return OTHER

    def is_mentioned(self, link: int, text: str) -> bool:
        return any(mentions(text, name) for name in names_in(self.name(link)))

    def named(self, text: str) -> list[int]:
        found = (self._by_core.get(name.core, ()) for name in names_in(text))
        wanted = names_in(text)
        return sorted({link for own in found for name, link in own if any(map(name.fits, wanted))})

    def suggestion(self, text: str) -> str:
        cores = [
            near
            for name in names_in(text)
            for near in difflib.get_close_matches(name.core, self._by_core, 1, 0.8)
        ]
        return f"; is it {self.label(self._by_core[cores[0]][0][1])}?" if cores else ""

    def route(self, links: Iterable[int], starts: list[int], ends: list[int]) -> list[int] | None:
        """The shortest by these links, from any of some nodes to any of some others."""
        links = sorted(links)
        nodes = {*starts, *ends, *(end[link] for end in (self.tail, self.head) for link in links)}
        number = {node: at for at, node in enumerate(nodes, 2)}
        edges = [(number[self.tail[link]], number[self.head[link]]) for link in links]
        edges += [(0, number[node]) for node in starts] + [(number[node], 1) for node in ends]
        graph = igraph.Graph(len(number) + 2, edges, directed=True)
        if 1 not in graph.subcomponent(0, "out"):
            return None
        weights = [self.length[link] or 1.0 for link in links] + [0.0] * (len(edges) - len(links))
        return [links[at] for at in graph.get_shortest_path(0, 1, weights, output="epath")[1:-1]]

    @cached_property
    def at_node(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = defaultdict(list)
        for ends, links in self._between.items():
            for node in ends:
                found[node] += links
        return dict(found)

    @cached_property
    def _by_core(self) -> dict[str, list[tuple[Name, int]]]:
        found = defaultdict(list)
        for link in np.flatnonzero(self.is_road).tolist():
            for name in names_in(self.name(link)):
                found[name.core].append((name, link))
        return dict(found)

    def _alike(self, one: int, other: int, metres: float = 30) -> bool:
        if one == other or not (self.length[one] and self.length[other]):
            return self.name(one) == self.name(other)
        lines = [shapely.linestrings(self.shapes[link]) for link in (one, other)]
        return bool(shapely.hausdorff_distance(*lines) <= metres)


def _connectors(network: Network, kinds: tuple[str, ...]) -> Flags:
    """Those that are called so, or end at a centroid; or at a zone, with no time or no name."""
    links, nodes, demand = network.links, network.nodes, network.demand
    named = np.array(list(map(bool, links.names)))
    zones = np.zeros(len(nodes), dtype=np.bool_)
    zones[demand.origin] = zones[demand.destination] = True
    bare = zones.copy() if named.mean() > 0.5 else np.zeros_like(zones)
    bare[links.tail[named]] = bare[links.head[named]] = False
    closed = ~nodes.through | bare
    called = np.array(
        [
            bool(_CONNECTOR.search(k) or _ZONAL.search(n))
            for k, n in zip(kinds, links.names, strict=True)
        ]
    )
    timeless = (links.free_flow_time == 0) & (zones[links.tail] | zones[links.head])
    return np.asarray(called | timeless | closed[links.tail] | closed[links.head])
