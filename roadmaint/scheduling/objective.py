"""What a stage and a schedule add to the objective."""

import math
from collections.abc import Iterable

from roadmaint.costing.interface import StageCosts
from roadmaint.mip import OPTIMALITY_GAP
from roadmaint.model.sets import StageKey
from roadmaint.scheduling.programme import Programme, Starts


class Weights:
    """Reads the costs known so far. A set that is not allowed, or not yet costed, is infinite."""

    def __init__(self, programme: Programme, costs: StageCosts) -> None:
        self.programme = programme
        self.costs = costs
        traffics = {capacity.traffic for capacity in programme.stages.values()}
        costs.cost([(0, traffic) for traffic in traffics])
        by_delay = programme.objective != "total"
        self.offset = {
            traffic: costs.known[0, traffic] if by_delay else 0.0 for traffic in traffics
        }
        self._rate = programme.rates.delay
        # No work moves for nothing: a move must save this much, which is too little to be sure of.
        self.tie = 0.0

    def of(self, key: StageKey) -> float:
        return self._rate * (self.costs.known.get(key, math.inf) - self.offset[key[1]])

    def price(self, jobs: Iterable[int], start: int) -> float:
        """Of starting these jobs in this stage: for their moves, and their own money."""
        programme, rates = self.programme, self.programme.rates
        price = 0.0
        for job in (programme.jobs[each] for each in jobs):
            price += rates.money * job.cost
            if job.booked_stage not in (0, start):
                price += rates.move + self.tie
        return price

    def prices(self, starts: Starts) -> float:
        return sum(self.price([job], start) for job, start in self.programme.chosen(starts))

    def total(self, starts: Starts) -> float:
        return sum(self.of(key) for key in self.programme.keys(starts)) + self.prices(starts)

    def objective(self, starts: Starts) -> float:
        """The total, without what only breaks ties."""
        return self.total(starts) - self.tie * self.programme.moves(starts)

    def set_tie(self, best: Starts) -> None:
        """It goes by the best schedule known, as a jammed one would make it far too large."""
        if self.programme.last_booked:
            size = sum(abs(self.of(key)) for key in self.programme.keys(best))
            noise = (
                self.costs.precision * self._rate * self.costs.known[0, self.programme.traffic(1)]
            )
            self.tie = max(2 * OPTIMALITY_GAP * size, noise) or 1e-12
