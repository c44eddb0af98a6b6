"""Plans and sweeps for people to read."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING

from roadmaint.cli.output import print_table, say
from roadmaint.model.week import in_words
from roadmaint.wording import amount, counted, listing, money

if TYPE_CHECKING:
    from datetime import date

    from roadmaint import Plan, Variant, Why
    from roadmaint.model.plan import Move, PhaseSlot, Slot

_STATUS = {
    "optimal": "optimal (proved)",
    "feasible": "feasible (not proved the best)",
    "infeasible": "infeasible (it breaks rules)",
}
_MOST_MONTHS = 24
_MOST_STAGES = 12  # a longer plan with dates is listed by work


def print_plan(plan: "Plan") -> None:
    say(f"Plan {plan.name}, on network {plan.network}: {status_of(plan)}")
    if plan.outdated:
        say("It is out of date: its network or works have since been replaced.")
    if plan.unplaced:
        names = listing([each.name or each.work_id for each in plan.unplaced], most=4)
        say(
            f"Not placed on the network, and so not in it: {counted(len(plan.unplaced), 'work')} "
            f"({names})"
        )
    if plan.has_bookings:
        _print_moves(plan)
    if plan.options:
        _print_options(plan)
    say("")
    if plan.stage_days and len(plan.stages) > _MOST_STAGES:
        _print_works(plan)
    else:
        _print_stages(plan)
    say("", *_summary(plan), *(f"Assumed: {text}" for text in plan.assumptions))
    say(*(f"\nWarning: {text}" for text in plan.warnings))
    if plan.violations:
        excused = "" if plan.status == "infeasible" else " by works that can't move"
        say(
            "", f"Rules broken{excused}:", *(f"  {text}" for text in _worded(plan, plan.violations))
        )


def _worded(plan: "Plan", rules: Sequence[str], *, would: bool = False) -> list[str]:
    """With names and dates for ids and stages, where the plan has dates."""
    from roadmaint.report.reading import Reader

    if not plan.stage_days:
        return list(rules)
    reader = Reader(plan)
    return list(map(reader.objection if would else reader.rule, rules))


def _print_works(plan: "Plan") -> None:
    def row(work: str, name: str, own: "Slot | PhaseSlot") -> tuple[str, ...]:
        return work, name, _when(own.start, own.start_date), _when(own.end, own.end_date)

    rows = []
    for slot in plan.slots:
        phases = [row(slot.work, f"{slot.name} (phase {p.phase})".strip(), p) for p in slot.phases]
        rows += phases or [row(slot.work, slot.name, slot)]
    print_table(("Work", "Name", "Start", "End"), rows)


def _print_stages(plan: "Plan") -> None:
    names = {slot.work: f"{slot.work} {slot.name}".strip() for slot in plan.slots}
    stages, outside = plan.stages, plan.relative_gap is None
    # Costs from outside are in a unit of the user's own.
    shown, unit = (float, "") if outside else (plan.hours, " (vehicle-hours)")
    columns = {"Stage": [str(stage.number) for stage in stages]}
    if stages[0].start_date:
        columns["Dates"] = [f"{stage.start_date} to {stage.end_date}" for stage in stages]
    columns["Works"] = [_few([names[work] for work in stage.works]) for stage in stages]
    left = len(columns)
    if plan.objective == "total":
        columns[f"Cost{unit}"] = [amount(shown(stage.cost)) for stage in stages]
    columns[f"Delay{unit}"] = [amount(shown(stage.delay)) for stage in stages]
    if plan.value_of_time is not None:
        columns[_in_money("Money", plan.currency)] = [
            amount(plan.money(stage.delay, stage.class_delays) or 0) for stage in stages
        ]
    if any(stage.lost_trips for stage in stages):
        columns["Trips cut off"] = [amount(stage.lost_trips) for stage in stages]
    right = ">".ljust(left).ljust(len(columns), ">")
    print_table(list(columns), zip(*columns.values(), strict=True), right=right)


def _print_moves(plan: "Plan") -> None:
    if plan.booked_saving is None:
        say(plan.why_no_booked_saving)
    elif (
        plan.moves or any(slot.switched for slot in plan.slots)
    ) and plan.booked_delay is not None:
        share = f" ({abs(plan.booked_saving / plan.booked_delay):.1%})" if plan.booked_delay else ""
        what = "Saving" if plan.booked_saving >= 0 else "Extra delay"
        worth = plan.money_saved(plan.booked_delay or 0, plan.booked_class_delays)
        sign = 1 if plan.booked_saving >= 0 else -1
        saved = _priced(plan, sign * plan.booked_saving, worth and sign * worth)
        say(f"{what} against the bookings: {saved}{share}")
        if dearer := plan.works_cost - (plan.booked_works_cost or 0):
            line = (
                f"The works cost {money(abs(dearer), plan.currency)} "
                f"{'more' if dearer > 0 else 'less'}"
            )
            if plan.booked_money is not None and plan.total_money is not None:
                line += (
                    ", so the net saving is "
                    f"{money(plan.booked_money - plan.total_money, plan.currency)}"
                )
            say(line)
    line = f"{counted(len(plan.moves), 'work')} to move" if plan.moves else plan.why_no_moves
    if plan.limits and plan.limits.max_moves == len(plan.moves) and plan.method != "evaluated":
        line += f" (--max-moves is {len(plan.moves)})"
    if switched := [slot.name or slot.work for slot in plan.slots if slot.switched]:
        line += f"\nTo do by another option: {listing(switched, most=5)}"
    say(line)
    if plan.moves:
        say("")
        rows = ((*move_row(move), move.how_far) for move in plan.moves)
        print_table(("Work", "Name", "Booked", "Planned", "Change"), rows)
    if forced := [slot for slot in plan.slots if slot.forced_by]:
        rules = _worded(plan, [slot.forced_by or "" for slot in forced], would=True)
        lines = (
            f"  {slot.name or slot.work}: {rule}" for slot, rule in zip(forced, rules, strict=True)
        )
        say("", "These must change, since as booked they break a rule:", *lines)
    if new := [slot for slot in plan.slots if not slot.booked_start]:
        placed = [f"{slot.work} ({_when(slot.start, slot.start_date)})" for slot in new]
        say("", f"Newly booked: {listing(placed)}")
    if plan.left_out:
        say("", f"Left out, as booked outside these stages: {counted(len(plan.left_out), 'work')}")


def status_of(plan: "Plan") -> str:
    gap = plan.estimated_gap
    return _STATUS[plan.status] + ("" if gap is None else f", with an estimated gap of {gap:.2%}")


def _few(works: Sequence[str]) -> str:
    return counted(len(works), "work") if len(works) > 12 else ", ".join(works) or "-"


def _print_options(plan: "Plan") -> None:
    rows = (
        (
            slot.work,
            slot.name,
            f"{slot.option} (was {slot.booked_option})" if slot.switched else slot.option,
            in_words(slot.working_days, slot.working_hours)
            or ("by phase" if slot.phases else "always"),
            amount(slot.cost),
        )
        for slot in plan.slots
        if slot.option
    )
    say("")
    print_table(
        ("Work", "Name", "Option", "At work", _in_money("Cost", plan.currency)), rows, right="    >"
    )


def _in_money(heading: str, currency: str | None) -> str:
    return f"{heading} ({currency})" if currency else heading


def move_row(move: "Move") -> tuple[str, ...]:
    return (
        move.work,
        move.name,
        _when(move.from_stage, move.from_date),
        _when(move.to_stage, move.to_date),
    )


def _quantity(plan: "Plan", value: float) -> str:
    if plan.relative_gap is None:
        return amount(value)
    return f"{amount(plan.hours(value))} vehicle-hours"


def _priced(plan: "Plan", value: float, worth: float | None) -> str:
    return _quantity(plan, value) + (
        "" if worth is None else f", worth {money(worth, plan.currency)}"
    )


def _summary(plan: "Plan") -> list[str]:
    quantity: Callable[[float], str] = partial(_quantity, plan)
    priced = partial(_priced, plan)
    by_total = plan.objective == "total"
    lines = [f"Total cost: {quantity(plan.total_cost)}"] if by_total else []
    covers = "" if plan.relative_gap is None else f" ({plan.covers})"
    lines.append(f"Total delay: {priced(plan.total_delay, plan.delay_money)}{covers}")
    lines += _by_month(plan) + _by_period(plan)
    if plan.classes:
        shares = zip(plan.classes, plan.class_delays, strict=True)
        parts = [f"{each.name} {amount(plan.hours(delay))}" for each, delay in shares]
        lines.append(f"By class: {listing(parts, most=8)}")
    by_money = plan.objective == "money"
    if plan.works_cost and (plan.options or by_money):
        lines.append(f"The works cost: {money(plan.works_cost, plan.currency)}")
        if plan.total_money is not None:
            lines.append(f"Delay and works together: {money(plan.total_money, plan.currency)}")
    if by_money:
        quantity = partial(money, currency=plan.currency)
    before = plan.file_order_cost if by_total else plan.file_order_delay
    before = plan.file_order_money if by_money else before
    if plan.omits_trips:
        lines.append("Trips are cut off, at no price, so no saving is given.")
    elif plan.has_bookings:
        if (booked := plan.booked_delay) is not None:
            lines.append(
                f"As booked: {priced(booked, plan.money(booked, plan.booked_class_delays))}"
            )
    elif before is None or plan.saving is None:
        lines.append("Taking the works in file order gives no schedule.")
    else:
        share = f" ({plan.saving / abs(before):z.1%})" if before else ""
        worth = plan.money_saved(plan.file_order_delay or 0, plan.file_order_class_delays)
        worth = plan.money(plan.saving) if by_total else worth
        saved = quantity(plan.saving) if by_money else priced(plan.saving, worth)
        lines.append(f"Saving against file order: {saved}{share}")
        if plan.file_order_late:
            lines.append("File order would also miss a deadline, or need more stages.")
    lines += filter(None, (plan.closeness, plan.starts_tried))
    solved = plan.ue_solved + plan.so_solved
    lines.append(f"Equilibria solved: {solved:,}, in {plan.seconds:.1f} s")
    return lines


def _by_month(plan: "Plan") -> list[str]:
    """Where the stages are not listed. Each one's delay is spread over its days."""
    sums, days = defaultdict[str, float](float), plan.stage_days or 0
    if len(plan.stages) <= _MOST_STAGES:
        return []
    for stage in plan.stages:
        for count in range(days):
            assert stage.start_date
            sums[f"{stage.start_date + timedelta(count):%b %Y}"] += stage.delay / days
    shown = float if plan.relative_gap is None else plan.hours
    parts = [f"{month}: {amount(shown(delay))}" for month, delay in sums.items()]
    more = " …" if len(parts) > _MOST_MONTHS else ""
    return [f"By month: {'; '.join(parts[:_MOST_MONTHS])}{more}"] if parts[1:] else []


