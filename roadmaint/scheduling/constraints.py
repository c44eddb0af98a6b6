"""The few kinds of constraint that the solvers know. Each rule is put in these terms."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from roadmaint.model.sets import set_of
from roadmaint.model.staging import StagedWork

EVERY_DAY = 0b1111111


@dataclass
class Capacity:
    """How much of something a stage has."""

    usual: float = math.inf
    by_stage: dict[int, float] = field(default_factory=dict)

    def at(self, stage: int) -> float:
        return self.by_stage.get(stage, self.usual)


class Resource(NamedTuple):
    """Something that a job holds in each of its stages, such as crews."""

    use: list[float]  # by job
    capacity: Capacity


class Constraints:
    """Starts with none. A *job* is one way to do a work: the work itself, or one of its options."""

    def __init__(self, works: Sequence[StagedWork]) -> None:
        self._position = {work.id: position for position, work in enumerate(works)}
        self.jobs = [way for work in works for way in work.jobs]
        # By job.
        self.first = [1] * len(self.jobs)  # the first stage that it may occupy
        self.last = [math.inf] * len(self.jobs)  # and the last
        self.weekdays = [EVERY_DAY] * len(self.jobs)  # bit s % 7: it may start in stage s
        # By work, each a set of works.
        self.after = [0] * len(works)  # those that must end before it starts
        self.apart = [0] * len(works)  # those that never share a stage with it
        self.together = [0] * len(works)  # those that start when it does
        self.places = Capacity()  # works under way at once
        self.resources: list[Resource] = []
        self.most_moves = math.inf  # works that start away from their `home`

    def named(self, ids: Iterable[str]) -> int:
        """The set of those that are in this programme."""
        return set_of(self._position[name] for name in ids if name in self._position)

    def start_within(self, job: int, first: int, last: float = math.inf) -> None:
        self.first[job] = max(self.first[job], first)
        self.last[job] = min(self.last[job], last + self.jobs[job].duration - 1)

    @property
    def special_stages(self) -> set[int]:
        """Those in which some capacity is not the usual one."""
        capacities = self.places, *(resource.capacity for resource in self.resources)
        return {stage for capacity in capacities for stage in capacity.by_stage}
