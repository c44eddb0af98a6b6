"""The difference between two plans."""

from dataclasses import dataclass
from datetime import date

from roadmaint.model.plan import Plan


@dataclass(frozen=True)
class Move:
    """A work whose start differs. None: that plan lacks the work, or has no dates."""

    work: str
    from_stage: int | None
    to_stage: int | None
    from_date: date | None
    to_date: date | None


@dataclass(frozen=True)
class Comparison:
    """Savings are the first plan's delay less the second's; `saving` is in the first's unit."""

    first: Plan
    second: Plan
    saving: float
    saving_hours: float
    saving_percent: float | None
    saving_money: float | None
    moved: tuple[Move, ...]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, first: Plan, second: Plan, value_of_time: float | None = None) -> "Comparison":
        hours = first.hours(first.total_delay) - second.hours(second.total_delay)
        saving = hours / first.hours(1)
        values = (value_of_time, second.value_of_time, first.value_of_time)
        value = next((value for value in values if value is not None), None)
        return cls(
            first,
            second,
            saving,
            hours,
            100 * saving / abs(first.total_delay) if first.total_delay else None,
            None if value is None else hours * value,
            _moves(first, second),
            _warnings(first, second),
        )


def _moves(first: Plan, second: Plan) -> tuple[Move, ...]:
    def day(plan: Plan, stage: int | None) -> date | None:
        return plan.stages[stage - 1].start_date if stage else None

    before, after = first.starts, second.starts
    both = [(work, before.get(work), after.get(work)) for work in before | after]
    moves = (Move(work, old, new, day(first, old), day(second, new)) for work, old, new in both)
    return tuple(
        move
        for move in moves
        if move.from_stage != move.to_stage
        or (move.from_date and move.to_date and move.from_date != move.to_date)
    )


def _warnings(first: Plan, second: Plan) -> tuple[str, ...]:
    warnings = []
    mixed = (first.relative_gap is None) != (second.relative_gap is None)
    if mixed:
        warnings.append("Only one of the plans has its costs from --costs, so units may differ.")
    if first.network != second.network:
        warnings.append(
            f"The plans are on different networks: {first.network} and {second.network}."
        )
    elif not mixed and abs(first.baseline_cost - second.baseline_cost) > 1e-5 * first.baseline_cost:
        warnings.append("The open network costs differently in the two plans.")
    if first.starts.keys() != second.starts.keys():
        warnings.append("The plans do not hold the same works.")
    for plan in (first, second):
        if plan.violations:
            warnings.append(f"{plan.name} breaks rules, which may flatter its delay.")
        if plan.outdated:
            warnings.append(f"{plan.name} was made on a network or works since replaced.")
    return tuple(warnings)
