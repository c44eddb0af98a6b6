"""Where stages are shorter than a week, a work can't be made cheap by starting on its days off."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from roadmaint.model.limits import Limits
from roadmaint.model.sets import set_of
from roadmaint.model.staging import StagedWork
from roadmaint.scheduling.constraints import EVERY_DAY, Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule


@dataclass(frozen=True)
class WorkingHours(Rule):
    negotiable = False

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for position, job in enumerate(constraints.jobs):
            booked = job.option == problem.works[job.id].option
            constraints.weekdays[position] = _weekdays(job, problem.limits, booked=booked)

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        for work in problem.works.values():
            days = (_weekdays(w, problem.limits, booked=w.option == work.option) for w in work.jobs)
            if not work.held and set(days) != {EVERY_DAY}:
                yield cls((work.id,), 1)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        for rule in rules:
            yield f"{rule.works[0]} may start only where it loses no hours of work (working_days)"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_work(self.works[0], working_days=None)

    def advice(self, steps: int, clash: Clash) -> str:
        raise AssertionError("A work's hours are not negotiable")


def _weekdays(job: StagedWork, limits: Limits, *, booked: bool) -> int:
    """It keeps the hours that it has where it is booked, or else has the most that it can."""
    if limits.kinds == 1 or job.working_days is None:
        return EVERY_DAY
    minutes = [job.minutes_at_work(start, limits) for start in range(7)]
    at_home = minutes[job.home % 7] if job.home else 0
    least = at_home or max(minutes) if limits.stage_days < 7 else 1
    stays = bool(job.home and booked) << job.home % 7
    return set_of(start for start in range(7) if minutes[start] >= least) | stays
