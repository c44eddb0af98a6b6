"""`earliest_start` and `latest_end`. A date binds the hours at work, and a number the stages."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from roadmaint.errors import InputError
from roadmaint.model.limits import Limits
from roadmaint.model.spells import day_of
from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.timing.staging import StagedWork
from roadmaint.wording import listing

_MOST_SENTENCES = 6  # more windows that differ are summed up in one


@dataclass(frozen=True)
class Window(Rule):
    """One end of a work's window. `stage` is the number `given`, or the nearest start to a date."""

    field: str
    given: int | date
    stage: int
    work: StagedWork

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for position, job in enumerate(constraints.jobs):
            if job.excused:
                continue
            first, last = _first_start(job, problem.limits), _last_start(job, problem.limits)
            constraints.start_within(position, first, last)
            if isinstance(job.latest_end, int):
                constraints.last_stage[position] = job.latest_end

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        for work in problem.works.values():
            if all(job.excused for job in work.jobs):
                continue
            first = _first_start(work, problem.limits)
            if work.earliest_start is not None and first > 1:
                yield cls((work.id,), first - 1, "earliest_start", work.earliest_start, first, work)
            if (given := work.latest_end) is not None:
                last = given if isinstance(given, int) else int(_last_start(work, problem.limits))
                yield cls((work.id,), max(ample - last, 1), "latest_end", given, last, work)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        alike: dict[tuple[str, str], list[str]] = {}
        for field, widest, beyond in (
            ("earliest_start", min, "later"),
            ("latest_end", max, "sooner"),
        ):
            windows = [rule for rule in rules if rule.field == field and not rule._waits_for]
            many = len({window.given for window in windows}) > _MOST_SENTENCES
            for window in windows:
                when = window._when()
                if many:
                    when = widest(windows, key=lambda other: other._moment())._when()
                    when += f", or {beyond} by their own {field}"
                alike.setdefault((field, when), []).append(window.works[0])
        for (field, when), names in alike.items():
            each = {1: "", 2: " both"}.get(len(names), " all")
            verb = f"must{each} end by" if field == "latest_end" else "may not start before"
            yield f"{listing(names)} {verb} {when}"
        for rule in (rule for rule in rules if rule._waits_for):
            yield f"{rule.works[0]} must follow {rule._waits_for}, which is beyond the plan"

    @property
    def _waits_for(self) -> str:
        return self.work.waits_for if self.field == "earliest_start" else ""

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_work(self.works[0], **{self.field: self._loosened(steps)})

    def drop(self, problem: Problem) -> Problem:
        return problem.with_work(self.works[0], **{self.field: None})

    def advice(self, steps: int, clash: Clash) -> str:
        if self._waits_for:
            return f"Let {self.works[0]} start before {self._waits_for} has ended (after)"
        verb, new = "start" if self.field == "earliest_start" else "end", self._loosened(steps)
        when = f"on {new}" if isinstance(new, date) else f"in stage {new}"
        return f"Let {self.works[0]} {verb} {when} ({self.field})"

    def _loosened(self, steps: int) -> int | date:
        if self.field == "earliest_start":
            stage = self.stage - steps
            return day_of(self.work.begins(stage)) if isinstance(self.given, date) else stage
        stage = self.stage + steps
        return day_of(self.work.ends(stage) - 1) if isinstance(self.given, date) else stage

    def _moment(self) -> int:
        return self.work.footprints.limits.span(self.given, self.given)[0]

    def _when(self) -> str:
        return str(self.given) if isinstance(self.given, date) else f"stage {self.given}"


def _first_start(job: StagedWork, limits: Limits) -> int:
    if not isinstance(job.earliest_start, date):
        return job.earliest_start or 1
    opens = _span(job, job.earliest_start, limits)[0]
    return bisect_left(range(1, limits.stage_at(opens) + 1), opens, key=job.begins) + 1


def _last_start(job: StagedWork, limits: Limits) -> float:
    """The last that ends by its date. 0 if none does."""
    if not isinstance(job.latest_end, date):
        return math.inf
    closes = _span(job, job.latest_end, limits)[1]
    return bisect_right(range(1, limits.stage_at(closes) + 1), closes, key=job.ends)


def _span(job: StagedWork, day: date, limits: Limits) -> tuple[int, int]:
    if limits.start is None:
        raise InputError(
            f"Work {job.id} has a date ({day}) in its window. "
            "Give --start, and --stage-days, to put the stages on a calendar."
        )
    return limits.span(day, day)
