"""The few kinds of constraint that the solvers know. Each rule is put in these terms."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from roadmaint.model.sets import set_of
from roadmaint.model.works import Work


@dataclass
class Capacity:
    """How much of something a stage has."""

    usual: float = math.inf
    by_stage: dict[int, float] = field(default_factory=dict)

    def at(self, stage: int) -> float:
        return self.by_stage.get(stage, self.usual)


class Resource(NamedTuple):
    """Something that a work holds in each of its stages, such as crews."""

    use: list[float]  # by work
    capacity: Capacity


class Constraints:
    """Starts with none. Lists are by work, and hold stages or sets of works."""

    def __init__(self, works: Sequence[Work]) -> None:
        self._position = {work.id: position for position, work in enumerate(works)}
        self.first = [1] * len(works)  # the first stage that it may occupy
        self.last = [math.inf] * len(works)  # and the last
        self.after = [0] * len(works)  # those that must end before it starts
        self.apart = [0] * len(works)  # those that never share a stage with it
        self.together = [0] * len(works)  # those that start when it does
        self.places = Capacity()  # works under way at once
        self.resources: list[Resource] = []

    def named(self, ids: Iterable[str]) -> int:
        """The set of those that are in this programme."""
        return set_of(self._position[name] for name in ids if name in self._position)

    @property
    def special_stages(self) -> set[int]:
        """Those in which some capacity is not the usual one."""
        capacities = self.places, *(resource.capacity for resource in self.resources)
        return {stage for capacity in capacities for stage in capacity.by_stage}
