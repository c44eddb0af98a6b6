"""What a stage and a schedule add to the objective."""

import math

from roadmaint.costing.interface import StageCosts
from roadmaint.model.sets import StageKey
from roadmaint.scheduling.programme import Programme, Starts


class Weights:
    """Reads the costs known so far. A set that is not allowed, or not yet costed, is infinite."""

    def __init__(self, programme: Programme, costs: StageCosts) -> None:
        self.programme = programme
        self.costs = costs
        factors = {limits.demand_factor for limits in programme.stages.values()}
        costs.cost([(0, factor) for factor in factors])
        by_delay = programme.objective == "delay"
        self.offset = {factor: costs.known[0, factor] if by_delay else 0.0 for factor in factors}

    def of(self, key: StageKey) -> float:
        return self.costs.known.get(key, math.inf) - self.offset[key[1]]

    def total(self, starts: Starts) -> float:
        return sum(self.of(key) for key in self.programme.keys(starts))
