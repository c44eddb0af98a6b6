"""Give the rows of a register the links of their places."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from roadmaint.loaders.places.compass import BOTH, FORWARD, direction_of
from roadmaint.loaders.places.matching import match
from roadmaint.loaders.places.place import Match, Place, joined, nowhere
from roadmaint.loaders.places.roads import Roads
from roadmaint.loaders.places.shapes import in_metres, shape_of, system_in
from roadmaint.loaders.places.street_names import bound_in
from roadmaint.loaders.programme.register import without_links
from roadmaint.loaders.tables import cells
from roadmaint.loaders.tables.table import Table
from roadmaint.model.network import Network
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import listing


@dataclass(frozen=True)
class Placing:
    """By row, for those that name no link."""

    roads: Roads
    shapes: dict[int, Any]
    matches: dict[int, Match]

    def streets(self, rows: list[int]) -> str:
        """For a work that has no name."""
        found = self.of(rows)
        return listing(
            list(dict.fromkeys(filter(None, map(self.roads.name, found.links if found else ())))),
            most=3,
        )

    def of(self, rows: list[int]) -> Match | None:
        """Of one work."""
        own = [self.matches[row] for row in rows if row in self.matches]
        return joined(own) if own else None


def place_rows(table: Table, network: Network, options: LoadOptions) -> Placing:
    """A row whose place can't be read is set aside, or is an error."""
    roads, rows = Roads(network), np.flatnonzero(without_links(table)).tolist()
    if "placed_as" in table:
        reasons = (table.cell("doubt", row) or "its link_id is blank" for row in rows)
        return Placing(roads, {}, dict(zip(rows, map(nowhere, reasons), strict=True)))
    shapes = _shapes(table, rows, roads, options)
    directions, both = table.parsed("direction", direction_of), table.raw("both_directions")
    said = [table.raw(name) for name in ("name", "closure", *table.unread)]
    streets = [table.texts(name) for name in ("street", "from_street", "to_street")]
    faults, matches = table.problems.set_aside or {}, {}
    seen: dict[Place, Match] = {}
    for row in rows:
        if fault := faults.get(int(table.lines[row])):
            matches[row] = nowhere(f"{table.problems.place} {table.lines[row]}: {fault}")
        elif row in shapes and shapes[row] is None:
            matches[row] = nowhere("its coordinates are out of range")
        else:
            direction = _direction(directions[row], both[row], streets[0][row])
            text = " | ".join(column[row][:500] for column in said)
            place = Place(
                shapes.get(row), streets[0][row], streets[1][row], streets[2][row], direction, text
            )
            matches[row] = seen[place] = seen.get(place) or match(roads, place)
            if (
                matches[row].links[1:]
                and directions[row] is None
                and direction == BOTH
                and "direction" in table
            ):
                matches[row] = matches[row].doubted("it gives no direction, so it takes both", 0.7)
    return Placing(roads, shapes, matches)


def _direction(given: str | float | None, both: str, street: str) -> str | float:
    if given is not None:
        return given
    if (signed := bound_in(street)) is not None:
        return signed
    with suppress(ValueError):
        return BOTH if cells.yes_or_no(both) else FORWARD
    return BOTH


def _shapes(table: Table, rows: list[int], roads: Roads, options: LoadOptions) -> dict[int, Any]:
    drawn = table.parsed("geometry", shape_of)
    x, y = (table.parsed(axis, _coordinate) for axis in "xy")
    shapes = {}
    for row in rows:
        if drawn[row] is not None:
            shapes[row] = drawn[row]
        elif x[row] and y[row]:  # 0 stands for unknown
            shapes[row] = shapely.Point(x[row], y[row])
        elif (x[row] is None) != (y[row] is None):
            table.error(row, "only one of its two coordinates is given")
    if not shapes:
        return {}
    named = options.works_crs or system_in(table.distinct("geometry")) or table.crs
    moved = in_metres(list(shapes.values()), named, roads, str(table.path))
    return dict(zip(shapes, moved, strict=True))


def _coordinate(text: str) -> float:
    """None has a mark between its thousands."""
    return cells.number(text, "point" if "." in text else "comma")


def fill_links(table: Table, placing: Placing) -> None:
    """A row becomes one for each of its links, and an unplaced one goes."""
    ids, given = placing.roads.network.links.ids, table.raw("link_id")
    links = [
        [ids[link] for link in placing.matches[row].links]
        if row in placing.matches
        else [given[row]]
        for row in range(len(table))
    ]
    for name, text in (("both_directions", "no"), ("direction", "")):
        table.put(
            name,
            [text if row in placing.matches else own for row, own in enumerate(table.raw(name))],
        )
    rows = list(zip(table.raw("work_id"), table.raw("name"), strict=True))
    names = {work: placing.streets([row]) for row, (work, _) in enumerate(rows)}
    names |= {work: name for work, name in rows if name}
    table.put("name", [name or names[work] for work, name in rows])
    table.put("closure", table.raw("closure"))  # so that a blank is never taken for a closure
    table.keep(np.repeat(np.arange(len(table), dtype=np.int32), list(map(len, links))))
    table.put("link_id", [link for own in links for link in own])
