"""Plans and comparisons as JSON. Keys may be added here, and never renamed or removed."""

import dataclasses
from datetime import date
from typing import Any

from roadmaint.model.comparison import Comparison
from roadmaint.model.plan import Plan


def plan_document(plan: Plan) -> dict[str, Any]:
    stages = [
        {"stage": stage.number}
        | fields(stage, without=("number", "shifts", "hits"))
        | {"delay_hours": plan.hours(stage.delay), "delay_money": plan.money(stage.delay)}
        for stage in plan.stages
    ]
    return {
        "plan": plan.name,
        **fields(plan, without=("name", "stages")),
        "total_delay_hours": plan.hours(plan.total_delay),
        "total_delay_money": plan.money(plan.total_delay),
        "saving": plan.saving,
        "starts": plan.starts,
        "stages": stages,
    }


def comparison_document(comparison: Comparison) -> dict[str, Any]:
    return fields(comparison) | {
        "first": plan_document(comparison.first),
        "second": plan_document(comparison.second),
        "moved": [fields(move) for move in comparison.moved],
    }


def fields(instance: Any, *, without: tuple[str, ...] = ()) -> dict[str, Any]:
    """A dataclass's own fields, with dates as ISO text."""
    values = {f.name: getattr(instance, f.name) for f in dataclasses.fields(instance)}
    return {
        name: value.isoformat() if isinstance(value, date) else value
        for name, value in values.items()
        if name not in without
    }
