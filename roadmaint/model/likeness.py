"""Whether two plans' delays are like with like, so that the difference between them is a saving."""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from roadmaint.model.calendar import by_date
from roadmaint.model.plan import Plan, Slot
from roadmaint.wording import amount, counted, day, listing

_SAME_OPEN_COST = 1e-5  # two solutions of one open network differ by less than this share,
_NOISE = 20  # or by less than this many times their relative gap
_MOST_NAMED = 4


class Difference(NamedTuple):
    """Something besides the schedule that would make one plan's delay differ from the other's."""

    topic: str  # completes "The plans differ in …"
    fact: str
    remedy: str


def differences(first: Plan, second: Plan) -> tuple[Difference, ...]:
    """Limits and empty stages are no difference, and nor is a change in the register of works."""
    if of_model := tuple(_in_model(first, second)):
        return of_model
    return (
        *_in_stages(first, second),
        *_in_calendars(first, second),
        *_in_works_counted(first, second),
        *_in_works_counted(second, first),
        *_in_cut_off_trips(first, second),
    )


def _in_model(first: Plan, second: Plan) -> Iterator[Difference]:
    """Where the costs come from. If that differs, finer differences are not worth telling."""
    outside = [plan for plan in (first, second) if plan.relative_gap is None]
    again = "Make both plans again, on the network as it is now."
    if len(outside) == 1:
        yield Difference(
            "the source of their costs",
            f"Only {outside[0].name} has its costs from --costs, so units may differ.",
            "Give both plans the same --costs, or neither.",
        )
    if first.network != second.network:
        yield Difference(
            "their networks",
            f"The plans are on different networks, {first.network} and {second.network}.",
            "Export one plan's schedule, and evaluate it on the other's network.",
        )
    elif len(outside) == 1:
        return
    elif first.hours_a_week != second.hours_a_week or first.demand_hours != second.demand_hours:
        fact = f"{first.name} covers {first.covers}, and {second.name} {second.covers}."
        yield Difference("the hours that they cover", fact, again)
    elif outside:
        if _open_costs_differ(first, second):
            fact = "The open network costs differently in the two plans' --costs files."
            yield Difference("their costs files", fact, "Give both plans the same --costs.")
    elif fact := _sign_of_replacement(first, second):
        yield Difference("their traffic models", fact, again)


def _sign_of_replacement(first: Plan, second: Plan) -> str:
    """What shows that the network, demand or periods were replaced between the plans, if any."""
    fleets = [[(each.name, each.pce) for each in plan.classes] for plan in (first, second)]
    if fleets[0] != fleets[1]:
        return "The plans have different classes of vehicle."
    if first.model_digest and second.model_digest:
        if first.model_digest == second.model_digest:
            return ""
        return "The network's roads, demand or periods were replaced in between."
    differ = _open_costs_differ(first, second)  # an older plan leaves only this to go by
    if differ:
        return (
            "The open network costs differently in the two plans, "
            "so its roads, demand or periods were replaced in between."
        )
    if differ is None and (first.outdated or second.outdated):
        return (
            "The network or its works were replaced, and as the plans' stages hold different "
            "days of the week, it can't be told whether their traffic is the same."
        )
    return ""


def _open_costs_differ(first: Plan, second: Plan) -> bool | None:
    """None if it can't be told, as their first stages hold different parts of the week."""
    one, other = (plan.hours(plan.baseline_cost) for plan in (first, second))
    if first.hours_a_week and first.limits and second.limits:
        lengths = first.limits.stage_days, second.limits.stage_days
        if lengths[0] % 7 == 0 and lengths[1] % 7 == 0:
            one, other = one / lengths[0], other / lengths[1]
        elif lengths[0] != lengths[1] or first.limits.weekday(1) != second.limits.weekday(1):
            return None
    gap = max(first.relative_gap or 0.0, second.relative_gap or 0.0)
    return not math.isclose(one, other, rel_tol=max(_SAME_OPEN_COST, _NOISE * gap))


