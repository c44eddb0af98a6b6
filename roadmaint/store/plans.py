"""Writing and reading plans and their stage graphs."""

import json
import math
import time
from collections.abc import Iterator, Sequence
from itertools import chain

from roadmaint.errors import StoreError
from roadmaint.model.documents import limits_document, limits_from
from roadmaint.model.impacts import Impacts
from roadmaint.model.limits import Limits
from roadmaint.model.network import VehicleClass
from roadmaint.model.plan import FlowChange, Hit, PeriodDelay, Plan, Slot, Stage
from roadmaint.model.stage_graph import StageGraph
from roadmaint.model.why import Why
from roadmaint.progress import SILENT
from roadmaint.store import catalogue, parts, tables
from roadmaint.store.database import Database, Row, Transaction
from roadmaint.store.networks import READ_ATTEMPTS, StoredNetwork, while_unchanged
from roadmaint.store.parts import Keys, Relationship, StagedPart
from roadmaint.store.slots import phases_in, slot_fields, slot_from
from roadmaint.store.values import from_properties, graph_ids, to_properties

_EPOCH = 1_700_000_000  # seconds from here fit iCalendar's integers until 2091
_CLASSES = ("classes", "class_pces", "class_values_of_time")
_LIMITS = ("crews", "budget", "start", "stage_days", "as_of", "max_moves", "move_cost", "max_shift")


def save(
    database: Database,
    plan: Plan,
    graph: StageGraph,
    stored: StoredNetwork,
    impacts: Impacts | None,
    alternatives: Sequence[Why],
    *,
    replace: bool,
    problem: str | None,
) -> None:
    """Stage the graph in batches, then publish it with the plan and its stages."""
    if plan.network != stored.name:
        raise ValueError("The plan was made for another network")
    catalogue.claim(database, "plan", plan.name, replace=replace)
    sources = {
        "network_revision": stored.revision,
        "works_revision": stored.works_revision,
        "periods_revision": stored.periods_revision,
    }
    fields = (
        to_properties(plan, without=["stages", "slots", "unplaced", "classes"])
        | _class_fields(plan.classes)
        | tables.unplaced_fields(plan.unplaced)
        | _measures(plan, graph)
    )
    fields |= _limits(plan.limits) | {"problem": problem}
    fields |= {
        "works_cost": plan.works_cost,
        "total_money": plan.total_money,
        "covers": plan.covers,
    }
    with (
        while_unchanged(database, stored, works_too=True, lost="plan was"),
        parts.staging(database, SILENT, **sources) as part,
    ):
        part.format = 2 if plan.objective == "money" else part.format
        names = {"plan": plan.name, "network": plan.network}
        works = parts.keys_of(database, stored.works_revision, "works", range(len(stored.works)))
        relationships = [
            _stage_graph(part, graph, names),
            _stages(database, part, plan, stored, works, names),
            _slots(part, plan.slots, stored, works),
            _alternatives(part, alternatives, stored, works, names),
            _impacts(part, impacts or Impacts({}, ()), works, names),
        ]
        part.relate("the plan", chain.from_iterable(relationships))
        with database.exclusive() as transaction:
            old = catalogue.claim(transaction, "plan", plan.name, replace=replace)
            part.publish(
                transaction, fields | {"sequence": _next_sequence(transaction)}, label="Plan"
            )
            if old:
                parts.retire(transaction, [old["revision"]])


def read(database: Database, name: str) -> Plan:
    """Read a plan with its stages."""
    for _ in range(READ_ATTEMPTS):
        head = catalogue.require(database, "plan", name)
        rows = database.run("read/stages", revision=head["revision"])
        slots = database.run("read/slots", revision=head["revision"])
        if is_current(database, head):
            network = catalogue.find(database, "network", head["network"]) or {}
            outdated = catalogue.contents(network) != catalogue.contents(head)
            stages = tuple(map(_stage_from, rows))
            placed = tuple(slot_from(row["slot"], row["work"], row["name"]) for row in slots)
            limits = limits_from(json.loads(head["limits"])) if "limits" in head else None
            return from_properties(
                Plan,
                head,
                stages=stages,
                outdated=outdated,
                slots=placed,
                limits=limits,
                classes=_classes_from(head),
                unplaced=tables.unplaced_from(head),
            )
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


def sequence_of(head: Row) -> int:
    """Rises from each plan to the next, even across stores, as a calendar needs."""
    return int(head.get("sequence") or head["created"].to_native().timestamp() - _EPOCH)


def _next_sequence(transaction: Transaction) -> int:
    taken = map(sequence_of, catalogue.heads(transaction, "plan"))
    return max(int(time.time() - _EPOCH), max(taken, default=0) + 1)


