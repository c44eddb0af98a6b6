"""A stage must be listed in the costs file, or else must cut no trips off."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from roadmaint.scheduling.constraints import Constraints
from roadmaint.scheduling.rules.rule import Clash, Problem, Rule
from roadmaint.wording import listing


@dataclass(frozen=True)
class AllowedSets(Rule):
    @classmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        """Such sets are too many to list, so the solvers ask the costs about each that turns up."""

    @classmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        yield cls((), 1)

    @classmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        if clash.from_table:
            yield "Only the sets of works that have a cost may be a stage (--costs)"
        else:
            named = listing(clash.cutting, most=6) or "some of them"
            yield f"Trips are left with no route by {named}, if run together"

    def loosen(self, problem: Problem, steps: int) -> Problem:
        return problem._replace(any_set=True)

    def advice(self, steps: int, clash: Clash) -> str:
        if clash.from_table:
            return "Give costs for more sets (--costs)"
        return "Put a price on the lost trips (--cut-off-penalty)"
