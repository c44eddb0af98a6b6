"""The difference between two plans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from roadmaint.model.likeness import Difference, differences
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
    """A work that takes another of its options."""

    work: str
    from_option: str | None
    to_option: str | None
    name: str = ""


@dataclass(frozen=True)
class Comparison:
    """Savings are the first plan's delay less the second's, and None if there are `differences`."""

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
    differences: tuple[str, ...] = ()  # in what the plans are not alike; `warnings` has the detail

    @property
    def net_saving(self) -> float | None:
        """In money: the saving in delay, and that in the works' own cost."""
        return None if self.saving_money is None else self.saving_money + self.saving_works_cost

    @classmethod
    def of(cls, first: Plan, second: Plan, value_of_time: float | None = None) -> "Comparison":
        before, after = ({slot.work: slot for slot in plan.slots} for plan in (first, second))
        both = [(slot, after[work]) for work, slot in before.items() if work in after]
        lengths = [_lengths(*pair) for pair in both if pair[0].option == pair[1].option]
        unlike = differences(first, second)
        savings = (None, None, None, None) if unlike else _savings(first, second, value_of_time)
        return cls(
            first,
            second,
            *savings,
            tuple(Move.between(*pair) for pair in both if _starts_apart(*pair)),
            _warnings(first, second, unlike),
            tuple(Move.between(None, slot) for work, slot in after.items() if work not in before),
            tuple(Move.between(slot, None) for work, slot in before.items() if work not in after),
            tuple(each for each in lengths if each.to_length > each.from_length),
            tuple(each for each in lengths if each.to_length < each.from_length),
            tuple(
                Switch(b.work, a.option, b.option, b.name) for a, b in both if a.option != b.option
            ),
            first.works_cost - second.works_cost,
            tuple(dict.fromkeys(each.topic for each in unlike)),
        )


def _savings(
    first: Plan, second: Plan, value_of_time: float | None
) -> tuple[float | None, float | None, float | None, float | None]:
    hours = first.hours(first.total_delay) - second.hours(second.total_delay)
    saving = hours / first.hours(1)
    values = (value_of_time, second.value_of_time, first.value_of_time)
    value = next((value for value in values if value is not None), None)
    percent = 100 * saving / abs(first.total_delay) if first.total_delay else None
    # Both are priced alike, even if a class's value of time was changed in between.
    before, after = (
        replace(plan, value_of_time=value, classes=second.classes).delay_money
        for plan in (first, second)
    )
    return saving, hours, percent, None if before is None or after is None else before - after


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


def _warnings(first: Plan, second: Plan, unlike: Sequence[Difference]) -> tuple[str, ...]:
    warnings = [f"{each.fact} So no saving is given. {each.remedy}" for each in unlike]
    if first.starts.keys() - second.left_out != second.starts.keys() - first.left_out:
        warnings.append("The plans do not hold the same works.")
    for plan in (first, second):
        if plan.violations:
            warnings.append(f"{plan.name} breaks rules, which may flatter its delay.")
        if plan.outdated:
            warnings.append(f"{plan.name} was made on a network or works since replaced.")
    return tuple(warnings)
