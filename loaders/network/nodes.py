"""Give nodes their coordinates, and decide which are closed to through traffic."""

import re
from collections.abc import Mapping

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.tables.cells import one_line
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.model.arrays import Flags, Floats
from roadmaint.model.network import Demand
from roadmaint.wording import counted, quote, quoted

NODES = Schema(
    "nodes",
    {
        "node_id": "node id n",
        "x": "x_coord lon long lng longitude easting",
        "y": "y_coord lat latitude northing",
        "zone_id": "zone taz",
        "node_type": "type",
        "is_centroid": "centroid",
        "name": "| zone_name node_name",
    },
    required=("node_id", "x", "y"),
    numeric=("x", "y"),
    rare=("zone_id", "node_type", "is_centroid", "name"),
    any_of=("name",),
    keys=("node_id",),
)

_NUMBER = r"\d{1,18}"


def points_of(table: Table) -> dict[str, tuple[float, float]]:
    """By node. Either coordinate may be NaN."""
    ids = table.ids("node_id", required=True)
    table.reject_repeats(ids, lambda row: f"node {quote(ids[row])}")
    x, y = (table.numbers(axis, signed=True).tolist() for axis in "xy")
    table.problems.check()
    return dict(zip(ids, zip(x, y, strict=True), strict=True))


def coordinates(
    table: Table, given: Mapping[str, tuple[float, float]], nodes: Mapping[str, int], notes: Notes
) -> tuple[Floats, Floats]:
    """Each node's x and y, NaN where the table has none."""
    points = np.array([given.get(node, (np.nan, np.nan)) for node in nodes])
    points[np.isnan(points).any(axis=1)] = np.nan
    if unlinked := [node for node in given if node not in nodes]:
        notes.warnings.append(f"{table.path}: nodes on no link are left out: {quoted(unlinked)}.")
    if unplaced := [node for node, position in nodes.items() if np.isnan(points[position, 0])]:
        notes.warnings.append(f"{table.path}: no coordinates for nodes {quoted(unplaced)}.")
    return points[:, 0].copy(), points[:, 1].copy()


def node_names(table: Table | None, nodes: Mapping[str, int]) -> tuple[str, ...]:
    if table is None or "name" not in table:
        return ()
    named = dict(zip(table.ids("node_id"), map(one_line, table.raw("name")), strict=True))
    return tuple(named.get(node, "") for node in nodes) if any(named.values()) else ()


def through_nodes(
    nodes: Mapping[str, int],
    demand: Demand,
    notes: Notes,
    *,
    centroids: str | None,
    first_through: float | None,
    marked: tuple[set[str], str],
) -> Flags:
    """Mark the nodes that routes may pass. The user's word overrules the file's."""
    # A node whose id is no number is in no range.
    numbers = np.array([float(n) if re.fullmatch(_NUMBER, n) else np.nan for n in nodes])
    closed = np.zeros(len(nodes), dtype=np.bool_)
    reason = "--centroids"
    keyword = (centroids or "").strip().lower()
    if centroids is None and first_through is not None:
        closed = numbers < first_through
        reason = f"FIRST THRU NODE is {first_through:.0f}; --centroids overrules it"
    elif centroids is None and marked[0]:
        closed = np.array([node in marked[0] for node in nodes])
        reason = f"{marked[1]}; --centroids overrules it"
        if closed.all():
            closed[:] = False
            reason = "every node is a zone; --centroids overrules it"
    elif centroids is None:
        reason = "to close zones to it, give --centroids zones, or ids as in --centroids 1-38"
    elif keyword == "zones":
        closed[demand.origin] = closed[demand.destination] = True
        if closed.all():
            closed[:] = False
            reason = "--centroids zones closes none where every node is a zone"
    elif keyword != "none":
        for item in centroids.split(","):
            closed |= _named(item.strip(), nodes, numbers)
    notes.assumptions.append(
        f"Closed to through traffic: {counted(int(closed.sum()), 'centroid')} ({reason})."
        if closed.any()
        else f"Traffic may pass through every node ({reason})."
    )
    return ~closed


def _named(item: str, nodes: Mapping[str, int], numbers: Floats) -> Flags:
    marked = np.zeros(len(nodes), dtype=np.bool_)
    if item in nodes:
        marked[nodes[item]] = True
    elif span := re.fullmatch(rf"({_NUMBER}) *[-–] *({_NUMBER})", item):
        marked = (numbers >= int(span[1])) & (numbers <= int(span[2]))
    if not marked.any():
        raise InputError(
            f"--centroids: {quote(item)} names no node; give none, zones, or ids and ranges "
            "such as 1-38,40"
        )
    return marked
