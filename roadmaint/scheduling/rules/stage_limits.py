"""`-V`, `--crews` and `--budget`, and the calendar's rows for them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

from roadmaint.model.limits import Limits
from roadmaint.scheduling.constraints import Capacity, Constraints, Resource
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.timing.footprints import Piece
from roadmaint.timing.staging import StagedWork
from roadmaint.wording import counted, runs


class _Limited(NamedTuple):
    """Something that each stage has only so much of. All but `use` put an amount in words."""

    flag: str
    use: Callable[[Piece], float]
    stage_has: Callable[[float], str]
    work_takes: Callable[[float], str] = lambda _: ""
    all_take: Callable[[float], str] = lambda _: ""


# By field of `Limits` and of `CalendarRow`.
_LIMITED = {
    "max_concurrent": _Limited(
        "-V",
        lambda _: 1.0,
        lambda most: f"room for only {counted(most, 'work')}" if most else "room for no work",
    ),
    "crews": _Limited(
        "--crews",
        lambda piece: piece.job.crews,
        lambda most: f"only {counted(most, 'crew')}" if most else "no crews",
        lambda crews: counted(crews, "crew"),
        lambda crews: counted(crews, "crew-stage"),
    ),
    "budget": _Limited(
        "--budget",
        lambda piece: piece.spend,
        lambda most: f"a budget of {_money(most)}",
        lambda spend: f"{_money(spend)} a stage",
        lambda spend: f"{_money(spend)} in money",
    ),
}


@dataclass(frozen=True)
class StageLimit(Rule):
    """The works, crews or money of one stage of the calendar, or of all other stages."""

    field: str
    stage: int | None
    value: float
    step: float

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        """Someone else's works take no place from ours."""
        for field in ("crews", "budget"):
            if (capacity := _capacity(problem.limits, field)) != Capacity():
                constraints.resources.append(Resource(partial(_use, field), capacity))
        places = constraints.places = _capacity(problem.limits, "max_concurrent")
        for work in (work for work in problem.works.values() if work.external):
            for stage in work.occupied(work.booked_stage):
                if places.at(stage) < math.inf:
                    places.by_stage[stage] = places.at(stage) + 1

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        for field in _LIMITED:
            uses = [max(_uses(field, work)) for work in problem.works.values()]
            for stage, value in _given(problem.limits, field).items():
                if value >= sum(uses):
                    continue
                whole = all(float(number).is_integer() for number in (value, *uses))
                # Fractions are raised to three significant figures.
                step = 1 if whole else 10 ** (math.floor(math.log10(max(*uses, value))) - 2)
                yield cls((), math.ceil((sum(uses) - value) / step), field, stage, value, step)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        alike: dict[str, list[int]] = {}
        for rule in rules:
            limited = _LIMITED[rule.field]
            if rule.stage is None:
                yield f"A stage has {limited.stage_has(rule.value)} ({limited.flag})"
            else:
                alike.setdefault(limited.stage_has(rule.value), []).append(rule.stage)
        for text, stages in alike.items():
            where = f"Stage {stages[0]} has" if len(stages) == 1 else f"Stages {runs(stages)} have"
            yield f"{where} {text} (--calendar)"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        change: dict[str, Any] = {self.field: self.value + steps * self.step}
        if self.stage is None:
            return problem.with_limits(**change)
        rows = problem.limits.calendar
        return problem.with_limits(
            calendar={**rows, self.stage: replace(rows[self.stage], **change)}
        )

    def advice(self, steps: int, clash: Clash) -> str:
        in_calendar = f"stage {self.stage}'s {self.field} in the calendar"
        setting = _LIMITED[self.field].flag if self.stage is None else in_calendar
        return f"Raise {setting} to {self.value + steps * self.step:.12g}"

    def takes(self, work: StagedWork) -> str:
        limited = _LIMITED[self.field]
        return limited.work_takes(min(_uses(self.field, work)))

    def take_in_all(self, works: Sequence[StagedWork]) -> str:
        limited = _LIMITED[self.field]
        each = (min(_uses(self.field, work)) * work.footprints.shortest for work in works)
        return limited.all_take(sum(each))


def _use(field: str, piece: Piece) -> float:
    return 0.0 if piece.job.external else _LIMITED[field].use(piece)


def _uses(field: str, work: StagedWork) -> list[float]:
    """One for each of its pieces."""
    pieces = work.footprints.pieces
    return [_use(field, pieces[own]) for job in work.jobs for own in job.footprints.own_pieces]


def _capacity(limits: Limits, field: str) -> Capacity:
    given = _given(limits, field)
    return Capacity(given.get(None, math.inf), {stage: given[stage] for stage in given if stage})


def _given(limits: Limits, field: str) -> dict[int | None, float]:
    """By stage, where the calendar sets it; under None, where the flag does."""
    sources = [(None, limits), *sorted(limits.calendar.items())]
    return {at: value for at, row in sources if (value := getattr(row, field)) is not None}


def _money(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00") if value >= 1 else f"{value:.3g}"
