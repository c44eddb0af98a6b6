"""Where a stage is felt most, and by whom."""

from typing import NamedTuple

import numpy as np

from roadmaint.model.arrays import Floats
from roadmaint.model.costed import Effects
from roadmaint.model.network import Demand

MOST_LINKS = 300
MOST_PAIRS = 10
# Under the usual curve, a link takes 13 times as long at three times its capacity.
_JAMMED, _WORSE, _MOST_JAMMED = 13.0, 3.0, 5
# Flows and trip costs are far less exact than their total, so the smallest changes are noise.
_LEAST_SHARE_OF_CHANGE = 0.005
_LEAST_SHARE_OF_FLOW = 1e-4
_LEAST_SHARE_OF_TRIP = 1e-5


class Conditions(NamedTuple):
    """Traffic in one equilibrium."""

    flow: Floats  # by link
    trip_cost: Floats  # by demand pair; infinite without a route
    slowing: Floats  # by link: its time, as a multiple of that at free flow


def largest_effects(
    during: Conditions, before: Conditions, demand: Demand, *, factor: float, penalty: float
) -> Effects:
    """A trip that is cut off, and passes no closure, costs the penalty."""
    change = during.flow - before.flow
    size = np.abs(change)
    least = max(_LEAST_SHARE_OF_CHANGE * size.max(), _LEAST_SHARE_OF_FLOW * before.flow.max())
    # Links in a row change alike, and rounding error should not shuffle them.
    links = np.argsort(-np.round(size / (size.max() or 1), 9), kind="stable")[:MOST_LINKS]
    links = links[size[links] > least]

    extra = np.where(np.isinf(during.trip_cost), penalty, during.trip_cost) - before.trip_cost
    trips = factor * demand.trips
    felt = np.flatnonzero(extra > _LEAST_SHARE_OF_TRIP * before.trip_cost)
    pairs = felt[np.argsort(-(trips * extra)[felt], kind="stable")[:MOST_PAIRS]]
    columns = links, change[links], demand.origin[pairs], demand.destination[pairs]
    jammed = np.flatnonzero(during.slowing > np.maximum(_JAMMED, _WORSE * before.slowing))
    jammed = jammed[np.argsort(-during.slowing[jammed], kind="stable")[:_MOST_JAMMED]]
    rest = trips[pairs], extra[pairs], jammed, during.slowing[jammed]
    vehicles = pairs[:0] if demand.vehicle is None else demand.vehicle[pairs]
    return Effects(*(tuple(column.tolist()) for column in (*columns, *rest, vehicles)))