def _in_stages(first: Plan, second: Plan) -> Iterator[Difference]:
    """Without periods, a work's delay counts once for each stage that it touches."""
    one, other = _stage_days(first), _stage_days(second)
    if one != other:
        fact = f"A stage has {counted(one, 'day')} in {first.name}, and {other} in {second.name}"
        remedy = "Give both plans the same --stage-days."
        if not first.hours_a_week:
            fact += ", and without periods a delay counts once for each stage."
            yield Difference("the length of their stages", fact, remedy)
        elif stretched := _stretched_works(first, second):
            fact += f", which changes the length of {_named(stretched)}."
            yield Difference("the length of their stages", fact, remedy)
        return
    begins, other_begins = first.stages[0].start_date, second.stages[0].start_date
    # Only booked works keep their own dates, and so may touch one stage more or less.
    booked = first.has_bookings or second.has_bookings
    if (
        not booked
        or begins is None
        or other_begins is None
        or not (begins - other_begins).days % one
    ):
        return
    if first.hours_a_week:
        if cut := [
            b for a, b in _in_both(first, second) if _ends_with_a_stage(first, a, second, b)
        ]:
            yield Difference(
                "the days on which their stages begin",
                f"A duration in stages ends with a stage, so {_named(cut)} differs in length.",
                "Give both plans the same --start.",
            )
    else:
        yield Difference(
            "the days on which their stages begin",
            f"The stages of {first.name} run from {day(begins)}, and those of {second.name} "
            f"from {day(other_begins)}. Without periods, a delay counts once for each stage "
            "that a work touches.",
            "Give both plans the same --start.",
        )


def _ends_with_a_stage(first: Plan, old: Slot, second: Plan, new: Slot) -> bool:
    """Whether it does so in both plans, and so takes more days in one than in the other."""
    ends = (
        plan.stages[s.end - 1].end_date == s.end_date for plan, s in ((first, old), (second, new))
    )
    return all(ends) and old.option == new.option and _own_days(old) != _own_days(new)


def _stage_days(plan: Plan) -> int:
    if plan.limits:
        return plan.limits.stage_days
    return plan.stage_days or 7


def _stretched_works(first: Plan, second: Plan) -> list[Slot]:
    """Those that take whole stages in both plans, and so more days in one than in the other."""
    stretched = []
    for old, new in _in_both(first, second):
        before, after = _days_in_stages(first, old), _days_in_stages(second, new)
        fills_stages = _own_days(old) in (None, before) and _own_days(new) in (None, after)
        if fills_stages and before != after and old.option == new.option:
            stretched.append(new)
    return stretched


def _in_calendars(first: Plan, second: Plan) -> Iterator[Difference]:
    dated = first.stage_days and second.stage_days
    busy = [stage for plan in (first, second) for stage in plan.stages if stage.works]
    if dated:
        days = {when for stage in busy for when in _days(stage.start_date, stage.end_date)}
        factors = {
            f"On {day(when)}": (_factor_on(first, when), _factor_on(second, when))
            for when in sorted(days)
        }
    else:
        factors = {
            f"In stage {number}": (_factor_in(first, number), _factor_in(second, number))
            for number in sorted({stage.number for stage in busy})
        }
    apart = [when for when, pair in factors.items() if not math.isclose(*pair)]
    if not apart:
        return
    one, other = factors[apart[0]]
    fact = f"{apart[0]}, the demand factor is {one:g} in {first.name}"
    fact += f" and {other:g} in {second.name}"
    if len(apart) > 1:
        more = counted(len(apart) - 1, "more day" if dated else "more stage")
        fact += f", and it differs for {more}"
    yield Difference("their calendars", f"{fact}.", "Give both plans the same --calendar.")


def _factor_on(plan: Plan, when: date) -> float:
    """By the calendar as it was given, which holds beyond the plan's stages too."""
    if plan.limits is None:
        for stage in plan.stages:
            if when in _days(stage.start_date, stage.end_date):
                return stage.demand_factor
        return 1.0
    factor = 1.0
    for given in plan.limits.entries:
        entry = by_date(given, plan.limits)
        if not isinstance(entry.first, date) or not isinstance(entry.last, date):
            continue
        if entry.row.demand_factor and entry.first <= when <= entry.last:
            factor += entry.row.demand_factor - 1
    return factor


def _factor_in(plan: Plan, stage: int) -> float:
    if stage <= len(plan.stages):
        return plan.stages[stage - 1].demand_factor
    return plan.limits.at(stage).demand_factor if plan.limits else 1.0


