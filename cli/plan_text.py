"""Plans, sweeps and comparisons for people to read."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from roadmaint.cli.output import print_table, say
from roadmaint.wording import amount, counted

if TYPE_CHECKING:
    from datetime import date

    from roadmaint import Comparison, Plan, Variant

_STATUS = {
    "optimal": "optimal (proved)",
    "feasible": "feasible (not proved the best)",
    "infeasible": "infeasible (it breaks rules)",
}


def print_plan(plan: "Plan") -> None:
    say(f"Plan {plan.name}, on network {plan.network}: {_STATUS[plan.status]}")
    if plan.outdated:
        say("It is out of date: its network or works have since been replaced.")
    say("")
    stages, outside = plan.stages, plan.relative_gap is None
    # Costs from outside are in a unit of the user's own.
    shown, unit = (float, "") if outside else (plan.hours, " (vehicle-hours)")
    columns = {"Stage": [str(stage.number) for stage in stages]}
    if stages[0].start_date:
        columns["Dates"] = [f"{stage.start_date} to {stage.end_date}" for stage in stages]
    columns["Works"] = [", ".join(stage.works) or "-" for stage in stages]
    left = len(columns)
    if plan.objective == "total":
        columns[f"Cost{unit}"] = [amount(shown(stage.cost)) for stage in stages]
    columns[f"Delay{unit}"] = [amount(shown(stage.delay)) for stage in stages]
    if plan.value_of_time is not None:
        columns["Money"] = [amount(plan.money(stage.delay) or 0) for stage in stages]
    if any(stage.lost_trips for stage in stages):
        columns["Trips cut off"] = [amount(stage.lost_trips) for stage in stages]
    right = ">".ljust(left).ljust(len(columns), ">")
    print_table(list(columns), zip(*columns.values(), strict=True), right=right)
    say("", *_summary(plan))
    if plan.violations:
        say("", "Rules broken:", *(f"  {violation}" for violation in plan.violations))


def _summary(plan: "Plan") -> list[str]:
    def quantity(value: float) -> str:
        if plan.relative_gap is None:
            return amount(value)
        return f"{amount(plan.hours(value))} vehicle-hours"

    def priced(value: float) -> str:
        money = plan.money(value)
        return quantity(value) + ("" if money is None else f", worth {amount(money)}")

    by_total = plan.objective == "total"
    lines = [f"Total cost: {quantity(plan.total_cost)}"] if by_total else []
    lines.append(f"Total delay: {priced(plan.total_delay)}")
    before = plan.file_order_cost if by_total else plan.file_order_delay
    if plan.omits_trips:
        lines.append("That leaves out the trips cut off, so no saving is given.")
    elif before is None or plan.saving is None:
        lines.append("Taking the works in file order gives no schedule.")
    else:
        share = f" ({plan.saving / abs(before):z.1%})" if before else ""
        lines.append(f"Saving against file order: {priced(plan.saving)}{share}")
        if plan.file_order_late:
            lines.append("File order would also miss a deadline, or need more stages.")
    if plan.status != "optimal" and plan.lower_bound is not None:
        lines.append(f"No schedule is below {quantity(plan.lower_bound)}")
    solved = plan.ue_solved + plan.so_solved
    lines.append(f"Equilibria solved: {solved:,}, in {plan.seconds:.1f} s")
    return lines


def print_sweep(plan: "Plan", variants: Sequence["Variant"]) -> None:
    shown = float if plan.relative_gap is None else plan.hours

    def figure(value: float | None) -> str:
        return "-" if value is None else amount(shown(value))

    def change(delay: float | None) -> str:
        return "-" if delay is None else _signed(shown(delay - plan.total_delay))

    columns = {
        "What if": [variant.change for variant in variants],
        "At once": [str(variant.max_concurrent) for variant in variants],
        "Stages": [str(variant.stages or "-") for variant in variants],
    }
    if plan.objective == "total":
        columns["Cost"] = [figure(variant.total_cost) for variant in variants]
    columns["Delay"] = [figure(variant.total_delay) for variant in variants]
    columns["Change"] = [change(variant.total_delay) for variant in variants]
    columns["Status"] = [
        "no schedule" if variant.status == "infeasible" else variant.status for variant in variants
    ]
    say("")
    right = " ".ljust(len(columns) - 1, ">")
    print_table(list(columns), zip(*columns.values(), strict=True), right=right)


def print_comparison(comparison: "Comparison") -> None:
    plans = first, second = comparison.first, comparison.second
    if all(plan.relative_gap is None for plan in plans):
        heading, delays = "Delay", [plan.total_delay for plan in plans]
        saved = amount(abs(comparison.saving))
    else:
        heading, delays = "Delay (vehicle-hours)", [plan.hours(plan.total_delay) for plan in plans]
        saved = f"{amount(abs(comparison.saving_hours))} vehicle-hours"
    rows = [
        ("Status", *(plan.status for plan in plans)),
        ("Stages", *(str(len(plan.stages)) for plan in plans)),
        (heading, *map(amount, delays)),
        ("Rules broken", *(str(len(plan.violations)) for plan in plans)),
    ]
    print_table(("", first.name, second.name), rows, right=" >>")
    verb = "saves" if comparison.saving >= 0 else "adds"
    line = f"{second.name} {verb} {saved}"
    if comparison.saving_percent is not None:
        line += f" ({abs(comparison.saving_percent):.1f}%)"
    if comparison.saving_money is not None:
        line += f", worth {amount(abs(comparison.saving_money))},"
    say("", f"{line} against {first.name}.", f"{counted(len(comparison.moved), 'work')} moved.")
    if comparison.moved:
        say("")
        moves = [
            (move.work, _when(move.from_stage, move.from_date), _when(move.to_stage, move.to_date))
            for move in comparison.moved
        ]
        print_table(("Work", f"Starts in {first.name}", f"Starts in {second.name}"), moves)


def _when(stage: int | None, day: "date | None") -> str:
    return "-" if stage is None else f"stage {stage}" + (f", {day}" if day else "")


def _signed(value: float) -> str:
    return ("+" if value > 0 else "") + amount(value)
