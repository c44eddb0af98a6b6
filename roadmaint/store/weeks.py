"""Writing and pulling a network's periods and their matrices."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

import numpy as np

from roadmaint.model.network import NO_WEEK, Demand, Network, Nodes, Period, Week
from roadmaint.store import parts
from roadmaint.store.database import Database, Row
from roadmaint.store.parts import Keys, Relationship, StagedPart
from roadmaint.store.values import from_properties, graph_ids, to_properties

_NUMBERS_IN_A_BATCH = 400_000


@contextmanager
def staged(
    database: Database, name: str, network_revision: str, network: Network
) -> Iterator[StagedPart | None]:
    """They are a part of their own, so that they can be replaced alone. None: nothing to store."""
    week = network.week
    if not week.periods and week.demand_hours == 1:
        yield None
        return
    with parts.staging(database, network_revision=network_revision) as part:
        part.format = 2
        rows = (
            to_properties(p) | {"hours_a_week": p.minutes.bit_count() / 60} for p in week.periods
        )
        periods = part.members("periods", "Period", rows, len(week.periods), network=name)
        rows = (
            {"name": n, "od_pairs": len(d), "trips": d.trips.sum().item()} for n, d in week.matrices
        )
        matrices = part.members("matrices", "Matrix", rows, len(week.matrices), network=name)
        uses = zip(periods, week.periods, strict=True)
        part.relate(
            "periods", ((k, "USES", matrices[p.matrix - 1], {}) for k, p in uses if p.matrix)
        )
        for key, (_, demand) in zip(matrices, week.matrices, strict=True):
            origins = parts.keys_of(
                database, network_revision, "nodes", np.unique(demand.origin).tolist()
            )
            batch = max(_NUMBERS_IN_A_BATCH * len(origins) // len(demand), 1)
            part.relate("matrices", _rows(key, demand, network.nodes, origins), batch=batch)
        yield part


def summary(week: Week, part: StagedPart | None) -> Row:
    """For the network's own node."""
    names = list(dict.fromkeys(period.name for period in week.periods))
    return {
        "periods_revision": part and part.revision,
        "periods": names or None,
        "demand_hours": part and week.demand_hours,
    }


def head_of(week: Week, name: str) -> Row:
    return {"network": name, "demand_hours": week.demand_hours, "assumed": week.assumed}


def pull(database: Database, revision: str | None, nodes: Nodes) -> Week:
    found = database.run("read/periods", revision=revision) if revision else []
    if not found:
        return NO_WEEK
    (row,), position = found, {node: at for at, node in enumerate(graph_ids(nodes.ids))}
    matrices = []
    for place, name in enumerate(row["matrices"]):
        rows = database.run("read/matrix", part=f"{revision}/matrices", position=place)
        origins = np.array([each["origin"] for each in rows], dtype=np.int32)
        ends = chain.from_iterable(each["destinations"] for each in rows)
        demand = Demand(
            np.repeat(origins, [len(each["trips"]) for each in rows]),
            np.fromiter(map(position.__getitem__, ends), np.int32),
            np.fromiter(chain.from_iterable(each["trips"] for each in rows), np.float64),
        )
        matrices.append((name, demand))
    periods = tuple(from_properties(Period, each) for each in row["periods"])
    return Week(periods, tuple(matrices), row["demand_hours"], row["assumed"])


def _rows(key: str, demand: Demand, nodes: Nodes, origins: Keys) -> Iterator[Relationship]:
    """A relationship for each origin. The pairs must be sorted by it."""
    ids = np.array(graph_ids(nodes.ids), dtype=object)
    for origin, node in origins.items():
        own = slice(*np.searchsorted(demand.origin, [origin, origin + 1]))
        ends, trips = ids[demand.destination[own]].tolist(), demand.trips[own].tolist()
        yield key, "FROM", node, {"destinations": ends, "trips": trips}
