"""The data behind each part of a plan's page, all of it from the shipped queries."""

from collections.abc import Callable
from typing import Any

from roadmaint.model.streets import Streets
from roadmaint.report.map_drawing import drawing
from roadmaint.store import Store

_MOST_ALTERNATIVES = 8
_STEPS_DRAWN, _STEPS_A_STAGE = 400, 8


def _rows(query: str) -> Callable[[Store, str], Any]:
    return lambda store, plan: store.query(query, {"plan": plan})


def _map(store: Store, plan: str) -> dict[str, Any]:
    changes = store.query("flow-changes", {"plan": plan})
    works = store.query("plan-works", {"plan": plan})
    wanted = {str(link) for row in changes + works for link in row["links"]}
    streets = Streets.of(store.query("network-map", {"plan": plan})[0])
    return drawing(streets, wanted) | {"changes": changes}


def _graph(store: Store, plan: str) -> dict[str, Any]:
    (check,) = store.query("check-optimal", {"plan": plan})
    limit = max(_STEPS_DRAWN, _STEPS_A_STAGE * len(store.query("optimal-schedule", {"plan": plan})))
    return {"check": check, "steps": store.query("stage-graph", {"plan": plan, "limit": limit})}


def _alternatives(store: Store, plan: str) -> list[dict[str, Any]]:
    """The margin widens until some turn up, since a wide one is slow on a large graph."""
    for percent in (0.5, 5, 100):
        found = store.query("alternatives", {"plan": plan, "percent": percent})
        if len(found) >= _MOST_ALTERNATIVES // 2:
            break
    return found[:_MOST_ALTERNATIVES]


SECTIONS: dict[str, Callable[[Store, str], Any]] = {
    "map": _map,
    "hits": _rows("who-is-hit"),
    "interactions": _rows("interactions"),
    "graph": _graph,
    "alternatives": _alternatives,
}
