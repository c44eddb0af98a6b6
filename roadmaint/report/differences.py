"""Other schedules as what they change: those near a plan, and the one that it went on from."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.model.comparison import Comparison
from roadmaint.report.reading import Reader
from roadmaint.store import Store
from roadmaint.wording import how_far

_MOST, _MOST_CHANGES = 5, 4
_NEAR, _NEAR_IF_SEARCHED, _TIE = 10, 2, 0.005  # percent
_MOST_STAGES = 400  # the query's time grows with their square


class Difference(NamedTuple):
    extra: str
    percent: float
    changes: list[str]


def near_schedules(store: Store, reader: Reader) -> list[Difference]:
    """None that ties with the plan, and of those that tie with each other the simplest."""
    plan, found = reader.plan, dict[str, Difference]()
    widest = _NEAR if plan.status == "optimal" else _NEAR_IF_SEARCHED
    if len(plan.stages) > _MOST_STAGES:
        return []
    for percent in (0.5, widest):
        for row in store.query("alternatives", {"plan": plan.name, "percent": percent}):
            in_order = plan.saving is not None and math.isclose(
                row["extra"], plan.saving, rel_tol=1e-4
            )
            if (row["percent"] or 0) < _TIE or (in_order and not plan.graph_complete):
                continue
            extra = (
                reader.money(row["extra"], signed=True)
                if plan.objective == "money"
                else f"{reader.delay(row['extra'], signed=True)} {reader.unit}"
            )
            changes = _changes(row["stages"], reader)
            if extra not in found or len(changes) < len(found[extra].changes):
                found[extra] = Difference(extra, row["percent"], changes)
        if len(found) >= _MOST:
            break
    nearest = sorted(found.values(), key=lambda each: each.percent)[:_MOST]
    return [each._replace(changes=_few(each.changes)) for each in nearest]


def since_earlier(store: Store, reader: Reader) -> list[str]:
    """Nothing if that plan is gone."""
    plan = reader.plan
    try:
        found = Comparison.of(store.read_plan(plan.from_plan or plan.name), plan)
    except InputError:
        return []
    slots = {slot.work: slot for slot in plan.slots}
    changes = [(each, f"is new: {reader.span(slots[each.work])}") for each in found.added]
    changes += [(each, "is no longer in the plan") for each in found.dropped]
    changes += [
        (
            each,
            f"starts {reader.start(each.to_stage, each.to_date)}, not "
            f"{reader.start(each.from_stage, each.from_date)}",
        )
        for each in found.moved
    ]
    return [
        *(
            f"{e.name or e.work} takes {e.to_length} {e.unit}, not {e.from_length}."
            for e in (*found.lengthened, *found.shortened)
        ),
        *(f"{each.name or each.work} {text}." for each, text in changes),
        *(
            f"{e.name or e.work} is done as “{e.to_option}”, not “{e.from_option}”."
            for e in found.switched
        ),
    ]


def _changes(stages: Sequence[Sequence[str]], reader: Reader) -> list[str]:
    plan, spans = reader.plan, dict[str, list[int]]()
    for number, works in enumerate(stages, 1):
        for work in works:
            spans.setdefault(work, []).append(number)
    changes = []
    for slot in plan.slots:
        own, name = spans.get(slot.work, [slot.start]), reader.names[slot.work]
        if own[0] == slot.booked_start != slot.start:
            changes.append(f"{name} from {reader.start(own[0], slot.booked_date)} (as booked)")
        elif own[0] != slot.start:
            distance = how_far(own[0] - slot.start, reader.stage_days)
            changes.append(f"{name} from {reader.stage(own[0])} ({distance})")
        elif own[-1] != slot.end:
            changes.append(f"{name}, by another option")
    planned = {frozenset(stage.works) for stage in plan.stages}
    novel = [works for works in stages if works and frozenset(works) not in planned]
    brief = all(slot.start == slot.end for slot in plan.slots) and not plan.has_bookings
    if brief and 0 < len(novel) < len(changes):
        return [reader.works(works) + (" together" if works[1:] else " alone") for works in novel]
    return changes or ["The same dates, with another option"]


def _few(changes: list[str]) -> list[str]:
    more = len(changes) - _MOST_CHANGES
    return changes if more < 2 else [*changes[:_MOST_CHANGES], f"and {more} more changes"]
