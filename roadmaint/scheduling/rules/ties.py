"""`after`, `not_with` and `starts_with`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from roadmaint.model.staging import StagedWork
from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule

# By column: the rule, and the advice.
_WORDS = {
    "after": ("{} may not start until {} has ended", "Let {} start before {} has ended"),
    "not_with": ("{} and {} may not run together", "Let {} and {} run together"),
    "starts_with": ("{} and {} must start together", "Let {} and {} start apart"),
}


@dataclass(frozen=True)
class Tie(Rule):
    """Between two works."""

    field: str

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for position, work in enumerate(problem.works.values()):
            constraints.after[position] |= constraints.named(_tied(work, "after", problem))
            constraints.apart[position] |= constraints.named(_tied(work, "not_with", problem))
            constraints.together[position] |= constraints.named(_tied(work, "starts_with", problem))

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        ties: dict[object, Self] = {}
        for work in problem.works.values():
            for field in _WORDS:
                for other in _tied(work, field, problem):
                    ends = (work.id, other) if field == "after" else frozenset((work.id, other))
                    ties.setdefault((field, ends), cls((work.id, other), 1, field))
        yield from ties.values()

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        return (_WORDS[tie.field][0].format(*tie.works) for tie in rules)

    def loosen(self, problem: Problem, steps: int) -> Problem:
        for one, other in [self.works] if self.field == "after" else [self.works, self.works[::-1]]:
            if one in problem.works:
                kept = tuple(n for n in getattr(problem.works[one], self.field) if n != other)
                problem = problem.with_work(one, **{self.field: kept})
        return problem

    def advice(self, steps: int, clash: Clash) -> str:
        return f"{_WORDS[self.field][1].format(*self.works)} ({self.field})"


def _tied(work: StagedWork, field: str, problem: Problem) -> list[str]:
    """Between two works that can't move, no rule binds."""
    others = (problem.works[name] for name in getattr(work, field) if name in problem.works)
    return [other.id for other in others if not (work.held and other.held)]