def _class_fields(classes: Sequence[VehicleClass]) -> Row:
    """Three lists. A list can't hold null, so a class with no value of its own has NaN."""
    rows = (
        (c.name, c.pce, math.nan if c.value_of_time is None else c.value_of_time) for c in classes
    )
    return dict(zip(_CLASSES, zip(*rows, strict=True), strict=False))


def _classes_from(head: Row) -> tuple[VehicleClass, ...]:
    rows = zip(*(head.get(name, ()) for name in _CLASSES), strict=True)
    return tuple(VehicleClass(name, pce, None if math.isnan(v) else v) for name, pce, v in rows)


def _limits(limits: Limits | None) -> Row:
    """Whole as text, for a later plan, and one by one for analysts."""
    if limits is None:
        return {}
    each = {name: getattr(limits, name) for name in _LIMITS}
    return each | {"limits": json.dumps(limits_document(limits))}


def _slots(
    part: StagedPart, slots: Sequence[Slot], stored: StoredNetwork, works: Keys
) -> Iterator[Relationship]:
    keys = {work.id: works[position] for position, work in enumerate(stored.works)}
    for slot in slots:
        yield part.key, "SCHEDULES", keys[slot.work], slot_fields(slot)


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
        fields |= {"optimal": step.optimal, "price": step.price, "options": step.options}
        yield states[step.source], "STEP", states[step.target], fields


def _stages(
    database: Database,
    part: StagedPart,
    plan: Plan,
    stored: StoredNetwork,
    works: Keys,
    names: Row,
) -> Iterator[Relationship]:
    def keys_by_id(table: str, ids: Sequence[str], wanted: set[str]) -> dict[str, str]:
        positions = [position for position, name in enumerate(ids) if name in wanted]
        keys = parts.keys_of(database, stored.revision, table, positions)
        return {ids[position]: key for position, key in keys.items()}

    network, stages, slots = stored.network, plan.stages, {s.work: s for s in plan.slots}
    rows_of = range(len(network.week.periods))
    period_keys = parts.keys_of(database, stored.periods_revision or "", "periods", rows_of)
    periods = {network.week.periods[row].name: period_keys[row] for row in reversed(rows_of)}
    work_keys = {work.id: works[position] for position, work in enumerate(stored.works)}
    links = keys_by_id("links", network.links.ids, {s.link for one in stages for s in one.shifts})
    nodes = keys_by_id("nodes", network.nodes.ids, {h.origin for one in stages for h in one.hits})
    node_ids = dict(zip(network.nodes.ids, graph_ids(network.nodes.ids), strict=True))
    rows = (
        to_properties(stage, without=["works", "shifts", "hits", "periods"]) for stage in stages
    )
    keys = part.members("stages", "Stage", rows, len(stages), **names)
    for key, stage in zip(keys, stages, strict=True):
        yield part.key, "HAS_STAGE", key, {}
        for position, work in enumerate(stage.works):
            own_fields: Row = {"position": position, "option": slots[work].option}
            own_fields |= {"phases": phases_in(slots[work], stage.number)}
            yield key, "INCLUDES", work_keys[work], own_fields
        for position, own in enumerate(stage.periods):
            facts = {"position": position, "hours": own.hours, "delay": own.delay}
            yield key, "DELAY_IN", periods[own.period], facts
        for position, change in enumerate(stage.shifts):
            fields: Row = {"position": position, "flow_change": change.flow_change}
            yield key, "SHIFTS", links[change.link], fields
        for position, hit in enumerate(stage.hits):
            fields = {"position": position, "destination": node_ids[hit.destination]}
            fields |= {"trips": hit.trips, "extra_time": hit.extra_time, "delay": hit.delay}
            fields["class"] = hit.vehicle_class
            yield key, "DELAYS", nodes[hit.origin], fields


def _alternatives(
    part: StagedPart, answers: Sequence[Why], stored: StoredNetwork, works: Keys, names: Row
) -> Iterator[Relationship]:
    work_keys = {work.id: works[position] for position, work in enumerate(stored.works)}
    rows = [to_properties(each) | {"work": one.work} for one in answers for each in one.starts]
    keys = part.members("alternatives", "Alternative", rows, len(rows), **names)
    for key, row in zip(keys, rows, strict=True):
        yield part.key, "HAS_ALTERNATIVE", key, {}
        yield key, "OF", work_keys[row["work"]], {}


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
    shifts = tuple(FlowChange(*values) for values in row["shifts"])
    hits = tuple(Hit(*values) for values in row["hits"])
    periods = tuple(PeriodDelay(*values) for values in row["periods"])
    return from_properties(
        Stage, row["stage"], works=tuple(row["works"]), shifts=shifts, hits=hits, periods=periods
    )