def _by_period(plan: "Plan") -> list[str]:
    sums = defaultdict[str, float](float)
    for part in (part for stage in plan.stages for part in stage.periods):
        sums[part.period] += plan.hours(part.delay)
    parts = [f"{name} {amount(sums[name])}" for name in sorted(sums, key=lambda name: -sums[name])]
    return [f"By period: {listing(parts, most=8)}"] if parts else []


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
    if plan.objective == "money":
        totals = (
            plan.in_all(each.total_delay, each.works_cost, each.class_delays) for each in variants
        )
        columns[_in_money("With works", plan.currency)] = [
            "-" if t is None else amount(t) for t in totals
        ]
    columns["Status"] = [
        "no schedule" if variant.status == "infeasible" else variant.status for variant in variants
    ]
    say("")
    right = " ".ljust(len(columns) - 1, ">")
    print_table(list(columns), zip(*columns.values(), strict=True), right=right)


def print_why(answer: "Why") -> None:
    from roadmaint.model.network import HOURS_PER_UNIT

    who = f"{answer.work} ({answer.name})" if answer.name else answer.work
    say(f"{who} in plan {answer.plan}, with all other works held still:", "")
    found, hours = answer.starts, HOURS_PER_UNIT[answer.time_unit]
    columns = {"Start": [_when(each.start, each.start_date) for each in found]}
    if any(each.option for each in found):
        columns["Option"] = [each.option or "" for each in found]
        columns[_in_money("Extra cost", answer.currency)] = [
            _signed(each.extra_cost or 0) for each in found
        ]
    columns["Extra delay (vehicle-hours)"] = [
        "planned"
        if each.planned
        else "-"
        if each.extra_delay is None
        else _signed(hours * each.extra_delay)
        for each in found
    ]
    if any(each.extra_money for each in found):
        in_all = ["-" if each.extra_money is None else _signed(each.extra_money) for each in found]
        columns[_in_money("In all", answer.currency)] = in_all
    right = " ".ljust(len(columns), ">")
    columns["Meets"] = [listing(each.meets, most=6) for each in found]
    if any(each.rules for each in found):
        columns["Ruled out because"] = [each.rules[0] if each.rules else "" for each in found]
    print_table(list(columns), zip(*columns.values(), strict=True), right=right)


def _when(stage: int | None, day: "date | None") -> str:
    return f"{day:%a} {day}" if day else f"stage {stage}" if stage else "-"


def _signed(value: float) -> str:
    return ("+" if value > 0 else "") + amount(value)
