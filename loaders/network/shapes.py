"""Give links the lines that a map draws for them."""

import math
import re
from collections.abc import Hashable, Sequence

from roadmaint.loaders.network import gmns
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import CUBE_ENDS, FROM_NODE, TO_NODE, Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.wording import counted

Shape = tuple[float, ...]

SHAPE = "wkt shape geom the_geom"
STREET = "street street_name road road_name"
SHAPES = Schema(
    "geometry",
    {
        "geometry": SHAPE,
        "geometry_id": "",
        "link_id": "id link edge_id",
        "from_node": FROM_NODE,
        "to_node": TO_NODE,
        "name": STREET,
    },
    required=("geometry",),
    numeric=(),
    rare=("geometry_id", "link_id", "name"),
    paired=CUBE_ENDS,
)
_LINE = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?LINESTRING ?[ZM]{0,2} ?\((.*)\)", re.I | re.S)


def shapes_and_names(
    links: Table, ids: Sequence[str], outside: Table | None, notes: Notes
) -> tuple[list[Shape], list[str]]:
    """Each link's own shape and name, or else those of its row in the `outside` table."""
    shapes, names = _shapes(links, notes), links.texts("name")
    if outside is not None:
        drawn, streets = _shapes(outside, notes), outside.texts("name")
        rows = _matches(links, ids, outside)
        for link, row in enumerate(rows):
            if row is not None:
                shapes[link] = shapes[link] or drawn[row]
                names[link] = names[link] or streets[row]
        if bare := shapes.count(()):
            notes.warnings.append(f"{outside.path} has no shape for {counted(bare, 'link')}.")
    against = gmns.against_shape(links)
    return [reverse(s) if turn else s for s, turn in zip(shapes, against, strict=True)], names


def reverse(shape: Shape) -> Shape:
    return tuple(value for at in range(len(shape) - 2, -1, -2) for value in shape[at : at + 2])


def _matches(links: Table, ids: Sequence[str], outside: Table) -> list[int | None]:
    wanted: Sequence[Hashable]
    offered: Sequence[Hashable]
    has_ends = "from_node" in outside and "to_node" in outside
    if "geometry_id" in links and "geometry_id" in outside:
        wanted, offered = links.ids("geometry_id"), outside.ids("geometry_id")
    elif has_ends:  # safer than ids, which a GIS often numbers afresh
        wanted, offered = _ends(links), _ends(outside)
    else:
        wanted, offered = ids, outside.ids("link_id")
    row_of = {key: row for row, key in enumerate(offered) if key}
    return [row_of.get(key) for key in wanted]


def _ends(table: Table) -> list[tuple[str, str, int]]:
    """Parallel links are told apart by their order."""
    seen: dict[tuple[str, str], int] = {}
    keys = []
    for ends in zip(table.ids("from_node"), table.ids("to_node"), strict=True):
        seen[ends] = seen.get(ends, 0) + 1
        keys.append((*ends, seen[ends]))
    return keys


def _shapes(table: Table, notes: Notes) -> list[Shape]:
    """A shape changes no result, so a bad one costs only a warning."""
    if "geometry" not in table:
        return [()] * len(table)
    texts = [table.cell("geometry", row) for row in range(len(table))]
    shapes = list(map(_line, texts))
    bad = [row for row, text in enumerate(texts) if text and not shapes[row]]
    if bad:
        notes.warnings.append(
            f"{table.problems.at(int(table.lines[bad[0]]))}: the geometry is no line of two or "
            f"more points, and is left out; {counted(len(bad), 'such shape')} in all."
        )
    return shapes


def _line(text: str) -> Shape:
    body = _LINE.fullmatch(text)
    if body is None:
        return ()
    points = [point.split() for point in re.sub("[()]", " ", body[1]).split(",")]
    try:
        shape = tuple(float(value) for x, y, *_ in points for value in (x, y))
    except ValueError:
        return ()
    return shape if len(points) > 1 and all(map(math.isfinite, shape)) else ()
