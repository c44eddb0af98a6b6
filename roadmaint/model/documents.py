"""Plans and comparisons as JSON. Keys may be added here, and never renamed or removed."""

import dataclasses
from datetime import date
from typing import Any

from roadmaint.model.calendar import with_calendar
from roadmaint.model.comparison import Comparison
from roadmaint.model.limits import CalendarEntry, CalendarRow, Limits
from roadmaint.model.plan import Plan, Slot

_NOT_KEYS: tuple[str, ...] = ("name", "stages", "slots", "model_digest")
_NOT_KEYS += ("booked_class_delays", "file_order_class_delays")


def plan_document(plan: Plan) -> dict[str, Any]:
    def named(delays: tuple[float, ...]) -> dict[str, float]:
        return dict(zip((each.name for each in plan.classes), delays, strict=False))

    stages = [
        {"stage": stage.number}
        | fields(stage, without=("number", "shifts", "hits", "class_delays"))
        | {
            "delay_hours": plan.hours(stage.delay),
            "delay_money": plan.money(stage.delay, stage.class_delays),
        }
        | {"periods": list(map(fields, stage.periods)), "by_class": named(stage.class_delays)}
        for stage in plan.stages
    ]
    return {
        "plan": plan.name,
        **fields(
            plan,
            without=_NOT_KEYS,
        ),
        "classes": list(map(fields, plan.classes)),
        "by_class": named(plan.class_delays),
        "limits": plan.limits and limits_document(plan.limits),
        "booked_saving": plan.booked_saving,
        "moves": list(map(fields, plan.moves)),
        "unplaced": list(map(fields, plan.unplaced)),
        "slots": list(map(_slot_document, plan.slots)),
        "total_delay_hours": plan.hours(plan.total_delay),
        "total_delay_money": plan.delay_money,
        **{
            name: getattr(plan, name)
            for name in ("saving", "options", "works_cost", "total_money", "booked_money", "covers")
        },
        "starts": plan.starts,
        "stages": stages,
    }


def _slot_document(slot: Slot) -> dict[str, Any]:
    spells = [
        {"start": f"{each.start:%Y-%m-%dT%H:%M}", "end": f"{each.end:%Y-%m-%dT%H:%M}"}
        | {"phase": each.phase or None}
        for each in slot.spells
    ]
    return fields(slot) | {"spells": spells, "phases": list(map(fields, slot.phases))}


def comparison_document(comparison: Comparison) -> dict[str, Any]:
    return fields(comparison) | {
        "first": plan_document(comparison.first),
        "second": plan_document(comparison.second),
        **{
            name: list(map(fields, getattr(comparison, name)))
            for name in ("moved", "added", "dropped", "lengthened", "shortened", "switched")
        },
    }


def limits_document(limits: Limits) -> dict[str, Any]:
    calendar = [fields(entry, without=("row",)) | fields(entry.row) for entry in limits.entries]
    return fields(limits, without=("entries", "by_hour", "time_zone")) | {
        "calendar": calendar,
        "pins": dict(limits.pins),
    }


def limits_from(document: dict[str, Any]) -> Limits:
    """Undo `limits_document`."""

    def dated(values: dict[str, Any], *names: str) -> dict[str, Any]:
        texts = {name: values[name] for name in names if isinstance(values[name], str)}
        return values | {name: date.fromisoformat(text) for name, text in texts.items()}

    rows = (dated(row, "first", "last") for row in document["calendar"])
    entries = tuple(
        CalendarEntry(
            row.pop("first"), row.pop("last"), name=row.pop("name"), row=CalendarRow(**row)
        )
        for row in rows
    )
    given = dated(document, "start", "as_of")
    given.update(calendar={}, entries=entries)
    return with_calendar(Limits(**given))


def fields(instance: Any, *, without: tuple[str, ...] = ()) -> dict[str, Any]:
    """A dataclass's own fields, with dates as ISO text."""
    values = {f.name: getattr(instance, f.name) for f in dataclasses.fields(instance)}
    return {
        name: value.isoformat() if isinstance(value, date) else value
        for name, value in values.items()
        if name not in without
    }
