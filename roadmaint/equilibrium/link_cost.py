"""The BPR link cost beside its derivative."""

import numpy as np

from roadmaint.equilibrium.layout import Curves, Traffic
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats

# Below power 1 the derivative is infinite at zero flow, which would stop every Newton step.
LEAST_SATURATION = 1e-9


@inner
def set_flow(curves: Curves, traffic: Traffic, link: int, flow: float) -> None:
    """Give a link its flow, and the cost and slope that follow."""
    flow = max(flow, 0.0)  # rounding can leave a trace below zero
    saturation = flow * curves.per_capacity[link]
    power = curves.power[link]
    if power == 4.0:
        rate = saturation * saturation * saturation
    else:
        rate = max(saturation, LEAST_SATURATION) ** (power - 1.0)
    rate *= curves.scale[link]
    traffic.flow[link] = flow
    traffic.cost[link] = curves.base[link] + rate * saturation
    traffic.slope[link] = rate * power * curves.per_capacity[link]


@entry
def totals(curves: Curves, flow: Floats) -> tuple[float, float]:
    """The total cost, and Beckmann's objective."""
    cost, beckmann = 0.0, 0.0
    for link in range(len(flow)):
        if curves.base[link] < np.inf:
            power = curves.power[link]
            queueing = curves.scale[link] * (flow[link] * curves.per_capacity[link]) ** power
            cost += flow[link] * (curves.base[link] + queueing)
            beckmann += flow[link] * (curves.base[link] + queueing / (power + 1.0))
    return cost, beckmann
