"""`--stages`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.wording import counted


@dataclass(frozen=True)
class StageCount(Rule):
    stages: int

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        """It is the programme's horizon, which ends every work."""

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        if stages := problem.limits.stages:
            yield cls((), max(ample - stages, 1), stages)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        for rule in rules:
            verb = "is" if rule.stages == 1 else "are"
            yield f"There {verb} only {counted(rule.stages, 'stage')} (--stages)"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_limits(stages=self.stages + steps)

    def advice(self, steps: int, clash: Clash) -> str:
        return f"Allow {self.stages + steps} stages (--stages {self.stages + steps})"
