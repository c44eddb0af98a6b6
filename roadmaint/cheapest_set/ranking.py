"""What every method shares: the true costs so far, the leaders among them, and the floors."""

import math
from bisect import insort
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from roadmaint.cheapest_set.candidates import Candidates
from roadmaint.costing.equilibria import EquilibriumCosts
from roadmaint.costing.stage_solver import disruption
from roadmaint.deadline import Deadline
from roadmaint.model.sets import USUAL, members
from roadmaint.model.works import Work
from roadmaint.progress import Progress


class Ranking:
    """Keeps the `top` cheapest sets of `size` works. Only a true equilibrium can enter one."""

    def __init__(
        self,
        costs: EquilibriumCosts,
        works: Sequence[Work],
        *,
        size: int,
        top: int,
        deadline: Deadline,
        progress: Progress,
    ) -> None:
        self.costs, self.works, self.size, self.top = costs, works, size, top
        self.deadline, self.progress = deadline, progress
        costs.cost([(0, USUAL)])
        self.open_cost = costs.known[0, USUAL]
        quietest = np.argsort(disruption(works, costs.open_flow()), kind="stable")
        self.candidates = Candidates(costs, quietest.tolist(), deadline)
        self.leaders: list[tuple[float, int]] = []  # cost and set, the cheapest first
        self.floors: dict[int, float] = {}
        self._entered: set[int] = set()

    @property
    def to_beat(self) -> float:
        """A set that costs this much or more is not needed among the leaders."""
        return self.leaders[-1][0] if len(self.leaders) == self.top else math.inf

    def cost(
        self, sets: Sequence[int], *, deadline: Deadline | None = None, task: str = ""
    ) -> dict[int, float]:
        """User equilibrium costs, for as many sets as time allows. Infinite: not allowed."""
        keys = [(works, USUAL) for works in sets]
        self.costs.cost(keys, deadline=deadline or self.deadline, task=task)
        found = {key[0]: self.costs.known[key] for key in keys if key in self.costs.known}
        for works, cost in found.items():
            if works.bit_count() == self.size:
                self._enter(works, cost)
            elif cost == math.inf:
                self.candidates.rule_out(works)
        return found

    def floor(self, sets: Sequence[int], *, deadline: Deadline | None = None) -> dict[int, float]:
        """System optimum costs, for as many sets as time allows."""
        keys = [(works, USUAL) for works in sets]
        floors = self.costs.floors(keys, deadline=deadline or self.deadline)
        found = {works: floor for (works, _), floor in floors.items()}
        self.floors |= found
        return found

    def bound(self, works: int) -> float:
        """A cost that the set can't be under, from the floors already solved."""
        subsets = [works]
        if self.costs.floors_hold_for_supersets:
            bits = [1 << work for work in members(works)]
            subsets += [0, *bits, *(works ^ bit for bit in bits)]
        return max(self.floors.get(subset, -math.inf) for subset in subsets)

    def contenders(self, sets: Iterable[int]) -> list[int]:
        """The sets that no known floor keeps from the leaders."""
        return [works for works in sets if self.bound(works) < self.to_beat]

    def _enter(self, works: int, cost: float) -> None:
        if cost < self.to_beat and works not in self._entered:
            self._entered.add(works)
            insort(self.leaders, (cost, works))
            del self.leaders[self.top :]


def batches(sets: Iterable[int], size: int) -> Iterator[list[int]]:
    waiting = iter(sets)
    while batch := list(islice(waiting, size)):
        yield batch
