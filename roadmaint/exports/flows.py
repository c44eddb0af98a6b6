"""An assignment's links and turns as rows."""

import numpy as np

from roadmaint.exports.tables import Row
from roadmaint.model.arrays import Floats
from roadmaint.model.junctions import Edges
from roadmaint.model.network import Network


def link_rows(network: Network, vehicles: Floats, times: Floats, left: Floats) -> list[Row]:
    """`vehicles` is by class and edge, and `left` the share of each link's capacity."""
    links, nodes, unit = network.links, network.nodes.ids, network.time_unit
    vehicles, capacity = vehicles[:, : len(links)], links.capacity * left
    with np.errstate(all="ignore"):
        figures = _flows(network, vehicles) | {
            "capacity": capacity,
            "flow_over_capacity": network.pce @ vehicles / capacity,
            f"free_flow_time_{unit}": links.free_flow_time,
            f"time_{unit}": times,
            f"cost_{unit}": times + network.fixed_cost,
        }
    columns = {
        "link_id": list(links.ids),
        "from_node": [nodes[node] for node in links.tail.tolist()],
        "to_node": [nodes[node] for node in links.head.tolist()],
        "name": list(links.names),
    }
    return _rows(columns, figures)


def turn_rows(network: Network, edges: Edges, vehicles: Floats) -> list[Row]:
    """At the junctions that have rules."""
    links, nodes, own = network.links, network.nodes.ids, list(edges.turns.values())
    columns = {
        "from_node": [nodes[links.tail[one]] for one, _ in edges.turns],
        "via_node": [nodes[links.head[one]] for one, _ in edges.turns],
        "to_node": [nodes[links.head[other]] for _, other in edges.turns],
    }
    penalty = {f"penalty_{network.time_unit}": edges.penalty[own]}
    return _rows(columns, _flows(network, vehicles[:, own]) | penalty)


def _flows(network: Network, vehicles: Floats) -> dict[str, Floats]:
    if not network.classes:
        return {"flow": vehicles[0]}
    each = {f"vehicles_{c.name}": own for c, own in zip(network.classes, vehicles, strict=True)}
    return {"pce_flow": network.pce @ vehicles, "vehicles": vehicles.sum(axis=0), **each}


def _rows(texts: dict[str, list[str]], figures: dict[str, Floats]) -> list[Row]:
    """A closed link has no time."""
    numbers = {
        name: np.where(np.isfinite(values), values.round(6).astype(object), None).tolist()  # type: ignore[call-overload]
        for name, values in figures.items()
    }
    columns = texts | numbers
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
