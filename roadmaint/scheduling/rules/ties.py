"""`after`, `not_with` and `starts_with`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.timing.staging import StagedWork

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
        """A tie that two held works break as booked binds only their other options."""
        sets = {
            "after": constraints.after,
            "not_with": constraints.apart,
            "starts_with": constraints.together,
        }
        breaking: set[tuple[str, str]] = set()  # works and options
        for position, work in enumerate(problem.works.values()):
            for field, other in _ties_of(work, problem):
                excused = field != "not_with" and work.held and other.held
                if not excused or _keep(field, work, other):
                    sets[field][position] |= constraints.named([other.id])
                    continue
                jobs = [job for job in work.jobs if not _keep(field, job, other)]
                jobs += [job for job in other.jobs if not _keep(field, work, job)]
                breaking |= {(job.id, job.option) for job in jobs if not job.excused}
        for position, job in enumerate(constraints.jobs):
            if (job.id, job.option) in breaking:
                constraints.rule_out(position)

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        ties: dict[object, Self] = {}
        for work in problem.works.values():
            for field, other in _ties_of(work, problem):
                pair = work.id, other.id
                ends = pair if field == "after" else frozenset(pair)
                ties.setdefault((field, ends), cls(pair, 1, field))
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


def _ties_of(work: StagedWork, problem: Problem) -> Iterator[tuple[str, StagedWork]]:
    """Between two held works that have no other options, no tie binds."""
    for field in _WORDS:
        for name in getattr(work, field):
            other = problem.works.get(name)
            if other and not all(job.excused for job in (*work.jobs, *other.jobs)):
                yield field, other


def _keep(field: str, job: StagedWork, other: StagedWork) -> bool:
    """Whether two jobs keep `after` or `starts_with` from their booked starts."""
    if field == "after":
        return other.ends(other.booked_stage) <= job.begins(job.booked_stage)
    return other.booked_stage == job.booked_stage
