"""Writing and reading plans and their stage graphs."""

from roadmaint.errors import StoreError
from roadmaint.model.impacts import Impacts
from roadmaint.model.plan import Hit, Plan, Shift, Stage
from roadmaint.model.stage_graph import StageGraph
from roadmaint.store import catalogue, parts
from roadmaint.store.database import Database, Row
from roadmaint.store.networks import READ_ATTEMPTS, StoredNetwork, require_unchanged
from roadmaint.store.tables import Rows
from roadmaint.store.values import from_properties, to_properties


def save(
    database: Database,
    plan: Plan,
    graph: StageGraph,
    stored: StoredNetwork,
    impacts: Impacts | None,
    *,
    replace: bool,
) -> None:
    """Stage the graph in batches, then publish it with the plan and its stages."""
    if plan.network != stored.name:
        raise ValueError("The plan was made for another network")
    catalogue.claim(database, "plan", plan.name, replace=replace)
    stages = _stage_rows(plan, stored)
    sources = {"network_revision": stored.revision, "works_revision": stored.works_revision}
    fields = to_properties(plan, without=["stages"]) | _measures(plan, graph) | sources
    with parts.staging(database) as part:
        part.write("write/members", "states", len(graph.states), _state_rows(graph))
        part.write("write/steps", "steps", len(graph.steps), _step_rows(graph))
        with part.publishing() as transaction:
            require_unchanged(transaction, stored, works_too=True, lost="plan was")
            if old := catalogue.claim(transaction, "plan", plan.name, replace=replace):
                parts.retire(transaction, [old["revision"]])
            transaction.run("write/publish-plan", revision=part.revision, fields=fields)
            transaction.run("write/stages", revision=part.revision, stages=stages, **sources)
            if impacts:
                rows = _impact_rows(impacts)
                transaction.run("write/impacts", revision=part.revision, **rows, **sources)


def read(database: Database, name: str) -> Plan:
    """Read a plan with its stages."""
    for _ in range(READ_ATTEMPTS):
        head = catalogue.require(database, "plan", name)
        rows = database.run("read/stages", revision=head["revision"])
        if is_current(database, head):
            return from_properties(Plan, head, stages=tuple(map(_stage_from, rows)))
    raise StoreError(f"Plan {name!r} kept being replaced while it was read. Try again.")


def is_current(database: Database, head: Row) -> bool:
    """Whether a plan is still published, and so was whole during any read since `head`."""
    now = catalogue.find(database, "plan", head["name"])
    return now is not None and now["revision"] == head["revision"]


def fresh_name(database: Database, network: str) -> str:
    """Number the network's unnamed plans, under the lock so that no number is given twice."""
    stem = network[: catalogue.LONGEST_NAME - 20]
    with database.exclusive() as transaction:
        taken = {plan["name"] for plan in catalogue.heads(transaction, "plan")}
        head = catalogue.find(transaction, "network", network) or {}
        number = head.get("plans_named", 0) + 1
        while f"{stem}-plan-{number}" in taken:
            number += 1
        transaction.run("write/count-plan-name", name=network, number=number)
    return f"{stem}-plan-{number}"


def _measures(plan: Plan, graph: StageGraph) -> Row:
    depth = [0] * len(graph.states)  # the most steps from the start; it bounds the queries' loops
    for step in sorted(graph.steps, key=lambda step: step.source):
        depth[step.target] = max(depth[step.target], depth[step.source] + 1)
    return {
        "stage_count": len(plan.stages),
        "graph_states": len(graph.states),
        "graph_steps": len(graph.steps),
        "graph_depth": max(depth, default=0),
    }


def _state_rows(graph: StageGraph) -> Rows:
    return lambda batch: [
        to_properties(state) | {"position": position}
        for position, state in enumerate(graph.states[batch], batch.start)
    ]


def _step_rows(graph: StageGraph) -> Rows:
    return lambda batch: [
        (step.source, step.target, step.works, step.weight, step.slack, step.optimal)
        for step in graph.steps[batch]
    ]


def _stage_rows(plan: Plan, stored: StoredNetwork) -> list[Row]:
    works = {work.id: position for position, work in enumerate(stored.works)}
    links = {link: position for position, link in enumerate(stored.network.links.ids)}
    nodes = {node: position for position, node in enumerate(stored.network.nodes.ids)}
    return [
        {
            "fields": to_properties(stage, without=["works", "shifts", "hits"]),
            "works": [works[work] for work in stage.works],
            "shifts": [(links[shift.link], shift.flow_change) for shift in stage.shifts],
            "hits": [
                (nodes[h.origin], nodes[h.destination], h.trips, h.extra_time) for h in stage.hits
            ],
        }
        for stage in plan.stages
    ]


def _stage_from(row: Row) -> Stage:
    shifts = tuple(Shift(*values) for values in row["shifts"])
    hits = tuple(Hit(*values) for values in row["hits"])
    return from_properties(Stage, row["stage"], works=tuple(row["works"]), shifts=shifts, hits=hits)


def _impact_rows(impacts: Impacts) -> Row:
    place = {work: place for place, work in enumerate(sorted(impacts.alone))}
    return {
        "alone": sorted(impacts.alone.items()),
        "pairs": [(place[one], place[other], *figures) for one, other, *figures in impacts.pairs],
    }
