"""Writing and pulling networks and their works."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial

import numpy as np

from roadmaint.errors import StoreError
from roadmaint.model.arrays import Floats
from roadmaint.model.network import NO_WEEK, Network
from roadmaint.model.placement import Unplaced
from roadmaint.model.works import Work, every_restriction
from roadmaint.progress import Progress
from roadmaint.store import agency, capacity, catalogue, matrices, parts, tables, weeks
from roadmaint.store.database import Database, Row
from roadmaint.store.values import graph_ids

READ_ATTEMPTS = 3


@dataclass(frozen=True)
class StoredNetwork:
    """A network and its works as they were pulled. The revisions show a later replacement."""

    name: str
    network: Network
    works: tuple[Work, ...]
    revision: str
    works_revision: str
    periods_revision: str | None = None
    unplaced: tuple[Unplaced, ...] = ()


def save(
    database: Database,
    name: str,
    network: Network,
    works: Sequence[Work],
    *,
    unplaced: Sequence[Unplaced],
    replace: bool,
    compact: bool,
    progress: Progress,
) -> None:
    """Stage a network in batches, then publish it with its works."""
    catalogue.claim(database, "network", name, replace=replace)
    nodes, links, demand = network.nodes, network.links, network.demand
    capacity.require_room(database, len(nodes) + len(links) + len(works))
    with parts.staging(database, progress) as part:
        keys = part.members("nodes", "Node", tables.node_rows(nodes), len(nodes), network=name)
        shared = part.table("links", "Link", network=name)
        extras = zip(tables.link_rows(links, keys), agency.link_fields(network), strict=True)
        rows = ((tail, head, fields | more) for (tail, head, fields), more in extras)
        part.write("write/links", "links", rows, len(links), shared=shared)
        agency.write(database, part, name, network)
        if compact:
            matrices.write(database, part, name, network, part.revision, [("demand", demand)])
        else:
            zones = np.union1d(demand.origin, demand.destination)
            part.write(
                *("write/demand", "demand", tables.demand_rows(network, zones), len(demand)),
                zones=[keys[zone] for zone in zones.tolist()],
            )
        newer = agency.summary(network) | {"compact_demand": compact or None}
        part.format = 2 if any(newer.values()) else part.format
        with (
            _staged_works(database, name, part.revision, network, works) as staged,
            weeks.staged(database, name, part.revision, network) as week,
            database.exclusive() as transaction,
        ):
            fields = _summary(network) | newer | {"name": name, "network": name}
            if old := catalogue.claim(transaction, "network", name, replace=replace):
                parts.retire(transaction, [old["revision"], *catalogue.contents(old)])
                fields["plans_named"] = old.get("plans_named")
            fields |= {"works_revision": staged.revision, "works": len(works)}
            fields |= tables.unplaced_fields(unplaced)
            part.publish(transaction, fields | weeks.summary(network.week, week), label="Network")
            if week:
                week.publish(transaction, weeks.head_of(network.week, name))
            staged.publish(transaction, {"network": name})


def revise(
    database: Database, stored: StoredNetwork, works: Sequence[Work] | None, *, periods: bool
) -> None:
    """Swap in other works or periods. All but the works are taken from `stored`."""
    network, name = stored.network, stored.name
    capacity.require_room(database, len(network.nodes) + len(network.links) + len(works or ()))
    with (
        while_unchanged(
            database, stored, works_too=False, lost="works were" if works else "periods were"
        ),
        _staged_works(database, name, stored.revision, network, works)
        if works is not None
        else nullcontext() as staged,
        weeks.staged(database, name, stored.revision, network)
        if periods
        else nullcontext() as week,
        database.exclusive() as transaction,
    ):
        fields = weeks.summary(network.week, week) if periods else {}
        fields |= {"crs": network.crs, "time_zone": network.time_zone}
        if staged:
            staged.publish(transaction, {"network": name})
            fields |= {"works_revision": staged.revision, "works": len(works or ())}
            fields |= tables.unplaced_fields(stored.unplaced)
        if week:
            week.publish(transaction, weeks.head_of(network.week, name))
        head = require_current(transaction, name, stored.revision, None, lost="change was")
        transaction.run("write/update-head", revision=stored.revision, fields=fields)
        parts.retire(
            transaction, [head[key] for key in fields if "_revision" in key and key in head]
        )


def pull(database: Database, name: str | None) -> StoredNetwork:
    """Read a network and its works."""
    for _ in range(READ_ATTEMPTS):
        head = catalogue.require(database, "network", name)
        whole = partial(_is_current, database, head)
        if stored := _pull(database, head, head, whole):
            return stored
    raise StoreError("The network kept being replaced while it was read. Try again.")


def pull_for(database: Database, plan: Row) -> StoredNetwork | None:
    """Those that a plan was made from, replaced or not. None if the plan has gone meanwhile."""
    (found,) = database.run("read/head", revision=plan["network_revision"]) or [{"head": None}]

    def whole() -> bool:
        now = catalogue.find(database, "plan", plan["name"])
        return bool(now and now["revision"] == plan["revision"])

    return found["head"] and _pull(database, found["head"], plan, whole)


def _is_current(database: Database, head: Row) -> bool:
    now = catalogue.find(database, "network", head["name"])
    return bool(now and catalogue.contents(now) == catalogue.contents(head))


def _pull(
    database: Database, head: Row, user: Row, whole: Callable[[], bool]
) -> StoredNetwork | None:
    """Neo4j gives no snapshot, but a part that is still in use was not touched meanwhile.

    `user` is the network or plan whose works and periods are wanted.
    """
    works_revision, periods_revision = user["works_revision"], user.get("periods_revision")
    nodes, batches = (
        database.run(f"read/{table}", revision=head["revision"], batch=parts.BATCH)
        for table in ("nodes", "links")
    )
    links = [link for batch in batches for link in batch["links"]]
    works = database.run("read/works", revision=works_revision)
    places = tables.nodes_from(nodes)
    classes, rules = agency.pull_classes(database, head), agency.pull_rules(database, head)
    week, demand = NO_WEEK, None
    if (len(nodes), len(classes)) == (head["nodes"], len(head.get("classes", ()))):
        week = weeks.pull(database, periods_revision, places, classes)
        demand = (
            matrices.pull(database, head["revision"], 0, places, classes)
            if head.get("compact_demand")
            else tables.demand_from(database.run("read/demand", revision=head["revision"]), classes)
        )
    if not whole():
        return None
    count = head["works"] if works_revision == head["works_revision"] else len(works)
    _check_whole(head | {"works": count}, nodes, links, len(demand or ()), works)
    assert demand is not None
    network = Network(
        places,
        tables.links_from(links),
        demand,
        head["toll_factor"],
        head["distance_factor"],
        head["time_unit"],
        week,
        head.get("crs"),
        head.get("time_zone"),
        classes,
    )
    network, position = (
        agency.with_rules(network, head, rules),
        {link[0]: at for at, link in enumerate(links)},
    )
    revisions = head["revision"], works_revision, periods_revision
    unplaced = tables.unplaced_from(user)
    return StoredNetwork(
        head["name"],
        network,
        tuple(tables.work_from(row, position) for row in works),
        *revisions,
        unplaced,
    )


def save_flows(database: Database, stored: StoredNetwork, flow: Floats) -> None:
    """Set every link's flow, in one transaction."""
    flows = np.asarray(flow, dtype=np.float64)
    if flows.shape != (len(stored.network.links),):
        raise ValueError("There must be one flow for each link")
    digest = hashlib.sha256(flows.tobytes()).hexdigest()
    head = catalogue.find(database, "network", stored.name)
    if head and head["revision"] == stored.revision and head.get("flow_digest") == digest:
        return
    with database.exclusive() as transaction:
        transaction.run(
            "write/flows", revision=stored.revision, digest=digest, flows=flows.tolist()
        )


