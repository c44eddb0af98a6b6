"""`--max-moves`, `--max-shift`, `--as-of` and `--pin`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from roadmaint.model.limits import Limits
from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.wording import counted


def _movable(problem: Problem) -> int:
    return sum(bool(work.booked_stage) and not work.held for work in problem.works.values())


@dataclass(frozen=True)
class MoveLimit(Rule):
    moves: int

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for rule in cls.found_in(problem, 0):
            constraints.most_moves = rule.moves

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        moves = problem.limits.max_moves
        if moves is not None and moves < _movable(problem):
            yield cls((), _movable(problem) - moves, moves)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        for rule in rules:
            most = f"Only {counted(rule.moves, 'work')}" if rule.moves else "No work"
            yield f"{most} may move (--max-moves)"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_limits(max_moves=self.moves + steps)

    def advice(self, steps: int, clash: Clash) -> str:
        return f"Raise --max-moves to {self.moves + steps}"


@dataclass(frozen=True)
class DistanceLimit(Rule):
    days: int
    stage_days: int

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        if (days := problem.limits.max_shift) is None:
            return
        stages = days // problem.limits.stage_days
        for position, job in enumerate(constraints.jobs):
            if job.booked_stage:
                constraints.start_within(
                    position, job.booked_stage - stages, job.booked_stage + stages
                )

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        limits = problem.limits
        if limits.max_shift is not None and _movable(problem):
            yield cls((), ample, limits.max_shift, limits.stage_days)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        return (
            f"No work may move by more than {counted(r.days, 'day')} (--max-shift)" for r in rules
        )

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_limits(max_shift=self._raised(steps))

    def advice(self, steps: int, clash: Clash) -> str:
        return f"Raise --max-shift to {self._raised(steps)}"

    def _raised(self, steps: int) -> int:
        return (self.days // self.stage_days + steps) * self.stage_days


@dataclass(frozen=True)
class AsOf(Rule):
    limits: Limits

    negotiable = False

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for position, job in enumerate(constraints.jobs):
            if not job.held:
                constraints.start_within(position, problem.limits.first_open)

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        if problem.limits.first_open > 1:
            yield cls((), 1, problem.limits)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        for limits in (rule.limits for rule in rules):
            yield f"Nothing new can start before {limits.named(limits.first_open)} (--as-of)"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_limits(as_of=None)

    def advice(self, steps: int, clash: Clash) -> str:
        raise AssertionError("The past is not negotiable")


@dataclass(frozen=True)
class Pin(Rule):
    where: str

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for position, job in enumerate(constraints.jobs):
            if stage := problem.limits.pins.get(job.id):
                constraints.start_within(position, stage, stage)

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        for work, stage in problem.limits.pins.items():
            yield cls((work,), 1, problem.limits.named(stage))

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        return (f"{rule.works[0]} must start in {rule.where} (--pin)" for rule in rules)

    def loosen(self, problem: Problem, steps: int) -> Problem:
        pins = {work: at for work, at in problem.limits.pins.items() if work not in self.works}
        return problem.with_limits(pins=pins)

    def advice(self, steps: int, clash: Clash) -> str:
        return f"Leave out the --pin of {self.works[0]}, or choose another date"
