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
    typed |= table.where("is_centroid", lambda text: text.lower() in ("1", "1.0", "true", "yes"))
    if typed.any() or not gmns:
        return set(ids[typed].tolist()), "the nodes file marks them"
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
    travelled = trips.numbers("trips") > 0
    named = trips.distinct_ids("origin", travelled) | trips.distinct_ids("destination", travelled)
    centroids, _ = marked_centroids(node_table, gmns=True)
    every = {zone: [n for n in own if n in centroids] or own for zone, own in members.items()}
    entries = {zone: every[zone] for zone in named & set(members)}
    kind = options.demand_ids or _kind_of_ids(trips, named, entries, nodes, notes, gmns=gmns)
    notes.assumptions.append(f"Origins and destinations are ids of {kind} (--demand-ids).")
    if kind == "nodes":
        return nodes, "node"
    if spread := sorted(zone for zone, found in entries.items() if len(found) > 1):
        raise InputError(
            f"{trips.path}: zones with several nodes and no single centroid: {quoted(spread)}. "
            "Give one node of each the node_type centroid or, if the demand names nodes, "
            "give --demand-ids nodes"
        )
    return {zone: nodes[found[0]] for zone, found in every.items() if len(found) == 1}, "zone"


def _kind_of_ids(
    trips: Table,
    named: set[str],
    entries: Mapping[str, list[str]],
    nodes: Mapping[str, int],
    notes: Notes,
    *,
    gmns: bool,
) -> str:
    """A few stray ids never outvote those that would be other places if read the other way."""
    heading = trips.headings.get("origin", "").lower()
    said = "node" not in heading and (gmns or "zone" in heading or "taz" in heading)
    not_zones, not_nodes = named - set(entries), named - set(nodes)
    differ = sorted(zone for zone, found in entries.items() if zone in nodes and found != [zone])
    lead = len(not_nodes) - len(not_zones)  # of zones, in the ids that they account for
    if said:
        zones = lead >= -len(differ)
    elif "node" in heading:
        zones = lead > len(differ)
    else:
        zones = lead > 0
    as_headed = zones if said else "node" in heading and not zones
    if differ and not as_headed:
        notes.warnings.append(
            f"{trips.path}: ids such as {quoted(differ, most=4)} are both zones and other nodes, "
            f"and are read as {'zones' if zones else 'nodes'}; --demand-ids overrules that."
        )
    return "zones" if zones else "nodes"


def _members(table: Table | None, nodes: Mapping[str, int]) -> dict[str, list[str]]:
    members = defaultdict(list)
    if table is not None:
        for node, zone in zip(table.ids("node_id"), table.ids("zone_id"), strict=True):
            if zone and node in nodes:
                members[zone].append(node)
        table.problems.check()
    return members
