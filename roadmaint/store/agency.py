"""What an agency's model adds to a network: classes, turns, and other delay functions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from roadmaint.errors import StoreError
from roadmaint.model.arrays import Flags
from roadmaint.model.network import EVERYONE, Demand, Network, Turns, VehicleClass
from roadmaint.store import matrices, parts
from roadmaint.store.database import Database, Row
from roadmaint.store.parts import StagedPart
from roadmaint.store.values import from_properties, graph_ids, to_properties

_SECOND = {"conical": "beta", "akcelik": "tau"}


def summary(network: Network) -> Row:
    return {
        "classes": [each.name for each in network.classes] or None,
        "turns": len(network.turns) or None,
        "vdfs": sorted(set(network.links.vdfs)) or None,
    }


def link_fields(network: Network) -> Iterator[Row]:
    """By link: in place of, or beside, its usual properties."""
    links = network.links
    for link in range(len(links)):
        fields: Row = {}
        if links.vdfs:
            fields["vdf"] = vdf = links.vdfs[link]
            if vdf != "bpr":
                fields |= {"alpha": float(links.b[link]), _SECOND[vdf]: float(links.power[link])}
                fields |= {"b": None, "power": None}
        if links.barred is not None and links.barred[link]:
            fields["closed_to"] = network.names(int(links.barred[link]))
        yield fields


def write(database: Database, part: StagedPart, name: str, network: Network) -> None:
    """After the part's links."""
    classes, turns, demand = network.classes, network.turns, network.demand
    if classes:
        trips = demand.by_class(demand.trips, len(classes)).tolist()
        rows = (to_properties(c) | {"trips": n} for c, n in zip(classes, trips, strict=True))
        part.members("classes", "VehicleClass", rows, len(classes), network=name)
    if len(turns):
        ends = turns.inbound.tolist(), turns.outbound.tolist()
        links = parts.keys_of(database, part.revision, "links", [*ends[0], *ends[1]])
        rules = (
            {"penalty": penalty, "banned": mask == EVERYONE}
            | {"closed_to": network.names(mask) if mask > 0 else None}
            for penalty, mask in zip(turns.penalty.tolist(), turns.barred.tolist(), strict=True)
        )
        each = zip(*ends, rules, strict=True)
        part.relate("turns", ((links[a], "TURN", links[b], rule) for a, b, rule in each))


def pull_classes(database: Database, head: Row) -> tuple[VehicleClass, ...]:
    rows = database.run("read/classes", revision=head["revision"]) if "classes" in head else []
    return tuple(from_properties(VehicleClass, row["class"]) for row in rows)


def pull_rules(database: Database, head: Row) -> Row:
    if not any(name in head for name in ("classes", "turns", "vdfs")):
        return {}
    return database.run("read/link-rules", revision=head["revision"])[0]


def with_rules(network: Network, head: Row, rules: Row) -> Network:
    """Add what `pull_rules` found."""
    if not rules:
        return network
    found = len(rules["turns"]), len(network.classes)
    if found != (head.get("turns", 0), len(head.get("classes", ()))):
        raise StoreError(
            f"Network {head['name']!r} was changed outside roadmaint: turns or classes were added "
            "or deleted. Load it again with --replace."
        )
    barred = np.array([network.mask(names) for names in rules["closed_to"]], dtype=np.int64)
    links = replace(
        network.links,
        vdfs=tuple(rules["vdfs"]) if "vdfs" in head else (),
        barred=barred if barred.any() else None,
    )
    turns = Turns.of(
        (one, other, penalty, EVERYONE if banned else network.mask(names))
        for one, other, penalty, banned, names in rules["turns"]
    )
    return replace(network, links=links, turns=turns)


def save_users(
    database: Database, revision: str, network: Network, link: int, users: Demand, unique: Flags
) -> None:
    """Whose trips use a link, in place of any found before."""
    ids = np.array(graph_ids(network.nodes.ids), dtype=object)
    origins = parts.keys_of(database, revision, "nodes", users.origin.tolist())
    rows: Sequence[object] = [
        (
            origins[origin],
            {"class": name, "destinations": ids[users.destination[own]].tolist()}
            | {"trips": users.trips[own].tolist(), "unique": unique[own].tolist()},
        )
        for origin, name, own in matrices.by_origin(users, network)
    ]
    with database.exclusive() as transaction:
        transaction.run("write/link-users", revision=revision, position=link, rows=rows)
