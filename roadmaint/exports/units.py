"""The unit of each exported figure. Columns keep the names that programs know them by."""

import re

from roadmaint.model.plan import Plan


def unit_of(name: str, plan: Plan, *, of_work: bool) -> str | None:
    """A work's `cost` is money, and a stage's is time."""
    money = plan.currency or "money"
    time = "that of --costs" if plan.relative_gap is None else f"vehicle-{plan.time_unit}"
    units = {
        "cost": money if of_work else time,
        r".*money|.*works_cost|budget": money,
        "saving|lower_bound": money if plan.objective == "money" else time,
        r"delay_hours.*|total_delay_hours|move_cost": "vehicle-hours",
        r"delay|delay_alone|(total|baseline|file_order|booked)_(cost|delay|saving)": time,
        "value_of_time": f"{money} for a vehicle-hour",
        "cut_off_penalty": f"{plan.time_unit} for a trip",
        "start|end|booked_start": "stage" if of_work else "",
        "stage_days|max_shift": "days",
        "lost_trips": "trips",
        "open_flow|flow_change": "vehicles in the demand period",
        "crews": "crews",
        "demand_factor": "share of the usual demand",
        "hours_a_week|demand_hours": "hours",
        "seconds": "seconds",
    }
    return next((unit for names, unit in units.items() if re.fullmatch(names, name)), None)
