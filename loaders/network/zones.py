"""Find the node at which each zone's trips start and end."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from roadmaint.errors import InputError
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.table import Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quoted


def marked_centroids(table: Table | None, *, gmns: bool) -> tuple[set[str], str]:
    """The nodes that the node table marks as centroids, and how it does."""
    if table is None:
        return set(), ""
    ids = np.array(table.ids("node_id"))
    typed = table.where("node_type", lambda text: "centroid" in text.lower())
    if typed.any() or not gmns:
        return set(ids[typed].tolist()), "their node_type is centroid"
    return set(
        ids[ids == np.array(table.ids("zone_id"))].tolist()
    ), "their node_id is their zone_id"


def trip_ends(
    trips: Table,
    node_table: Table | None,
    nodes: Mapping[str, int],
    options: LoadOptions,
    notes: Notes,
    *,
    gmns: bool,
) -> tuple[Mapping[str, int], str]:
    """The node for each id that the demand may use, and whether the ids are nodes or zones."""
    members = _members(node_table, nodes)
    if not members and options.demand_ids == "zones":
        raise InputError("--demand-ids zones needs a nodes file with a zone_id column")
    if not members:
        return nodes, "node"
    named = {zone for end in ("origin", "destination") for zone in trips.distinct_ids(end)}
    kind = options.demand_ids
    if kind is None:
        heading = trips.headings.get("origin", "").lower()
        may_be_zones = "node" not in heading and (gmns or "zone" in heading or "taz" in heading)
        not_zones, not_nodes = len(named - set(members)), len(named - set(nodes))
        kind = "zones" if not_zones < not_nodes + may_be_zones else "nodes"
    notes.assumptions.append(f"Origins and destinations are ids of {kind} (--demand-ids).")
    if kind == "nodes":
        return nodes, "node"
    centroids, _ = marked_centroids(node_table, gmns=True)
    entries = {
        zone: [node for node in members[zone] if node in centroids] or members[zone]
        for zone in named & set(members)
    }
    if spread := sorted(zone for zone, found in entries.items() if len(found) > 1):
        raise InputError(
            f"{trips.path}: zones with several nodes and no single centroid: {quoted(spread)}. "
            "Give one node of each the node_type centroid or, if the demand names nodes, "
            "give --demand-ids nodes"
        )
    return {zone: nodes[found[0]] for zone, found in entries.items()}, "zone"


def _members(table: Table | None, nodes: Mapping[str, int]) -> dict[str, list[str]]:
    members = defaultdict(list)
    if table is not None:
        for node, zone in zip(table.ids("node_id"), table.ids("zone_id"), strict=True):
            if zone and node in nodes:
                members[zone].append(node)
        table.problems.check()
    return members
