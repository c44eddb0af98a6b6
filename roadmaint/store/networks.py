"""Writing and pulling networks and their works."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from roadmaint.errors import StoreError
from roadmaint.model.arrays import Floats
from roadmaint.model.network import Network
from roadmaint.model.works import Work
from roadmaint.progress import Progress
from roadmaint.store import catalogue, parts, tables
from roadmaint.store.database import Database, Row, Transaction

READ_ATTEMPTS = 3


@dataclass(frozen=True)
class StoredNetwork:
    """A network and its works as they were pulled. The revisions show a later replacement."""

    name: str
    network: Network
    works: tuple[Work, ...]
    revision: str
    works_revision: str


def save(
    database: Database,
    name: str,
    network: Network,
    works: Sequence[Work],
    *,
    replace: bool,
    progress: Progress,
) -> None:
    """Stage a network in batches, then publish it with its works."""
    catalogue.claim(database, "network", name, replace=replace)
    nodes, links, demand = network.nodes, network.links, network.demand
    with parts.staging(database, progress) as part:
        part.write("write/members", "nodes", len(nodes), tables.node_rows(nodes))
        part.write("write/links", "links", len(links), tables.link_rows(links))
        part.write("write/demand", "demand", len(demand), tables.demand_rows(demand))
        with part.publishing() as transaction:
            fields = _summary(network)
            if old := catalogue.claim(transaction, "network", name, replace=replace):
                parts.retire(transaction, [old["revision"], old["works_revision"]])
                fields["plans_named"] = old.get("plans_named")
            transaction.run(
                "write/publish-network", revision=part.revision, name=name, fields=fields
            )
            _publish_works(transaction, name, part.revision, works)


def replace_works(database: Database, stored: StoredNetwork, works: Sequence[Work]) -> None:
    """Swap a network's works in one transaction."""
    with database.exclusive() as transaction:
        head = require_unchanged(transaction, stored, works_too=False, lost="works were")
        parts.retire(transaction, [head["works_revision"]])
        _publish_works(transaction, stored.name, stored.revision, works)
    parts.sweep(database)


def pull(database: Database, name: str | None) -> StoredNetwork:
    """Read a network and its works."""
    for _ in range(READ_ATTEMPTS):
        head = catalogue.require(database, "network", name)
        nodes, links, demand = (
            database.run(f"read/{table}", revision=head["revision"])
            for table in ("nodes", "links", "demand")
        )
        works = database.run("read/works", revision=head["works_revision"])
        # Neo4j gives no snapshot, but a part that is still current was not touched meanwhile.
        now = catalogue.find(database, "network", head["name"])
        if now and now["works_revision"] == head["works_revision"]:
            _check_whole(head, nodes, links[0]["links"], demand, works)
            network = Network(
                tables.nodes_from(nodes),
                tables.links_from(links[0]["links"]),
                tables.demand_from(demand),
                head["toll_factor"],
                head["distance_factor"],
                head["time_unit"],
            )
            revisions = head["revision"], head["works_revision"]
            return StoredNetwork(head["name"], network, tables.works_from(works), *revisions)
    raise StoreError("The network kept being replaced while it was read. Try again.")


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


def require_unchanged(
    reader: catalogue.Reader, stored: StoredNetwork, *, works_too: bool, lost: str
) -> Row:
    """The network's properties, provided that it is still the one that was pulled."""
    works_revision = stored.works_revision if works_too else None
    return require_current(reader, stored.name, stored.revision, works_revision, lost=lost)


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
    }


def _publish_works(
    transaction: Transaction, name: str, network_revision: str, works: Sequence[Work]
) -> None:
    transaction.run(
        "write/publish-works",
        network=name,
        network_revision=network_revision,
        revision=parts.new_revision(),
        works=tables.work_rows(works),
    )


def _check_whole(
    head: Row, nodes: list[Row], links: list[list[object]], demand: list[Row], works: list[Row]
) -> None:
    """Tables refer to each other by position, so a gap made by hand would shift them silently."""
    found = {
        "nodes": len(nodes),
        "links": sum(None not in link for link in links),
        "od_pairs": sum(len(row["trips"]) for row in demand),
        "works": len(works),
    }
    for table, count in found.items():
        if count != head[table]:
            raise StoreError(
                f"Network {head['name']!r} was changed outside roadmaint: it has {count:,} of its "
                f"{head[table]:,} {table}. Load it again with --replace."
            )
