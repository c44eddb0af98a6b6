"""Writing and reading plans and their stage graphs."""

from collections.abc import Iterator, Sequence
from itertools import chain

from roadmaint.errors import StoreError
from roadmaint.model.impacts import Impacts
from roadmaint.model.plan import Hit, Plan, Shift, Stage
from roadmaint.model.stage_graph import StageGraph
from roadmaint.progress import SILENT
from roadmaint.store import catalogue, parts
from roadmaint.store.database import Database, Row
from roadmaint.store.networks import READ_ATTEMPTS, StoredNetwork, while_unchanged
from roadmaint.store.parts import Keys, Relationship, StagedPart
from roadmaint.store.values import from_properties, graph_ids, to_properties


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
    sources = {"network_revision": stored.revision, "works_revision": stored.works_revision}
    fields = to_properties(plan, without=["stages"]) | _measures(plan, graph)
    with (
        while_unchanged(database, stored, works_too=True, lost="plan was"),
        parts.staging(database, SILENT, **sources) as part,
    ):
        names = {"plan": plan.name, "network": plan.network}
        works = parts.keys_of(database, stored.works_revision, "works", range(len(stored.works)))
        relationships = [
            _stage_graph(part, graph, names),
            _stages(database, part, plan.stages, stored, works, names),
            _impacts(part, impacts or Impacts({}, ()), works, names),
        ]
        part.relate("the plan", chain.from_iterable(relationships))
        with database.exclusive() as transaction:
            old = catalogue.claim(transaction, "plan", plan.name, replace=replace)
            part.publish(transaction, fields, label="Plan")
            if old:
                parts.retire(transaction, [old["revision"]])


def read(database: Database, name: str) -> Plan:
    """Read a plan with its stages."""
    for _ in range(READ_ATTEMPTS):
        head = catalogue.require(database, "plan", name)
        rows = database.run("read/stages", revision=head["revision"])
        if is_current(database, head):
            network = catalogue.find(database, "network", head["network"]) or {}
            outdated = network.get("works_revision") != head["works_revision"]
            stages = tuple(map(_stage_from, rows))
            return from_properties(Plan, head, stages=stages, outdated=outdated)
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
        fields = {"plans_named": number}
        transaction.run("write/update-head", revision=head.get("revision", ""), fields=fields)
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


def _stage_graph(part: StagedPart, graph: StageGraph, names: Row) -> Iterator[Relationship]:
    """Like the next two, this writes its members when its first relationship is asked for."""
    rows = map(to_properties, graph.states)
    states = part.members("states", "State", rows, len(graph.states), **names)
    yield part.key, "STARTS_AT", states[0], {}
    yield part.key, "ENDS_AT", states[-1], {}
    for step in graph.steps:
        fields = {"works": step.works, "weight": step.weight, "slack": step.slack}
        yield states[step.source], "STEP", states[step.target], fields | {"optimal": step.optimal}


def _stages(
    database: Database,
    part: StagedPart,
    stages: Sequence[Stage],
    stored: StoredNetwork,
    works: Keys,
    names: Row,
) -> Iterator[Relationship]:
    def keys_by_id(table: str, ids: Sequence[str], wanted: set[str]) -> dict[str, str]:
        positions = [position for position, name in enumerate(ids) if name in wanted]
        keys = parts.keys_of(database, stored.revision, table, positions)
        return {ids[position]: key for position, key in keys.items()}

    network = stored.network
    work_keys = {work.id: works[position] for position, work in enumerate(stored.works)}
    links = keys_by_id("links", network.links.ids, {s.link for one in stages for s in one.shifts})
    nodes = keys_by_id("nodes", network.nodes.ids, {h.origin for one in stages for h in one.hits})
    node_ids = dict(zip(network.nodes.ids, graph_ids(network.nodes.ids), strict=True))
    rows = (to_properties(stage, without=["works", "shifts", "hits"]) for stage in stages)
    keys = part.members("stages", "Stage", rows, len(stages), **names)
    for key, stage in zip(keys, stages, strict=True):
        yield part.key, "HAS_STAGE", key, {}
        for position, work in enumerate(stage.works):
            yield key, "INCLUDES", work_keys[work], {"position": position}
        for position, shift in enumerate(stage.shifts):
            fields: Row = {"position": position, "flow_change": shift.flow_change}
            yield key, "SHIFTS", links[shift.link], fields
        for position, hit in enumerate(stage.hits):
            fields = {"position": position, "destination": node_ids[hit.destination]}
            fields |= {"trips": hit.trips, "extra_time": hit.extra_time, "delay": hit.delay}
            yield key, "DELAYS", nodes[hit.origin], fields


def _impacts(part: StagedPart, impacts: Impacts, works: Keys, names: Row) -> Iterator[Relationship]:
    costed = sorted(impacts.alone)
    rows = ({"position": work, "delay": impacts.alone[work]} for work in costed)
    keys = dict(
        zip(costed, part.members("impacts", "Impact", rows, len(costed), **names), strict=True)
    )
    for work, key in keys.items():
        yield part.key, "HAS_IMPACT", key, {}
        yield key, "OF", works[work], {}
    for one, other, delay, interaction in impacts.pairs:
        fields = {"delay": delay, "interaction": interaction, "cuts_off": delay is None}
        yield keys[one], "INTERACTS", keys[other], fields


def _stage_from(row: Row) -> Stage:
    shifts = tuple(Shift(*values) for values in row["shifts"])
    hits = tuple(Hit(*values) for values in row["hits"])
    return from_properties(Stage, row["stage"], works=tuple(row["works"]), shifts=shifts, hits=hits)
