"""All that a plan's page shows: some for its template, and some for its scripts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from roadmaint.errors import StoreError
from roadmaint.model.gazetteer import Gazetteer
from roadmaint.model.plan import Plan, Stage
from roadmaint.model.streets import Streets
from roadmaint.model.why import Alternative, Why
from roadmaint.report.differences import near_schedules, since_earlier
from roadmaint.report.map_drawing import drawing
from roadmaint.report.reading import Reader
from roadmaint.report.timeline import Axis, Span
from roadmaint.report.work_rows import WorkRow, work_row
from roadmaint.store import Store

_STEPS_DRAWN, _STEPS_A_STAGE = 400, 8
_MOST_LISTED = 5


def plan_view(store: Store, name: str, answers: Sequence[Why] = ()) -> dict[str, Any]:
    """`answers` are used where the store has none as full."""
    plan, asked = store.read_plan(name), {"plan": name}
    streets = Streets.of(store.query("network-map", asked)[0])
    position = {link: at for at, link in enumerate(streets.link_ids)}
    works = {work.id: work for work in store.works_of(name, position)}
    reader, axis, places = Reader(plan), Axis([plan]), Gazetteer(streets)
    tried = _tried(store, name, answers)
    slots = sorted(plan.slots, key=lambda slot: (axis.ends(slot), slot.work))
    rows = [
        work_row(number, slot, works[slot.work], tried[slot.work], reader, axis, places)
        for number, slot in enumerate(slots, 1)
    ]
    columns, nodes = list(axis.columns()), {node: at for at, node in enumerate(streets.node_ids)}
    under_way = [[row for row in rows if axis.overlap(row.slot, column)] for column in columns]
    stages = [_stage(stage, reader, axis, places, position, nodes) for stage in plan.stages]
    wanted = {link for row in rows for link in row.links}
    wanted |= {link for stage in stages for link, _ in stage["shifts"]}
    limit = max(_STEPS_DRAWN, _STEPS_A_STAGE * len(plan.stages))
    data = {
        "plan": plan.name,
        "unit": reader.unit,
        "step": reader.step,
        "origin": axis.origin and axis.origin.isoformat(),
        "length": axis.length,
        "stages": stages,
        "works": list(map(_work, rows)),
        "months": [[row.number - 1 for row in own] for own in under_way],
        "pairs": _pairs(store, reader, rows),
        "map": drawing(streets, wanted),
        "steps": [
            [step[key] for key in ("stage", "source", "target", "optimal")]
            + [reader.works(step["works"])]
            for step in store.query("stage-graph", asked | {"limit": limit})
        ],
    }
    view = {"plan": plan, "reader": reader, "rows": rows, "data": data, "columns": columns}
    view |= {"under_way": under_way, "entries": _calendar_entries(plan, axis), "stages": stages}
    view["near"] = near_schedules(store, reader)
    view["mondays"] = axis.mondays()
    view["since"] = since_earlier(store, reader)
    external = {slot.work for slot in slots if slot.held == "external"}
    view["at_once"] = max(len(set(stage.works) - external) for stage in plan.stages)
    as_of = plan.limits and plan.limits.as_of
    view["as_of"] = as_of and axis.span(as_of, as_of)
    if store.read_plan(name) != plan:
        raise StoreError(f"Plan {name!r} was replaced while it was read. Try again.")
    return view


def _tried(store: Store, name: str, answers: Sequence[Why]) -> Mapping[str, list[Alternative]]:
    found = defaultdict[str, dict[object, Alternative]](dict)
    stored = []
    for row in store.query("why", {"plan": name}):
        row["start_date"] = row["start_date"] and date.fromisoformat(row["start_date"])
        stored.append((row.pop("work"), Alternative(**row)))
    for work, each in (*stored, *((one.work, each) for one in answers for each in one.starts)):
        if (key := (each.start, each.option or "")) not in found[
            work
        ] or each.extra_delay is not None:
            found[work][key] = each
    ordered = {work: sorted(own.values(), key=lambda a: a.start) for work, own in found.items()}
    return defaultdict(list, ordered)


def _work(row: WorkRow) -> dict[str, Any]:
    slot = row.slot
    names = "number", "name", "place", "links", "doing", "dates", "change", "facts", "held"
    return {name: getattr(row, name) for name in (*names, "starts", "nearby")} | {
        "id": slot.work,
        "first": slot.start,
        "last": slot.end,
        "phases": [(phase.start, phase.end) for phase in slot.phases],
        "option": slot.option,
        "external": slot.held == "external",
    }


def _stage(
    stage: Stage,
    reader: Reader,
    axis: Axis,
    places: Gazetteer,
    links: Mapping[str, int],
    nodes: Mapping[str, int],
) -> dict[str, Any]:
    title, minutes = reader.stage(stage.number), reader.plan.hours(60)
    gains: dict[str, float] = {}
    for each in stage.shifts:
        if each.flow_change >= 0.5 and len(gains) < _MOST_LISTED:
            gains.setdefault(places.road(links[each.link]), each.flow_change)
    return {
        "title": title[0].upper() + title[1:],
        "date": stage.start_date and stage.start_date.isoformat(),
        "span": axis.span(stage.number, stage.number),
        "delay": reader.delay(stage.delay),
        "size": stage.delay,
        "cuts_off": stage.lost_trips > 0,
        "period": stage.traced_period,
        "shifts": [(links[each.link], round(each.flow_change, 1)) for each in stage.shifts],
        "gains": [(road, f"+{change:,.0f}") for road, change in gains.items()],
        "hits": [
            (
                f"{places.zone(nodes[hit.origin])} → {places.zone(nodes[hit.destination])}"
                + (f", by {hit.vehicle_class}" if hit.vehicle_class else ""),
                f"+{hit.extra_time * minutes:,.1f}",
                reader.delay(hit.delay),
            )
            for hit in stage.hits[:_MOST_LISTED]
        ],
    }


def _pairs(store: Store, reader: Reader, rows: Sequence[WorkRow]) -> list[tuple[int, int, Any]]:
    """Two places among the works, and their interaction: None where they cut trips off."""
    place = {row.slot.work: row.number - 1 for row in rows}
    return [
        (
            place[pair["work_a"]],
            place[pair["work_b"]],
            None if pair["cuts_off"] else round(pair["interaction"] * reader.factor, 2),
        )
        for pair in store.query("interactions", {"plan": reader.plan.name})
    ]


def _calendar_entries(plan: Plan, axis: Axis) -> list[tuple[str, bool, Span]]:
    """Each with its name, and whether it is an embargo."""
    if plan.limits is None:
        return []
    found = []
    for entry in plan.limits.entries:
        embargo = entry.is_embargo
        if (span := axis.span(entry.first, entry.last)) and (embargo or entry.name):
            found.append((entry.name or "Embargo", embargo, span))
    return found
