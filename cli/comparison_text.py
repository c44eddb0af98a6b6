"""A comparison of two plans, for people to read."""

from typing import TYPE_CHECKING

from roadmaint.cli.output import print_table, say
from roadmaint.cli.plan_text import move_row, status_of
from roadmaint.wording import amount, counted, listing, money

if TYPE_CHECKING:
    from roadmaint import Comparison, Plan


def print_comparison(comparison: "Comparison") -> None:
    _print_plans(comparison.first, comparison.second)
    say("", *_savings(comparison), _count_of_changes(comparison))
    if rows := _changes(comparison):
        first, second = comparison.first.name, comparison.second.name
        say("")
        print_table(("Work", "Name", f"In {first}", f"In {second}", "Change"), rows)


def _print_plans(*plans: "Plan") -> None:
    if any(plan.relative_gap is None for plan in plans):
        delays = ("Delay", *(_delay(plan, plan.total_delay) for plan in plans))
    else:
        delays = ("Delay (vehicle-hours)", *(amount(p.hours(p.total_delay)) for p in plans))
    rows = [
        ("Status", *map(status_of, plans)),
        ("Stages", *(str(len(plan.stages)) for plan in plans)),
        delays,
        ("Rules broken", *(str(len(plan.violations)) for plan in plans)),
    ]
    print_table(("", *(plan.name for plan in plans)), rows, right=" >>")


def _delay(plan: "Plan", delay: float) -> str:
    """Costs from outside are in a unit of the user's own."""
    if plan.relative_gap is None:
        return amount(delay)
    return f"{amount(plan.hours(delay))} vehicle-hours"


def _savings(comparison: "Comparison") -> list[str]:
    first, second, saving = comparison.first, comparison.second, comparison.saving
    if saving is None:
        return [f"No saving is given, as the plans differ in {listing(comparison.differences)}."]
    currency = second.currency or first.currency
    line = f"{second.name} {'saves' if saving >= 0 else 'adds'} {_delay(first, abs(saving))}"
    if comparison.saving_percent is not None:
        line += f" ({abs(comparison.saving_percent):.1f}%)"
    if comparison.saving_money is not None:
        line += f", worth {money(abs(comparison.saving_money), currency)},"
    lines = [f"{line} against {first.name}."]
    if comparison.saving_works_cost:
        lines.append(f"Its works cost {_less_or_more(comparison.saving_works_cost, currency)}.")
        if comparison.net_saving is not None:
            lines.append(f"In all, it costs {_less_or_more(comparison.net_saving, currency)}.")
    return lines


def _less_or_more(saved: float, currency: str | None) -> str:
    return f"{money(abs(saved), currency)} {'less' if saved > 0 else 'more'}"


def _count_of_changes(comparison: "Comparison") -> str:
    counts = [f"{counted(len(comparison.moved), 'work')} moved"]
    for change in ("added", "dropped", "lengthened", "shortened"):
        if found := getattr(comparison, change):
            counts.append(f"{len(found)} {change}")
    return ", ".join(counts) + "."


def _changes(comparison: "Comparison") -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for change in ("moved", "added", "dropped"):
        rows += [(*move_row(move), change) for move in getattr(comparison, change)]
    for change in ("lengthened", "shortened"):
        for each in getattr(comparison, change):
            lengths = f"{each.from_length} {each.unit}", f"{each.to_length} {each.unit}"
            rows.append((each.work, each.name, *lengths, change))
    for switch in comparison.switched:
        options = switch.from_option or "-", switch.to_option or "-"
        rows.append((switch.work, switch.name, *options, "option"))
    return rows
