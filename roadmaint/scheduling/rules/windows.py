"""`earliest_start` and `latest_end`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from roadmaint.errors import InputError
from roadmaint.model.limits import Limits
from roadmaint.model.staging import StagedWork
from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.wording import listing

_MOST_KINDS = 6  # more kinds of window are summed up in one sentence


@dataclass(frozen=True)
class Window(Rule):
    """One end of a work's window: as it was `given`, and as the `stage` that this rounds to."""

    field: str
    given: int | date
    stage: int
    limits: Limits
    work: StagedWork

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for position, work in enumerate(constraints.jobs):
            first, last = _in_stages(work, problem.limits)
            constraints.first[position] = max(constraints.first[position], first)
            constraints.last[position] = min(constraints.last[position], last)

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        limits = problem.limits
        for work in problem.works.values():
            first, last = _in_stages(work, limits)
            if work.earliest_start is not None and first > 1:
                yield cls(
                    (work.id,),
                    first - 1,
                    "earliest_start",
                    work.earliest_start,
                    first,
                    limits,
                    work,
                )
            if work.latest_end is not None and not work.held:
                most = max(ample - int(last), 1)
                yield cls((work.id,), most, "latest_end", work.latest_end, int(last), limits, work)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        alike: dict[tuple[str, str], list[str]] = {}
        for field, widest, beyond in (
            ("earliest_start", min, "later"),
            ("latest_end", max, "sooner"),
        ):
            windows = [rule for rule in rules if rule.field == field]
            many = len({window.given for window in windows}) > _MOST_KINDS
            for window in windows:
                when = (widest(windows, key=lambda other: other.stage) if many else window)._when()
                when += f", or {beyond} by their own {field}" if many else ""
                alike.setdefault((field, when), []).append(window.works[0])
        for (field, when), names in alike.items():
            each = {1: "", 2: " both"}.get(len(names), " all")
            verb = f"must{each} end by" if field == "latest_end" else "may not start before"
            yield f"{listing(names)} {verb} {when}"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem.with_work(self.works[0], **{self.field: self._moved(steps)})

    def drop(self, problem: Problem) -> Problem:
        return problem.with_work(self.works[0], **{self.field: None})

    def advice(self, steps: int, clash: Clash) -> str:
        opening, stage = self.field == "earliest_start", self._moved(steps)
        start = stage if opening else stage - self.work.duration + 1
        days = self.work.days(start, self.limits) if isinstance(self.given, date) else None
        when = f"on {days[0 if opening else 1]}" if days else f"in stage {stage}"
        return f"Let {self.works[0]} {'start' if opening else 'end'} {when} ({self.field})"

    def _moved(self, steps: int) -> int:
        return self.stage + (-steps if self.field == "earliest_start" else steps)

    def _when(self) -> str:
        if not isinstance(self.given, date):
            return f"stage {self.given}"
        if self.stage < 1:
            return f"{self.given} (before stage 1 is over)"
        return f"{self.given} (stage {self.stage}, in whole stages)"


def _in_stages(work: StagedWork, limits: Limits) -> tuple[int, float]:
    """The first and last stage that it may occupy. A dated work goes by its own days."""
    if work.held:
        return 1, math.inf

    def days_in(day: date) -> int:
        if limits.start is None:
            raise InputError(
                f"Work {work.id} has a date ({day}) in its window. "
                "Give --start, and --stage-days, to put the stages on a calendar."
            )
        return (day - limits.start).days

    first, last = work.earliest_start, work.latest_end
    if isinstance(first, date):
        first = max(-((work.lead.days - days_in(first)) // limits.stage_days), 0) + 1
    if isinstance(last, date):
        last = (days_in(last) + 1 + work.lag.days) // limits.stage_days
    return first or 1, math.inf if last is None else last
