"""A network's tables as the rows that the statements take and return."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from roadmaint.model.network import Demand, Links, Nodes
from roadmaint.model.works import Restriction, Work
from roadmaint.store.database import Row
from roadmaint.store.values import from_properties, graph_ids, to_properties

Rows = Callable[[slice], Sequence[Any]]

# In the order of read/links.cypher.
LINK_NUMBERS = ("capacity", "free_flow_time", "b", "power", "length", "toll")


def node_rows(nodes: Nodes) -> Rows:
    """Unknown coordinates are left out, not stored as NaN."""
    ids, through = graph_ids(nodes.ids), nodes.through.tolist()
    x, y = ([None if math.isnan(v) else v for v in axis.tolist()] for axis in (nodes.x, nodes.y))
    return lambda batch: [
        {"id": ids[i], "position": i, "through": through[i], "x": x[i], "y": y[i]}
        for i in range(batch.start, batch.stop)
    ]


def link_rows(links: Links) -> Rows:
    """Each row is the two ends' positions and the link's properties."""
    ids = graph_ids(links.ids)
    numbers = {name: getattr(links, name).tolist() for name in LINK_NUMBERS}

    def row(i: int) -> list[Any]:
        fields = {name: column[i] for name, column in numbers.items()}
        fields |= {"id": ids[i], "position": i, "name": links.names[i] or None}
        fields["geometry"] = [float(value) for value in links.geometry[i]] or None
        return [int(links.tail[i]), int(links.head[i]), fields]

    return lambda batch: [row(i) for i in range(batch.start, batch.stop)]


def demand_rows(demand: Demand) -> Rows:
    """Each row is the origin's and destination's positions, and the trips."""
    columns = demand.origin, demand.destination, demand.trips
    return lambda batch: list(zip(*(column[batch].tolist() for column in columns), strict=True))


def work_rows(works: Sequence[Work]) -> list[Row]:
    """Each row is a work's properties and its restrictions."""
    return [
        {
            "fields": to_properties(work, without=["restrictions"]) | {"position": position},
            "restrictions": [
                to_properties(restriction) | {"position": order}
                for order, restriction in enumerate(work.restrictions)
            ],
        }
        for position, work in enumerate(works)
    ]


def nodes_from(rows: Sequence[Row]) -> Nodes:
    """Undo `node_rows`."""
    return Nodes(
        tuple(row["id"] for row in rows),
        np.array([row["through"] for row in rows], dtype=np.bool_),
        np.array([row["x"] for row in rows], dtype=np.float64),  # None becomes NaN
        np.array([row["y"] for row in rows], dtype=np.float64),
    )


def links_from(rows: Sequence[Sequence[Any]]) -> Links:
    """Undo `link_rows`."""
    ids, tail, head, *numbers, names, geometry = zip(*rows, strict=True)
    return Links(
        ids=ids,
        tail=np.array(tail, dtype=np.int32),
        head=np.array(head, dtype=np.int32),
        names=names,
        geometry=tuple(map(tuple, geometry)),
        **{
            name: np.array(column, dtype=np.float64)
            for name, column in zip(LINK_NUMBERS, numbers, strict=True)
        },
    )


def demand_from(rows: Sequence[Row]) -> Demand:
    """Pairs come sorted by origin and destination, so that every pull gives the same order."""
    origins = np.array([row["origin"] for row in rows], dtype=np.int32)
    origin = np.repeat(origins, [len(row["trips"]) for row in rows])
    destination = np.fromiter(chain.from_iterable(row["destinations"] for row in rows), np.int32)
    trips = np.fromiter(chain.from_iterable(row["trips"] for row in rows), np.float64)
    order = np.lexsort((destination, origin))
    return Demand(origin[order], destination[order], trips[order])


def works_from(rows: Sequence[Row]) -> tuple[Work, ...]:
    """Undo `work_rows`."""
    return tuple(
        from_properties(
            Work,
            row["work"],
            restrictions=tuple(Restriction(*values) for values in row["restrictions"]),
        )
        for row in rows
    )
