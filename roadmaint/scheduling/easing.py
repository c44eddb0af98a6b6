"""The rules of a programme one by one, each with the ways in which it can be loosened."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from roadmaint.model.limits import Limits
from roadmaint.model.works import Work
from roadmaint.scheduling.programme import Programme

FLAGS = {"max_concurrent": "-V", "crews": "--crews", "budget": "--budget"}


class Problem(NamedTuple):
    """Works by id, in file order, with their limits."""

    works: dict[str, Work]
    limits: Limits
    any_set: bool = False  # even one that cuts trips off, or that has no cost

    def with_work(self, name: str, **fields: Any) -> "Problem":
        if name not in self.works:
            return self
        return self._replace(works=self.works | {name: replace(self.works[name], **fields)})

    def with_limits(self, **fields: Any) -> "Problem":
        return self._replace(limits=replace(self.limits, **fields))


@dataclass(frozen=True)
class Rule(ABC):
    """Loosened by `most` steps, a rule binds no more."""

    works: tuple[str, ...]  # none for a rule that holds for all
    most: int

    @abstractmethod
    def loosen(self, problem: Problem, steps: int) -> Problem: ...

    @abstractmethod
    def advice(self, steps: int) -> str:
        """That loosening, as something for the planner to do."""

    def drop(self, problem: Problem) -> Problem:
        return self.loosen(problem, self.most)


@dataclass(frozen=True)
class StageCount(Rule):
    """--stages."""

    stages: int

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_limits(stages=self.stages + steps)

    def advice(self, steps: int) -> str:
        return f"Allow {self.stages + steps} stages (--stages {self.stages + steps})"


@dataclass(frozen=True)
class Limit(Rule):
    """The works, crews or money of one stage of the calendar, or of all other stages."""

    field: str
    stage: int | None
    value: float
    step: float

    def loosen(self, problem: Problem, steps: int) -> Problem:
        change: dict[str, Any] = {self.field: self.value + steps * self.step}
        if self.stage is None:
            return problem.with_limits(**change)
        rows = problem.limits.calendar
        return problem.with_limits(
            calendar={**rows, self.stage: replace(rows[self.stage], **change)}
        )

    def advice(self, steps: int) -> str:
        in_calendar = f"stage {self.stage}'s {self.field} in the calendar"
        setting = FLAGS[self.field] if self.stage is None else in_calendar
        return f"Raise {setting} to {self.value + steps * self.step:.12g}"


@dataclass(frozen=True)
class Window(Rule):
    """One end of a work's window: as it was `given`, and as the `stage` that this rounds to."""

    field: str
    given: int | date
    stage: int
    limits: Limits

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_work(self.works[0], **{self.field: self._moved(steps)})

    def drop(self, problem: Problem) -> Problem:
        return problem.with_work(self.works[0], **{self.field: None})

    def advice(self, steps: int) -> str:
        opening, stage = self.field == "earliest_start", self._moved(steps)
        days = self.limits.days(stage) if isinstance(self.given, date) else None
        when = days[0 if opening else 1] if days else f"stage {stage}"
        return f"Let {self.works[0]} {'start' if opening else 'end'} " + (
            f"{'on' if days else 'in'} {when} ({self.field})"
        )

    def _moved(self, steps: int) -> int:
        return self.stage + (-steps if self.field == "earliest_start" else steps)


@dataclass(frozen=True)
class Tie(Rule):
    """`after`, `not_with` or `starts_with` between two works."""

    field: str

    def loosen(self, problem: Problem, steps: int) -> Problem:
        for one, other in [self.works] if self.field == "after" else [self.works, self.works[::-1]]:
            if one in problem.works:
                kept = tuple(n for n in getattr(problem.works[one], self.field) if n != other)
                problem = problem.with_work(one, **{self.field: kept})
        return problem

    def advice(self, steps: int) -> str:
        one, other = self.works
        return {
            "after": f"Let {one} start before {other} has ended (after)",
            "not_with": f"Let {one} and {other} run together (not_with)",
            "starts_with": f"Let {one} and {other} start apart (starts_with)",
        }[self.field]


@dataclass(frozen=True)
class AllowedSets(Rule):
    """A stage must be `listed` in the costs file, or else must cut no trips off."""

    listed: bool

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem._replace(any_set=True)

    def advice(self, steps: int) -> str:
        if self.listed:
            return "Give costs for more sets (--costs)"
        return "Put a price on the lost trips (--cut-off-penalty)"


def rules_of(programme: Programme, *, listed: bool) -> Iterator[Rule]:
    limits = programme.limits
    enough = Programme.of(programme.works, replace(limits, stages=None), "delay").horizon
    if limits.stages:
        yield StageCount((), max(enough - limits.stages, 1), limits.stages)
    yield from _limits(programme)
    yield from _windows(programme, enough)
    ties: dict[object, Rule] = {}
    for work in programme.works:
        for field in ("after", "not_with", "starts_with"):
            for other in getattr(work, field):
                ends = (work.id, other) if field == "after" else frozenset((work.id, other))
                ties.setdefault((field, ends), Tie((work.id, other), 1, field))
    yield from ties.values()
    yield AllowedSets((), 1, listed)


def _limits(programme: Programme) -> Iterator[Rule]:
    limits = programme.limits
    ones = [1.0] * len(programme)
    for field, uses in zip(FLAGS, (ones, programme.crews, programme.spend), strict=True):
        for stage, source in [(None, limits), *sorted(limits.calendar.items())]:
            value = getattr(source, field)
            if value is None or value >= sum(uses):
                continue
            whole = all(float(number).is_integer() for number in (value, *uses))
            # Fractions are raised to three significant figures.
            step = 1 if whole else 10 ** (math.floor(math.log10(max(*uses, value))) - 2)
            yield Limit((), math.ceil((sum(uses) - value) / step), field, stage, value, step)


def _windows(programme: Programme, enough: int) -> Iterator[Rule]:
    limits = programme.limits
    for work, (first, last) in zip(programme.works, programme.windows, strict=True):
        if work.earliest_start is not None and first > 1:
            yield Window(
                (work.id,), first - 1, "earliest_start", work.earliest_start, first, limits
            )
        if work.latest_end is not None:
            most = max(enough - int(last), 1)
            yield Window((work.id,), most, "latest_end", work.latest_end, int(last), limits)
