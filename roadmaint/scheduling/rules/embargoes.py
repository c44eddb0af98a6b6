"""The calendar's embargoes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from roadmaint.model.calendar import in_words
from roadmaint.model.limits import CalendarEntry
from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.wording import listing


@dataclass(frozen=True)
class Embargo(Rule):
    """No work is at work in it."""

    entry: CalendarEntry

    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        for rule in cls.found_in(problem, 0):
            constraints.embargoes.append(problem.limits.span(rule.entry.first, rule.entry.last))

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        return (cls((), 1, entry) for entry in problem.limits.entries if entry.is_embargo)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        when = listing([in_words(rule.entry) for rule in rules], most=6)
        yield f"There is an embargo {when} (--calendar)"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        kept = tuple(entry for entry in problem.limits.entries if entry is not self.entry)
        return problem.with_limits(entries=kept)

    def advice(self, steps: int, clash: Clash) -> str:
        return f"Lift the embargo {in_words(self.entry)} (--calendar)"
