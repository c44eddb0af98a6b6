"""The rules of a programme one by one: each in the planner's words, with ways to loosen it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from roadmaint.model.limits import CalendarRow, Limits
from roadmaint.model.works import Work
from roadmaint.wording import counted

_AMOUNTS = {
    "max_concurrent": ("-V", "at most {} may be under way at once"),
    "crews": ("--crews", ""),
    "budget": ("--budget", "the budget is {}"),
}
_TIES = {
    "after": ("{0} must come after {1}", "let {0} start before {1} has ended"),
    "not_with": ("{0} and {1} may not run together", "let {0} and {1} run together"),
    "starts_with": ("{0} and {1} must start together", "let {0} and {1} start apart"),
}


class Problem(NamedTuple):
    """Works by id, in file order, with their limits."""

    works: dict[str, Work]
    limits: Limits
    any_set: bool = False  # even one that cuts trips off, or that has no cost

    def changed(self, name: str, **fields: Any) -> "Problem":
        if name not in self.works:
            return self
        return self._replace(works=self.works | {name: replace(self.works[name], **fields)})


@dataclass(frozen=True, eq=False)
class Rule:
    """Loosened by `most` steps, a rule binds no more."""

    text: str
    most: int
    loosen: Callable[[Problem, int], Problem]
    advice: Callable[[int], str]
    works: tuple[str, ...] = ()
    topic: str = ""

    def drop(self, problem: Problem) -> Problem:
        return self.loosen(problem, self.most)


def rules_of(problem: Problem, open_horizon: int) -> Iterator[Rule]:
    """`open_horizon` is a number of stages that is enough for any schedule there could be."""
    limits = problem.limits
    if stages := limits.stages:
        yield Rule(
            f"There {'is' if stages == 1 else 'are'} {counted(stages, 'stage')} (--stages)",
            max(open_horizon - stages, 1),
            lambda p, n: p._replace(limits=replace(p.limits, stages=stages + n)),
            lambda n: f"allow {stages + n} stages (--stages {stages + n})",
        )
    for field in _AMOUNTS:
        if getattr(limits, field) is not None:
            yield _limit(problem, field, None)
        for stage, row in sorted(limits.calendar.items()):
            if getattr(row, field) is not None:
                yield _limit(problem, field, stage)
    ties: dict[object, Rule] = {}
    for work in problem.works.values():
        yield from _window(work, limits, open_horizon)
        for field in _TIES:
            for other in getattr(work, field):
                ends = (work.id, other) if field == "after" else frozenset((work.id, other))
                ties.setdefault((field, ends), _tie(field, work.id, other))
    yield from ties.values()


def _limit(problem: Problem, field: str, stage: int | None) -> Rule:
    works = problem.works.values()
    value = getattr(problem.limits if stage is None else problem.limits.calendar[stage], field)
    uses = {
        "max_concurrent": [1.0 for _ in works],
        "crews": [work.crews for work in works],
        "budget": [work.cost / work.duration for work in works],
    }[field]
    whole = all(float(number).is_integer() for number in (value, *uses))
    step = 1 if whole else 10 ** (math.floor(math.log10(max(*uses, value))) - 2)

    def loosen(problem: Problem, steps: int) -> Problem:
        limits, change = problem.limits, {field: value + steps * step}
        if stage is None:
            return problem._replace(limits=replace(limits, **change))
        row: CalendarRow = replace(limits.calendar[stage], **change)
        return problem._replace(limits=replace(limits, calendar={**limits.calendar, stage: row}))

    flag, phrase = _AMOUNTS[field]
    phrase = phrase.format(counted(value, "work") if flag == "-V" else f"{value:,.10g}")
    if flag == "--crews":
        phrase = f"there {'is' if value == 1 else 'are'} {counted(value, 'crew')}"
    if flag == "-V" and not value:
        phrase = "no work may be under way"
    where = "each stage" if stage is None else f"stage {stage}"
    source = flag if stage is None else "the calendar"
    setting = flag if stage is None else f"stage {stage}'s {field} in the calendar"
    return Rule(
        f"In {where} {phrase} ({source})",
        max(math.ceil((sum(uses) - value) / step), 1),
        loosen,
        lambda steps: f"raise {setting} to {value + steps * step:.10g}",
        topic=field,
    )


def _window(work: Work, limits: Limits, open_horizon: int) -> Iterator[Rule]:
    def moved(when: int | date, stages: int) -> int | date:
        if isinstance(when, date):
            return when + timedelta(days=stages * limits.stage_days)
        return max(when + stages, 1)

    def words(when: int | date) -> str:
        return str(when) if isinstance(when, date) else f"stage {when}"

    def stages_in(when: int | date) -> int:
        if isinstance(when, int):
            return when - 1
        return math.ceil((when - (limits.start or when)).days / limits.stage_days)

    name, first, last = work.id, work.earliest_start, work.latest_end
    if first is not None and stages_in(first) > 0:
        yield Rule(
            f"{name} may not start before {words(first)}",
            stages_in(first),
            lambda p, n: p.changed(name, earliest_start=moved(first, -n)),
            lambda n: f"bring {name}'s earliest_start forward to {words(moved(first, -n))}",
            (name,),
        )
    if last is not None:
        yield Rule(
            f"{name} must end by {words(last)}",
            max(open_horizon - stages_in(last) + 1, 1),
            lambda p, n: p.changed(name, latest_end=moved(last, n)),
            lambda n: f"put {name}'s latest_end back to {words(moved(last, n))}",
            (name,),
        )


def _tie(field: str, one: str, other: str) -> Rule:
    def loosen(problem: Problem, _: int) -> Problem:
        for a, b in [(one, other)] if field == "after" else [(one, other), (other, one)]:
            if a in problem.works:
                kept = tuple(name for name in getattr(problem.works[a], field) if name != b)
                problem = problem.changed(a, **{field: kept})
        return problem

    text, advice = (words.format(one, other) for words in _TIES[field])
    return Rule(text, 1, loosen, lambda _: advice, (one, other))
