"""The few kinds of constraint that the solvers know. Each rule is put in these terms."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from roadmaint.model.sets import set_of
from roadmaint.timing.footprints import Piece
from roadmaint.timing.staging import StagedWork


@dataclass
class Capacity:
    """How much of something a stage has."""

    usual: float = math.inf
    by_stage: dict[int, float] = field(default_factory=dict)

    def at(self, stage: int) -> float:
        return self.by_stage.get(stage, self.usual)


class Resource(NamedTuple):
    """Something that a job uses in each of its stages, such as crews."""

    use: Callable[[Piece], float]
    capacity: Capacity


class Constraints:
    """Starts with none. Capacities don't bind a stage in which every job is excused."""

    def __init__(self, works: Sequence[StagedWork]) -> None:
        self._position = {work.id: position for position, work in enumerate(works)}
        self.jobs = [job for work in works for job in work.jobs]
        # By job.
        self.first_start = [1] * len(self.jobs)
        self.last_start = [math.inf] * len(self.jobs)
        self.last_stage = [math.inf] * len(self.jobs)  # that it may be in
        # By work, each a set of works.
        self.after = [0] * len(works)  # those that must end before it begins
        self.apart = [0] * len(works)  # never at work when it is, unless both jobs are excused
        self.together = [0] * len(works)  # those that start in the stage that it does
        self.embargoes: list[tuple[int, int]] = []  # moments between which only the excused work
        self.places = Capacity()  # works under way at once
        self.resources: list[Resource] = []
        self.most_moves = math.inf  # works that start away from their bookings

    def named(self, ids: Iterable[str]) -> int:
        """The set of those that are in this programme."""
        return set_of(self._position[name] for name in ids if name in self._position)

    def start_within(self, job: int, first: int, last: float = math.inf) -> None:
        self.first_start[job] = max(self.first_start[job], first)
        self.last_start[job] = min(self.last_start[job], last)

    def rule_out(self, job: int) -> None:
        self.last_start[job] = 0

    @property
    def special_stages(self) -> set[int]:
        """Those in which some capacity is not the usual one."""
        capacities = self.places, *(resource.capacity for resource in self.resources)
        return {stage for capacity in capacities for stage in capacity.by_stage}
