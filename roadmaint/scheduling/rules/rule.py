"""What a kind of rule has to say for itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

from roadmaint.model.limits import Limits
from roadmaint.scheduling.constraints import Constraints
from roadmaint.timing.staging import StagedWork


class Problem(NamedTuple):
    """Works by id, in file order, on the stages of their limits."""

    works: dict[str, StagedWork]
    limits: Limits
    any_set: bool = False  # even one that cuts trips off, or that has no cost

    def with_work(self, name: str, **fields: Any) -> "Problem":
        if name not in self.works:
            return self
        return self._replace(works=self.works | {name: self.works[name].changed(**fields)})

    def with_limits(self, **fields: Any) -> "Problem":
        return self._replace(limits=replace(self.limits, **fields))


class Clash(NamedTuple):
    """Rules that leave no schedule."""

    rules: Sequence["Rule"]
    cutting: Sequence[str]  # the sets of their works that were found to cut trips off
    from_table: bool  # stage costs come from --costs


@dataclass(frozen=True)
class Rule(ABC):
    """The class constrains the solvers. An instance is one rule, as a clash may name it."""

    works: tuple[str, ...]  # none for a rule that holds for all
    most: int  # loosened by this many steps, it binds no more

    negotiable: ClassVar[bool] = True  # else no advice is to loosen it

    @classmethod
    @abstractmethod
    def impose(cls, problem: Problem, constraints: Constraints) -> None:
        """Add the constraints of all rules of this kind."""

    @classmethod
    @abstractmethod
    def found_in(cls, problem: Problem, ample: int) -> Iterator[Self]:
        """Each rule of this kind that could bind. More stages than `ample` would not help."""

    @classmethod
    @abstractmethod
    def sentences(cls, rules: Sequence[Self], clash: Clash) -> Iterator[str]:
        """Those of this kind in a clash, for a planner. Alike rules may share a sentence."""

    @abstractmethod
    def loosen(self, problem: Problem, steps: int) -> Problem:
        """The problem as the user would give it, having taken the advice."""

    @abstractmethod
    def advice(self, steps: int, clash: Clash) -> str:
        """That loosening, as something for the planner to do."""

    def drop(self, problem: Problem) -> Problem:
        return self.loosen(problem, self.most)

    def takes(self, work: StagedWork) -> str:
        """What a work takes in each stage of the thing that this rule limits, if anything."""
        return ""

    def take_in_all(self, works: Sequence[StagedWork]) -> str:
        """The same for several works, over all their stages."""
        return ""
