"""A demand in compact form: a relationship for each origin and class, which holds two lists."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from roadmaint.model.network import Demand, Network, Nodes, VehicleClass
from roadmaint.store import parts
from roadmaint.store.database import Database
from roadmaint.store.parts import Keys, Relationship, StagedPart
from roadmaint.store.values import graph_ids

_NUMBERS_IN_A_BATCH = 400_000


def write(
    database: Database,
    part: StagedPart,
    name: str,
    network: Network,
    revision: str,
    named: Sequence[tuple[str, Demand]],
) -> list[str]:
    """As the part's table `matrices`, on the nodes of that revision. Returns their keys."""
    rows = ({"name": n, "od_pairs": len(d), "trips": d.trips.sum().item()} for n, d in named)
    keys = part.members("matrices", "Matrix", rows, len(named), network=name)
    for key, (_, demand) in zip(keys, named, strict=True):
        origins = parts.keys_of(database, revision, "nodes", np.unique(demand.origin).tolist())
        batch = max(_NUMBERS_IN_A_BATCH * len(origins) // len(demand), 1)
        part.relate("matrices", _rows(key, demand, network, origins), batch=batch)
    return keys


def pull(
    database: Database, revision: str, place: int, nodes: Nodes, classes: Sequence[VehicleClass]
) -> Demand:
    rows = database.run("read/matrix", part=f"{revision}/matrices", position=place)
    number = {each.name: at for at, each in enumerate(classes)}
    rows.sort(key=lambda row: number.get(row["class"], 0))
    position, sizes = (
        {n: at for at, n in enumerate(graph_ids(nodes.ids))},
        [len(r["trips"]) for r in rows],
    )
    ends = chain.from_iterable(row["destinations"] for row in rows)
    return Demand(
        np.repeat(np.array([row["origin"] for row in rows], dtype=np.int32), sizes),
        np.fromiter(map(position.__getitem__, ends), np.int32),
        np.fromiter(chain.from_iterable(row["trips"] for row in rows), np.float64),
        np.repeat(np.array([number[row["class"]] for row in rows], np.int32), sizes)
        if classes
        else None,
    )


def by_origin(demand: Demand, network: Network) -> Iterator[tuple[int, str | None, slice]]:
    """Each run of entries with one origin and class."""
    if len(demand) == 0:
        return
    vehicle = np.zeros_like(demand.origin) if demand.vehicle is None else demand.vehicle
    changes = np.flatnonzero(np.diff(demand.origin) | np.diff(vehicle)) + 1
    for first, end in pairwise([0, *changes.tolist(), len(demand)]):
        name = network.classes[vehicle[first]].name if network.classes else None
        yield int(demand.origin[first]), name, slice(first, end)


def _rows(key: str, demand: Demand, network: Network, origins: Keys) -> Iterator[Relationship]:
    ids = np.array(graph_ids(network.nodes.ids), dtype=object)
    for origin, name, own in by_origin(demand, network):
        ends, trips = ids[demand.destination[own]].tolist(), demand.trips[own].tolist()
        yield key, "FROM", origins[origin], {"destinations": ends, "trips": trips, "class": name}
