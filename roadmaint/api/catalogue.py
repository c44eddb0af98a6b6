"""Reading and deleting what is stored."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from roadmaint.engine.connection import open_store
from roadmaint.errors import InputError
from roadmaint.model.plan import Plan
from roadmaint.options.planning import Valuing
from roadmaint.progress import SILENT, Progress


def list_networks(*, progress: Progress = SILENT) -> list[dict[str, Any]]:
    """A summary of each stored network."""
    with open_store(progress) as store:
        return store.networks()


def list_plans(*, progress: Progress = SILENT) -> list[dict[str, Any]]:
    """A summary of each stored plan."""
    with open_store(progress) as store:
        return store.plans()


def show(plan: str, *, value_of_time: float | None = None, progress: Progress = SILENT) -> Plan:
    """A stored plan, at its own value of time unless another is given."""
    value_of_time = Valuing(value_of_time=value_of_time).value_of_time
    with open_store(progress) as store:
        found = store.read_plan(plan)
    return found if value_of_time is None else replace(found, value_of_time=value_of_time)


def delete(
    *, network: str | None = None, plan: str | None = None, progress: Progress = SILENT
) -> list[str]:
    """Delete a plan, or a network with its plans and costed sets. Returns the plans deleted."""
    if (network is None) == (plan is None):
        raise InputError("Say what to delete: either --plan NAME or --network NAME.")
    with open_store(progress) as store:
        if plan is None:
            return store.delete_network(str(network))
        store.delete_plan(plan)
        return [plan]


def query(
    name_or_cypher: str, params: Mapping[str, Any] | None = None, *, progress: Progress = SILENT
) -> list[dict[str, Any]]:
    """The rows of a shipped query, or of any Cypher that only reads."""
    with open_store(progress) as store:
        return store.query(name_or_cypher, params, progress)
