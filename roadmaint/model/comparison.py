"""The difference between two plans."""

from dataclasses import dataclass, replace

from roadmaint.model.plan import Move, Plan, Slot


@dataclass(frozen=True)
class Lengthening:
    """A work that takes longer, or less long: in days where both plans have dates, else stages."""

    work: str
    from_length: int
    to_length: int
    unit: str
    name: str = ""


@dataclass(frozen=True)
class Switch:
    """A work that is done in another way."""

    work: str
    from_option: str | None
    to_option: str | None
    name: str = ""


@dataclass(frozen=True)
class Comparison:
    """Savings are the first plan's delay less the second's, and None where those are not alike."""

    first: Plan
    second: Plan
    saving: float | None  # in the first's unit
    saving_hours: float | None
    saving_percent: float | None
    saving_money: float | None
    moved: tuple[Move, ...]
    warnings: tuple[str, ...]
    added: tuple[Move, ...] = ()
    dropped: tuple[Move, ...] = ()
    lengthened: tuple[Lengthening, ...] = ()
    shortened: tuple[Lengthening, ...] = ()
    switched: tuple[Switch, ...] = ()
    saving_works_cost: float = 0.0

    @classmethod
    def of(cls, first: Plan, second: Plan, value_of_time: float | None = None) -> "Comparison":
        before, after = ({slot.work: slot for slot in plan.slots} for plan in (first, second))
        both = [(slot, after[work]) for work, slot in before.items() if work in after]
        lengths = [_lengths(*pair) for pair in both if pair[0].option == pair[1].option]
        return cls(
            first,
            second,
            *_savings(first, second, value_of_time),
            tuple(Move.between(*pair) for pair in both if _starts_apart(*pair)),
            _warnings(first, second),
            tuple(Move.between(None, slot) for work, slot in after.items() if work not in before),
            tuple(Move.between(slot, None) for work, slot in before.items() if work not in after),
            tuple(each for each in lengths if each.to_length > each.from_length),
            tuple(each for each in lengths if each.to_length < each.from_length),
            tuple(
                Switch(b.work, a.option, b.option, b.name) for a, b in both if a.option != b.option
            ),
            first.works_cost - second.works_cost,
        )


def _savings(
    first: Plan, second: Plan, value_of_time: float | None
) -> tuple[float | None, float | None, float | None, float | None]:
    if first.network != second.network or _cover_apart(first, second):
        return None, None, None, None
    hours = first.hours(first.total_delay) - second.hours(second.total_delay)
    saving = hours / first.hours(1)
    values = (value_of_time, second.value_of_time, first.value_of_time)
    value = next((value for value in values if value is not None), None)
    percent = 100 * saving / abs(first.total_delay) if first.total_delay else None
    before, after = (replace(plan, value_of_time=value).delay_money for plan in (first, second))
    return saving, hours, percent, None if before is None or after is None else before - after


def _cover_apart(first: Plan, second: Plan) -> bool:
    return first.hours_a_week != second.hours_a_week


def _starts_apart(old: Slot, new: Slot) -> bool:
    if old.start_date and new.start_date:
        return old.start_date != new.start_date
    return old.start != new.start


def _lengths(old: Slot, new: Slot) -> Lengthening:
    if old.start_date and old.end_date and new.start_date and new.end_date:
        days = (old.end_date - old.start_date).days, (new.end_date - new.start_date).days
        return Lengthening(new.work, days[0] + 1, days[1] + 1, "days", new.name)
    return Lengthening(
        new.work, old.end - old.start + 1, new.end - new.start + 1, "stages", new.name
    )


def _open_costs_differ(first: Plan, second: Plan) -> bool:
    if first.hours_a_week and first.limits and second.limits:
        stages = {(each.stage_days, each.weekday(1)) for each in (first.limits, second.limits)}
        if len(stages) > 1:  # so their first stages have other hours
            return False
    return abs(first.baseline_cost - second.baseline_cost) > 1e-5 * first.baseline_cost


def _warnings(first: Plan, second: Plan) -> tuple[str, ...]:
    warnings = []
    mixed = (first.relative_gap is None) != (second.relative_gap is None)
    if mixed:
        warnings.append("Only one of the plans has its costs from --costs, so units may differ.")
    if first.network != second.network:
        warnings.append(
            f"The plans are on different networks, {first.network} and {second.network}, "
            "so no saving is given."
        )
    elif _cover_apart(first, second):
        warnings.append(
            f"{first.name} covers {first.covers}, and {second.name} {second.covers}, "
            "so no saving is given."
        )
    elif not mixed and _open_costs_differ(first, second):
        warnings.append("The open network costs differently in the two plans.")
    if first.starts.keys() != second.starts.keys():
        warnings.append("The plans do not hold the same works.")
    for plan in (first, second):
        if plan.violations:
            warnings.append(f"{plan.name} breaks rules, which may flatter its delay.")
        if plan.outdated:
            warnings.append(f"{plan.name} was made on a network or works since replaced.")
    return tuple(warnings)