def _in_works_counted(plan: Plan, other: Plan) -> Iterator[Difference]:
    """What this plan's stages don't reach, and the other's do."""
    left_out = [slot for slot in other.slots if slot.work in plan.left_out]
    cut_short = [own for own, its in _in_both(plan, other) if _is_cut_short(plan, own, other, its)]
    faults = []
    if left_out:
        faults.append(f"leaves out {_named(left_out)}")
    if cut_short:
        faults.append(f"counts only part of {_named(cut_short)}")
    if faults:
        yield Difference(
            "the works that they count",
            f"{plan.name} {', and '.join(faults)}. Its stages miss time that {other.name} counts.",
            "Give both plans the same --start and --stages.",
        )


def _is_cut_short(plan: Plan, own: Slot, other: Plan, its: Slot) -> bool:
    """Whether the plan's first or last stage cuts off a part of the work that the other counts."""
    length, other_length = _own_days(own), _own_days(its)
    if length is None or other_length is None:
        # Without dates, a slot does not say how far past the last stage its work goes on.
        stops_at_end = own.held is not None and own.end == len(plan.stages)
        goes_on = own.held == "straddling" or its.end > own.end
        return stops_at_end and goes_on and own.end - own.start < its.end - its.start
    missed, other_missed = _days_outside(plan, own), _days_outside(other, its)
    if missed <= other_missed:
        return False
    # Where a work overran past the end, the days that are missed are in neither plan.
    return own.option != its.option or length - missed < other_length - other_missed


def _days_outside(plan: Plan, slot: Slot) -> int:
    first, last = plan.stages[0].start_date, plan.stages[-1].end_date
    if not (first and last and slot.start_date and slot.end_date):
        return 0
    return max((first - slot.start_date).days, 0) + max((slot.end_date - last).days, 0)


def _in_cut_off_trips(first: Plan, second: Plan) -> Iterator[Difference]:
    if not _lost_trips(first) and not _lost_trips(second):
        return
    remedy = "Give both plans the same --cut-off-penalty."
    if first.cut_off_penalty != second.cut_off_penalty:
        one, other = (
            "none" if plan.cut_off_penalty is None else f"{plan.cut_off_penalty:g}"
            for plan in (first, second)
        )
        yield Difference(
            "the price of a trip that is cut off",
            f"Trips are cut off, and the penalty for each is {one} in {first.name} "
            f"and {other} in {second.name}.",
            remedy,
        )
    elif first.cut_off_penalty is None:
        for plan, other_plan in ((first, second), (second, first)):
            lost, other_lost = _lost_to_same_works(plan, other_plan), _lost_trips(other_plan)
            if lost > other_lost and not math.isclose(lost, other_lost, rel_tol=1e-6):
                yield Difference(
                    "the trips that they cut off",
                    f"{plan.name} leaves {amount(lost - other_lost)} more trips without a route "
                    f"than {other_plan.name} does, and that has no price.",
                    remedy,
                )


def _lost_trips(plan: Plan) -> float:
    return sum(stage.lost_trips for stage in plan.stages)


def _lost_to_same_works(plan: Plan, other: Plan) -> float:
    """Not counting the stages of a work that can't move, and is new or longer in this plan."""
    changed = {slot.work for slot in plan.slots if slot.held}
    for own, its in _in_both(plan, other):
        if own.option != its.option or not _is_longer(own, its):
            changed.discard(own.work)
    return sum(stage.lost_trips for stage in plan.stages if changed.isdisjoint(stage.works))


def _is_longer(slot: Slot, other: Slot) -> bool:
    days, other_days = _own_days(slot), _own_days(other)
    if days is None or other_days is None:
        return slot.end - slot.start > other.end - other.start
    return days > other_days


def _in_both(plan: Plan, other: Plan) -> list[tuple[Slot, Slot]]:
    others = {slot.work: slot for slot in other.slots}
    return [(slot, others[slot.work]) for slot in plan.slots if slot.work in others]


def _own_days(slot: Slot) -> int | None:
    if slot.start_date and slot.end_date:
        return (slot.end_date - slot.start_date).days + 1
    return None


def _days_in_stages(plan: Plan, slot: Slot) -> int:
    return (slot.end - slot.start + 1) * _stage_days(plan)


def _days(first: date | None, last: date | None) -> list[date]:
    if first is None or last is None:
        return []
    return [first + timedelta(count) for count in range((last - first).days + 1)]


def _named(slots: list[Slot]) -> str:
    return listing([slot.name or slot.work for slot in slots], most=_MOST_NAMED)
