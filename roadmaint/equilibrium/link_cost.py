"""Each delay function beside its derivative and its integral. Here x is flow / capacity.

BPR's is base + scale·x^power. The conical function and Akcelik's are both hyperbolas: with
z = x − 1, base + scale·(h(x) − h(0)), where h(x) = z + √(z² + tau·x/capacity + bend).
"""

import math

import numpy as np

from roadmaint.equilibrium.layout import Curves, Traffic
from roadmaint.jit import entry, inner, seldom
from roadmaint.model.arrays import Floats

HYPERBOLA, MARGINAL_HYPERBOLA = -1.0, -2.0  # in the place of a power
# Below power 1 the derivative is infinite at zero flow, which would stop every Newton step.
LEAST_SATURATION = 1e-9


def marginal(curves: Curves) -> Curves:
    """The costs under which the equilibrium is the system optimum."""
    bent = curves.power < 0
    return curves._replace(
        scale=curves.scale * np.where(bent, 1.0, curves.power + 1),
        power=np.where(bent, MARGINAL_HYPERBOLA, curves.power),
    )


@inner
def cost_at(curves: Curves, link: int, flow: float) -> tuple[float, float]:
    """A link's cost at a flow, and its slope."""
    per_capacity, power, scale = curves.per_capacity[link], curves.power[link], curves.scale[link]
    saturation = max(flow, 0.0) * per_capacity
    if power == 4.0:
        rate = saturation * saturation * saturation
    elif power < 0.0:
        lean = curves.tau[link] * per_capacity
        rise, slope = _hyperbola(saturation, lean, curves.bend[link], power == MARGINAL_HYPERBOLA)
        return curves.base[link] + scale * rise, scale * slope * per_capacity
    else:
        rate = max(saturation, LEAST_SATURATION) ** (power - 1.0)
    rate *= scale
    return curves.base[link] + rate * saturation, rate * power * per_capacity


@seldom
def _hyperbola(x: float, lean: float, bend: float, is_marginal: bool) -> tuple[float, float]:
    """h(x) − h(0), and its slope."""
    z, extra = x - 1.0, lean * x + bend
    root = math.sqrt(z * z + extra)
    height = z + root if z > 0.0 else extra / (root - z)  # which loses no digits
    rise, slope = height - bend / (math.sqrt(1.0 + bend) + 1.0), (height + lean / 2) / root
    if not is_marginal:
        return rise, slope
    return rise + x * slope, 2 * slope + x * (lean + bend - lean * lean / 4) / root**3


@seldom
def _mean_rise(x: float, lean: float, bend: float) -> float:
    """The integral of h − h(0) up to x, divided by x."""
    square, area = lean + bend - lean * lean / 4, x * (x / 2 - math.sqrt(1.0 + bend))
    for end, sign in ((x, 1.0), (0.0, -1.0)):
        shifted, root = end - 1.0 + lean / 2, math.sqrt((end - 1.0) ** 2 + lean * end + bend)
        both = shifted + root if shifted > 0.0 else square / (root - shifted)
        area += sign * (shifted * root + square * math.log(both)) / 2
    return area / x if x else 0.0


@inner
def set_flow(curves: Curves, traffic: Traffic, link: int, flow: float) -> None:
    """Give a link its flow, and the cost and slope that follow."""
    traffic.flow[link] = flow  # rounding, or a shift not yet settled, can leave it below zero
    traffic.cost[link], traffic.slope[link] = cost_at(curves, link, flow)


@entry
def totals(curves: Curves, flow: Floats, cost: Floats) -> tuple[float, float]:
    """Fill `cost`, by link. Returns the total cost, and Beckmann's objective."""
    total, beckmann = 0.0, 0.0
    for link in range(len(flow)):
        cost[link], _slope = cost_at(curves, link, flow[link])
        base, power, per_capacity = curves.base[link], curves.power[link], curves.per_capacity[link]
        if base < np.inf:
            if power < 0.0:
                x, lean = flow[link] * per_capacity, curves.tau[link] * per_capacity
                rise = curves.scale[link] * _mean_rise(x, lean, curves.bend[link])
            else:
                rise = (cost[link] - base) / (power + 1.0)
            total += flow[link] * cost[link]
            beckmann += flow[link] * (base + rise)
    return total, beckmann
