"""The BPR link cost beside its derivative."""

import numpy as np

from roadmaint.equilibrium.layout import Curves, Traffic
from roadmaint.jit import entry, inner
from roadmaint.model.arrays import Floats

# Below power 1 the derivative is infinite at zero flow, which would stop every Newton step.
LEAST_SATURATION = 1e-9


@inner
def cost_at(curves: Curves, link: int, flow: float) -> tuple[float, float]:
    """A link's cost at a flow, and its slope."""
    saturation = max(flow, 0.0) * curves.per_capacity[link]
    power = curves.power[link]
    if power == 4.0:
        rate = saturation * saturation * saturation
    else:
        rate = max(saturation, LEAST_SATURATION) ** (power - 1.0)
    rate *= curves.scale[link]
    return curves.base[link] + rate * saturation, rate * power * curves.per_capacity[link]


@inner
def set_flow(curves: Curves, traffic: Traffic, link: int, flow: float) -> None:
    """Give a link its flow, and the cost and slope that follow."""
    traffic.flow[link] = max(flow, 0.0)  # rounding can leave a trace below zero
    traffic.cost[link], traffic.slope[link] = cost_at(curves, link, flow)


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