@contextmanager
def while_unchanged(
    database: Database, stored: StoredNetwork, *, works_too: bool, lost: str
) -> Iterator[None]:
    """Around a part that is staged on a pulled network: if that is why it is discarded, say so."""
    try:
        yield
    except parts.DiscardedError:
        works_revision = stored.works_revision if works_too else None
        require_current(database, stored.name, stored.revision, works_revision, lost=lost)
        raise


def require_current(
    reader: catalogue.Reader, name: str, revision: str, works_revision: str | None, *, lost: str
) -> Row:
    """The network's properties, provided that it still has these revisions."""
    head = catalogue.find(reader, "network", name)
    if head is None:
        change = f"Network {name!r} was deleted"
    elif head["revision"] != revision:
        change = f"Network {name!r} was replaced"
    elif works_revision not in (None, head["works_revision"]):
        change = f"The works of network {name!r} were replaced"
    else:
        return head
    raise StoreError(f"{change} while this command ran, so the {lost} not stored. Run it again.")


def _summary(network: Network) -> Row:
    return {
        "nodes": len(network.nodes),
        "links": len(network.links),
        "od_pairs": len(network.demand),
        "trips": float(network.demand.trips.sum()),
        "toll_factor": network.toll_factor,
        "distance_factor": network.distance_factor,
        "time_unit": network.time_unit,
        "crs": network.crs,
        "time_zone": network.time_zone,
    }


@contextmanager
def _staged_works(
    database: Database, name: str, network_revision: str, network: Network, works: Sequence[Work]
) -> Iterator[parts.StagedPart]:
    """Works are a part of their own, so that they can be replaced without the network."""
    with parts.staging(database, network_revision=network_revision) as part:
        part.format = tables.format_for(works)
        restricted = (each.link for each in every_restriction(works))
        links = parts.keys_of(database, network_revision, "links", restricted)
        keys = part.members("works", "Work", tables.work_rows(works), len(works), network=name)
        part.relate(
            "restrictions",
            tables.restriction_rows(works, keys, links, graph_ids(network.links.ids)),
        )
        if owners := [key for key, work in zip(keys, works, strict=True) for _ in work.options]:
            rows = tables.option_rows(works)
            options = part.members("options", "Option", rows, len(owners), network=name)
            pairs = zip(owners, options, strict=True)
            part.relate("options", ((work, "HAS_OPTION", option, {}) for work, option in pairs))
        if phases := [
            (k, row) for k, w in zip(keys, works, strict=True) for row in tables.phase_rows(w)
        ]:
            rows = (row for _, row in phases)
            members = part.members("phases", "Phase", rows, len(phases), network=name)
            pairs = zip((key for key, _ in phases), members, strict=True)
            part.relate("phases", ((work, "HAS_PHASE", phase, {}) for work, phase in pairs))
        yield part


def _check_whole(
    head: Row, nodes: list[Row], links: list[list[object]], pairs: int, works: list[Row]
) -> None:
    """Tables refer to each other by position, so a gap made by hand would shift them silently."""
    found = {
        "nodes": len(nodes),
        "links": sum(None not in link for link in links),
        "od_pairs": pairs,
        "works": len(works),
    }
    for table, count in found.items():
        if count != head[table]:
            raise StoreError(
                f"Network {head['name']!r} was changed outside roadmaint: it has {count:,} of its "
                f"{head[table]:,} {table}. Load it again with --replace."
            )
